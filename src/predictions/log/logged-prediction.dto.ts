import { ApiProperty } from '@nestjs/swagger';
import { ModelVersionKey } from '../../models/versions/version-key.dto.js';

const NullableText = () => ApiProperty({ type: String, nullable: true });

export class LoggedFlight {
  @ApiProperty({ type: String, nullable: true, description: 'Null while no stored flight fits.' })
  id!: string | null;
  @NullableText() carrier!: string | null;
  @NullableText() flightNumber!: string | null;
  @NullableText() tailNumber!: string | null;
  @ApiProperty() origin!: string;
  @ApiProperty() destination!: string;
  @ApiProperty() scheduledDeparture!: Date;
  @ApiProperty() scheduledArrival!: Date;
}

export class LoggedOutcome {
  @ApiProperty({
    type: Boolean,
    nullable: true,
    description: "By the model's target; null if that cannot say.",
  })
  delayed!: boolean | null;
  @ApiProperty({ type: 'integer', nullable: true }) arrivalDelayMinutes!: number | null;
  @ApiProperty() cancelled!: boolean;
  @ApiProperty() diverted!: boolean;
}

export class ShadowScore {
  @ApiProperty({ type: 'integer' }) version!: number;
  @ApiProperty() probability!: number;
}

export class LoggedPrediction {
  @ApiProperty({ format: 'uuid' }) id!: string;
  @ApiProperty() requestedAt!: Date;
  @ApiProperty() asOf!: Date;
  @ApiProperty({ type: ModelVersionKey }) model!: ModelVersionKey;
  @ApiProperty({ type: LoggedFlight }) flight!: LoggedFlight;
  @ApiProperty() probability!: number;
  @ApiProperty({ description: 'Whether the request brought its own weather. Monitoring leaves those out.' })
  suppliedWeather!: boolean;
  @ApiProperty({
    description: 'Whether the answer came too late to be a forecast. Monitoring leaves those out.',
  })
  settled!: boolean;
  @ApiProperty({ type: ShadowScore, nullable: true }) shadow!: ShadowScore | null;
  @ApiProperty({ type: LoggedOutcome, nullable: true, description: 'Null until it is known.' })
  outcome!: LoggedOutcome | null;
}

export class LoggedPredictionWithInputs extends LoggedPrediction {
  @ApiProperty({
    type: 'object',
    additionalProperties: { nullable: true, oneOf: [{ type: 'number' }, { type: 'string' }] },
    description: 'What the model was given. Null is missing, or a key that the model never saw.',
  })
  features!: Record<string, number | string | null>;
}
