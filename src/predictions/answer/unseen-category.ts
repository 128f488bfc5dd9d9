import type { LoadedModel } from '../../models/loaded-model.js';
import { InputError } from '../../platform/errors.js';

/** Only a model trained with `handleInvalid: skip` or `error` refuses a flight. */
export function unseenCategoryError(row: Float32Array, model: LoadedModel): InputError | undefined {
  const field = model.invalidColumn(row);
  if (field === undefined) return undefined;
  return new InputError(
    `This ${field} is not in the training data, and the model's handleInvalid setting rules that out`,
    field,
  );
}
