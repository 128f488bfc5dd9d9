import { ApiProperty, ApiPropertyOptional, PartialType } from '@nestjs/swagger';
import { type Factor, FACTORS } from '../../aviation/features/feature.js';
import { FLIGHT_STATUSES, type FlightStatus } from '../../aviation/flight.js';
import { LABEL_RULES } from '../../aviation/labels/labels.js';
import { Problem } from '../../platform/http/problem.dto.js';

const WEATHER_STATUSES = ['fresh', 'stale', 'missing'] as const;

const WARNING_CODES = [
  'weather_missing',
  'weather_stale',
  'weather_adjusted',
  'weather_unused',
  'feed_missing',
  'schedule_only',
  'lead_outside_training',
  'past_departure',
  'ambiguous_time',
  'duration_estimated',
  'unseen_carrier',
  'unseen_airport',
  'hindsight_model',
  'estimate_unused',
  'cancelled',
  'diverted',
  'retimed',
] as const;

export class Warning {
  @ApiProperty({ type: String, description: `New codes may be added. Now: ${WARNING_CODES.join(', ')}.` })
  code!: (typeof WARNING_CODES)[number];
  @ApiProperty() message!: string;
}

class PredictedFlight {
  @ApiPropertyOptional({ description: 'Left out for a flight that is not stored.' }) id?: string;
  @ApiPropertyOptional({ example: 'UA' }) carrier?: string;
  @ApiPropertyOptional({ example: '464' }) flightNumber?: string;
  @ApiProperty({ example: 'EWR' }) origin!: string;
  @ApiProperty({ example: 'IAH' }) destination!: string;
  @ApiProperty({ format: 'date-time' }) scheduledDeparture!: string;
  @ApiProperty({ format: 'date-time' }) scheduledArrival!: string;
}

class PredictionTarget {
  @ApiProperty({ enum: LABEL_RULES }) rule!: string;
  @ApiProperty({ type: 'integer', example: 15 }) thresholdMinutes!: number;
}

class Band {
  @ApiProperty({ type: 'integer', example: 30 }) atLeastMinutes!: number;
  @ApiProperty({ example: 0.27 }) probability!: number;
}

class PredictingModel {
  @ApiProperty({ example: 'default' }) name!: string;
  @ApiProperty({ type: 'integer', example: 3 }) version!: number;
}

export class AirportWeather {
  @ApiProperty({
    enum: WEATHER_STATUSES,
    description: 'A report is stale after 90 minutes, and unused after 6 hours.',
  })
  status!: (typeof WEATHER_STATUSES)[number];
  @ApiPropertyOptional({ format: 'date-time' }) observedAt?: string;
  @ApiPropertyOptional({ example: 'KEWR' }) station?: string;
  @ApiPropertyOptional({ example: 'wind 12 kt, visibility 10 mi, 4 °C' }) summary?: string;
  @ApiPropertyOptional({ format: 'date-time', description: 'Of the TAF that covers the scheduled time.' })
  forecastIssuedAt?: string;
  @ApiPropertyOptional({ description: 'True where the report came with the request. Otherwise left out.' })
  supplied?: boolean;
  @ApiPropertyOptional({ description: 'The same for the TAF.' }) forecastSupplied?: boolean;
}

export class WeatherUsed {
  @ApiProperty() origin!: AirportWeather;
  @ApiProperty() destination!: AirportWeather;
}

export class Reason {
  @ApiProperty({ type: String, description: `New factors may be added. Now: ${FACTORS.join(', ')}, status.` })
  factor!: Factor | 'status';
  @ApiProperty({ example: 'Visibility 0.5 mi at EWR' }) text!: string;
  @ApiProperty({ description: 'On the raw score; positive is towards late.' }) effect!: number;
}

export class RawScore {
  @ApiProperty({ description: 'The raw score of an average flight.' }) base!: number;
  @ApiProperty({ description: '`base` plus the effects of all reasons.' }) raw!: number;
}

export class Prediction {
  @ApiProperty({ format: 'uuid' }) id!: string;
  @ApiProperty() flight!: PredictedFlight;
  @ApiProperty({
    enum: FLIGHT_STATUSES,
    description: 'At `asOf`. A flight that is not stored is `scheduled`.',
  })
  status!: FlightStatus;
  @ApiProperty({ example: 0.41 }) probability!: number;
  @ApiProperty({ description: "Whether the probability reaches the model's decision threshold." })
  delayed!: boolean;
  @ApiProperty() target!: PredictionTarget;
  @ApiProperty({ type: [Band], description: "The target's rule at other thresholds. Never rising." })
  bands!: Band[];
  @ApiProperty() model!: PredictingModel;
  @ApiProperty({ format: 'date-time' }) asOf!: string;
  @ApiProperty() weather!: WeatherUsed;
  @ApiProperty({
    type: [Reason],
    description:
      'What settled the answer, if anything did, then the strongest first. Empty without `explain`.',
  })
  reasons!: Reason[];
  @ApiPropertyOptional({ type: RawScore, description: 'With `explain`.' }) score?: RawScore;
  @ApiProperty({ type: [Warning] }) warnings!: Warning[];
}

export class BatchResult extends PartialType(Prediction) {
  @ApiPropertyOptional({ type: Problem, description: 'Why this flight was not scored. It stands alone.' })
  error?: Problem;
}

export class BatchAnswer {
  @ApiProperty({ type: [BatchResult], description: 'In the order of the flights.' }) results!: BatchResult[];
}
