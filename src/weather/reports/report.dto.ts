import { ApiProperty } from '@nestjs/swagger';
import { formatInstant } from '../../aviation/instant.js';
import { type Forecast, type Observation, SKY_COVERS, type SkyCover } from '../../aviation/reports/report.js';

const Measure = (description?: string) => ApiProperty({ type: Number, nullable: true, description });
const Time = () => ApiProperty({ format: 'date-time' });
const RawText = () => ApiProperty({ type: String, nullable: true, description: 'Where the source gave it.' });

class ConditionsDto {
  @Measure() windKnots!: number | null;
  @Measure('Null without gusts.') gustKnots!: number | null;
  @Measure('Null when variable or calm.') windDirectionDegrees!: number | null;
  @Measure('"More than" and "less than" give their bound.') visibilityMiles!: number | null;

  @ApiProperty({ enum: SKY_COVERS, nullable: true, description: 'Of the lowest layer.' })
  skyCover!: SkyCover | null;

  @Measure('Of the lowest layer.') cloudBaseFeet!: number | null;
  @Measure('Null when there is none.') ceilingFeet!: number | null;

  @ApiProperty({ type: String, nullable: true, example: '+TSRA BR', description: 'Empty for none.' })
  weatherCodes!: string | null;
}

export class ObservationDto extends ConditionsDto {
  @ApiProperty({ example: 'KEWR' }) station!: string;
  @Time() observedAt!: string;
  @Measure() temperatureC!: number | null;
  @Measure() dewPointC!: number | null;
  @Measure() humidityPercent!: number | null;
  @Measure() altimeterHpa!: number | null;
  @Measure('Since the last routine report. A trace is 0.1.') precipitationMm!: number | null;
  @ApiProperty() special!: boolean;
  @ApiProperty() corrected!: boolean;
  @RawText() rawText!: string | null;
}

class ForecastPeriodDto extends ConditionsDto {
  @ApiProperty({
    enum: ['prevailing', 'temporary'],
    description: 'A temporary one holds only what it changes.',
  })
  kind!: 'prevailing' | 'temporary';

  @Time() from!: string;
  @Time() to!: string;
  @Measure() probabilityPercent!: number | null;
}

export class ForecastDto {
  @ApiProperty({ example: 'KEWR' }) station!: string;
  @Time() issuedAt!: string;
  @Time() validFrom!: string;
  @Time() validTo!: string;
  @ApiProperty({ type: [ForecastPeriodDto], description: 'Empty if cancelled.' })
  periods!: ForecastPeriodDto[];
  @ApiProperty() corrected!: boolean;
  @RawText() rawText!: string | null;
}

export function observationDto(observation: Observation): ObservationDto {
  return { ...observation, observedAt: formatInstant(observation.observedAt) };
}

export function forecastDto(forecast: Forecast): ForecastDto {
  return {
    ...forecast,
    issuedAt: formatInstant(forecast.issuedAt),
    validFrom: formatInstant(forecast.validFrom),
    validTo: formatInstant(forecast.validTo),
    periods: forecast.periods.map((period) => ({
      ...period,
      from: formatInstant(period.from),
      to: formatInstant(period.to),
    })),
  };
}
