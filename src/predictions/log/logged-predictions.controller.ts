import { applyDecorators, Controller, Get, Param, Query } from '@nestjs/common';
import { ApiOkResponse, ApiOperation, ApiProperty, ApiPropertyOptional, ApiTags } from '@nestjs/swagger';
import { Transform } from 'class-transformer';
import { IsOptional, IsUUID, Matches } from 'class-validator';
import { OptionalModelName } from '../../models/model-requests.dto.js';
import { RequireScope } from '../../platform/auth/scope.js';
import { ApiPage, type Page, pageOf, PageQuery } from '../../platform/http/paging.dto.js';
import { PeriodBound } from '../../platform/http/period.dto.js';
import { LoggedPrediction, LoggedPredictionWithInputs } from './logged-prediction.dto.js';
import { COUNTED_AHEAD } from './logged-prediction.repository.js';
import { LoggedPredictionsService } from './logged-predictions.service.js';

const Code = (example: string) =>
  applyDecorators(
    ApiPropertyOptional({ example }),
    Transform(({ value }): unknown =>
      typeof value === 'string' ? value.toUpperCase().replaceAll(' ', '') : value,
    ),
    IsOptional(),
    Matches(/^[A-Z0-9]{1,11}$/, { message: `$property must be a code such as ${example}` }),
  );

class LogQuery extends PageQuery {
  @PeriodBound('By time of request.') from?: string;
  @PeriodBound('A date is included, a time is not.') to?: string;
  @OptionalModelName() model?: string;
  @Code('UA') carrier?: string;
  @Code('464') flightNumber?: string;
  @Code('EWR') origin?: string;
}

class PredictionPath {
  @ApiProperty({ format: 'uuid' })
  @IsUUID()
  id!: string;
}

@ApiTags('Monitoring')
@Controller('v1/predictions')
export class LoggedPredictionsController {
  constructor(private readonly predictions: LoggedPredictionsService) {}

  @Get()
  @RequireScope('read')
  @ApiOperation({
    summary: 'List logged predictions with their outcomes, newest first',
    description: `\`total\` counts at most ${COUNTED_AHEAD} past \`offset\`.`,
  })
  @ApiPage(LoggedPrediction)
  async list(@Query() query: LogQuery): Promise<Page<LoggedPrediction>> {
    return pageOf(await this.predictions.list(query), query);
  }

  @Get(':id')
  @RequireScope('read')
  @ApiOperation({ summary: 'Get a logged prediction with its inputs and outcome' })
  @ApiOkResponse({ type: LoggedPredictionWithInputs })
  get(@Param() { id }: PredictionPath): Promise<LoggedPredictionWithInputs> {
    return this.predictions.get(id);
  }
}
