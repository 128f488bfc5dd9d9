/** The raw score is `intercept` plus the sum of coefficient × input. */
export interface LinearModel {
  intercept: number;
  coefficients: number[];
  /** The mean of each input over the training rows, which is the baseline of its SHAP value. */
  means: number[];
}

export function predictLinear({ intercept, coefficients }: LinearModel, inputs: Float32Array): Float64Array {
  const width = coefficients.length;
  return new Float64Array(inputs.length / width).map((_, row) => {
    let score = intercept;
    for (let i = 0; i < width; i++) score += coefficients[i]! * inputs[row * width + i]!;
    return score;
  });
}
