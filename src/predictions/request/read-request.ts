import { validated } from '../../platform/http/validation.js';
import { BatchRequest, PredictionRequest } from './prediction-request.dto.js';
import { quickCheck } from './quick-check.js';

const isPlainlyValid = quickCheck(PredictionRequest);

export function readRequest(input: unknown): PredictionRequest {
  return isPlainlyValid(input) ? input : validated(PredictionRequest, input);
}

/** The flights are left as they are, and not copied. */
export function readBatch(input: unknown): unknown[] {
  const flights: unknown = (input as Partial<BatchRequest> | null | undefined)?.flights;
  if (!Array.isArray(flights)) return validated(BatchRequest, input).flights;
  validated(BatchRequest, { ...(input as object), flights: flights.map(() => null) });
  return flights;
}
