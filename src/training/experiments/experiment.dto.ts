import { ApiProperty } from '@nestjs/swagger';
import { Matches } from 'class-validator';
import { type Experiment, EXPERIMENT_NAME } from './experiment.js';

export class NamedExperiment {
  @ApiProperty({ example: 'default' })
  name!: string;

  @ApiProperty()
  description!: string;

  @ApiProperty({ enum: ['shipped', 'stored'], description: 'A stored one hides a shipped one of its name.' })
  source!: 'shipped' | 'stored';

  @ApiProperty({ type: Date, nullable: true })
  updatedAt!: Date | null;

  @ApiProperty({ description: 'As written, in YAML or JSON.' })
  text!: string;

  @ApiProperty({ type: 'object', additionalProperties: true, description: 'With every default filled in.' })
  definition!: Experiment;
}

export class ExperimentPath {
  @ApiProperty({ example: 'default' })
  @Matches(EXPERIMENT_NAME, {
    message: 'name must be up to 63 letters, digits, dots, hyphens and underscores',
  })
  name!: string;
}
