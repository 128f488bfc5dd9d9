import { ApiProperty, OmitType } from '@nestjs/swagger';
import { EVALUATION_METRICS, type EvaluationMetric, type Hyperparameters } from '../../ml/index.js';
import type { DataKind } from '../../platform/changes/data-revision.repository.js';

const Count = (description?: string) => ApiProperty({ type: 'integer', description });
const Area = () => ApiProperty({ type: Number, nullable: true, description: 'Null without both classes.' });
const Values = () => ApiProperty({ type: 'object', additionalProperties: true, example: { maxDepth: 7 } });

export class ConfusionMatrix {
  @Count() truePositives!: number;
  @Count() falsePositives!: number;
  @Count() trueNegatives!: number;
  @Count() falseNegatives!: number;
}

/** The positive class is "delayed". */
export class Scores {
  @Count() rows!: number;
  @Count() positives!: number;
  @ApiProperty() accuracy!: number;
  @ApiProperty() precision!: number;
  @ApiProperty() recall!: number;
  @ApiProperty() f1!: number;
  @Area() aucRoc!: number | null;
  @Area() aucPr!: number | null;
  @ApiProperty() recallDelayed!: number;
  @ApiProperty() recallOnTime!: number;
  @ApiProperty() brier!: number;
  @ApiProperty() logLoss!: number;
  @ApiProperty({ description: 'Expected calibration error over ten bins.' }) calibrationError!: number;
  @ApiProperty() confusion!: ConfusionMatrix;
}

export class ScoreSummary extends OmitType(Scores, ['rows', 'positives', 'confusion']) {}

export class GridPointResult {
  @Values() hyperparameters!: Hyperparameters;
  @ApiProperty({ type: Number, nullable: true, description: 'The mean of the metric that chooses.' })
  score!: number | null;
  @ApiProperty({ type: [Scores] }) folds!: Scores[];
  @ApiProperty() mean!: ScoreSummary;
  @ApiProperty() standardDeviation!: ScoreSummary;
}

export class CrossValidation {
  @ApiProperty({ enum: EVALUATION_METRICS }) metric!: EvaluationMetric;
  @Count() numFolds!: number;
  @Count('Processes that shared the fits.') workers!: number;
  @ApiProperty() best!: GridPointResult;
  @ApiProperty({ type: [GridPointResult] }) grid!: GridPointResult[];
}

export class ThresholdPoint {
  @ApiProperty() threshold!: number;
  @ApiProperty() falsePositiveRate!: number;
  @ApiProperty() recall!: number;
  @ApiProperty() precision!: number;
}

export class CalibrationBin {
  @Count() rows!: number;
  @ApiProperty() meanProbability!: number;
  @ApiProperty() observedRate!: number;
}

export class FeatureImportance {
  @ApiProperty() feature!: string;
  @ApiProperty({ description: 'Importances sum to 1.' }) importance!: number;
  @ApiProperty({ required: false, description: 'Of a linear model.' }) coefficient?: number;
}

export const SLICE_INPUTS = ['all', 'weather', 'schedule'] as const;

export class LeadSlice extends Scores {
  @Count() leadMinutes!: number;
  @ApiProperty({ enum: SLICE_INPUTS, description: 'All inputs, schedule and weather, or the schedule only.' })
  inputs!: (typeof SLICE_INPUTS)[number];
}

export class NamedSlice extends Scores {
  @ApiProperty({ example: 'ORD' }) name!: string;
}

export class Slices {
  @ApiProperty({ type: [LeadSlice] }) byLead!: LeadSlice[];
  @ApiProperty({ type: [NamedSlice], description: 'The largest origins.' }) byAirport!: NamedSlice[];
  @ApiProperty({ type: [NamedSlice] }) byCarrier!: NamedSlice[];
}

export class FlightRange {
  @ApiProperty({ format: 'date-time', description: 'The first scheduled departure.' }) from!: string;
  @ApiProperty({ format: 'date-time', description: 'The last scheduled departure.' }) to!: string;
  @Count() rows!: number;
  @Count() positives!: number;
}

export class RunData {
  @ApiProperty() development!: FlightRange;
  @ApiProperty() holdout!: FlightRange;
  @ApiProperty({ description: 'Share of delayed development flights before balancing.' })
  naturalRate!: number;
  @ApiProperty({ type: [String] }) groups!: string[];
  @Count() features!: number;
  @ApiProperty({ description: 'A hash of the development matrix.' }) fingerprint!: string;
  @ApiProperty({
    type: 'object',
    additionalProperties: { type: 'integer' },
    description: 'Counters of changes to each kind of stored data, as the run found them.',
  })
  revisions!: Record<DataKind, number>;
}

export class RunResult {
  @ApiProperty() data!: RunData;
  @Values() hyperparameters!: Hyperparameters;
  @ApiProperty({ description: 'On the probabilities that the model serves.' }) decisionThreshold!: number;
  @ApiProperty({ type: CrossValidation, nullable: true }) crossValidation!: CrossValidation | null;
  @ApiProperty({ description: 'Of always answering the base rate.' }) baseline!: Scores;
  @ApiProperty({ type: [ThresholdPoint], description: 'ROC and precision-recall.' }) curve!: ThresholdPoint[];
  @ApiProperty({ type: [CalibrationBin] }) calibration!: CalibrationBin[];
  @ApiProperty({ type: [FeatureImportance] }) importances!: FeatureImportance[];
  @ApiProperty() slices!: Slices;
}
