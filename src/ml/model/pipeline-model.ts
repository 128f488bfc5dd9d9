import type { LinearModel } from '../linear/linear-model.js';
import { type ModelInput, Preprocessor } from '../transforms/preprocessor.js';
import { TreeExplainer } from '../trees/shap.js';
import { type Estimator, type FittedModel, loadEstimator, predictInputs } from './model.js';

export interface Explanation {
  /** The raw score of an average training row. */
  base: number;
  /** One for each raw column. With `base` they sum to the row's raw score. */
  contributions: Float64Array;
}

/** A fitted preprocessor and estimator, which score and explain raw rows on the calling thread, without ONNX. */
export class PipelineModel {
  readonly preprocessor: Preprocessor;
  private readonly estimator: Estimator;
  private explainer: TreeExplainer | undefined;
  private inputs: ModelInput[] | undefined;

  constructor(model: FittedModel) {
    this.estimator = loadEstimator(model);
    this.preprocessor = new Preprocessor(model.preprocessor);
  }

  /** The raw score of each of the row-major raw rows. */
  predict(raw: Float32Array): Float64Array {
    return predictInputs(this.estimator, this.preprocessor.apply(raw), this.preprocessor.width);
  }

  /** SHAP values of one raw row. A principal component's value is shared among its columns by squared loadings. */
  explain(rawRow: Float32Array): Explanation {
    const { estimator, preprocessor } = this;
    if (rawRow.length !== preprocessor.rawWidth)
      throw new Error(`A row has ${preprocessor.rawWidth} values, not ${rawRow.length}.`);
    if ('linear' in estimator) return this.explainLinear(estimator.linear, rawRow);
    this.explainer ??= new TreeExplainer(estimator.trees, preprocessor.width);
    this.inputs ??= preprocessor.inputs();
    const ofInputs = this.explainer.contributions(preprocessor.apply(rawRow));
    return { base: this.explainer.expectedValue, contributions: this.sumByColumn(this.inputs, ofInputs) };
  }

  /** PCA is linear too, so the coefficients of its components are mapped back to the values that went into it. */
  private explainLinear({ intercept, coefficients, means }: LinearModel, rawRow: Float32Array): Explanation {
    const { preprocessor } = this;
    const { components = [], means: centers = [] } = preprocessor.fitted.projection ?? {};
    const carried = centers.map((_, i) =>
      components.reduce((sum, loadings, k) => sum + coefficients[k]! * loadings[i]!, 0),
    );
    const slopes = [...carried, ...coefficients.slice(components.length)];
    const origins = [...centers, ...means.slice(components.length)];
    const terms = Float64Array.from(
      preprocessor.encode(rawRow),
      (value, i) => slopes[i]! * (value - origins[i]!),
    );
    this.inputs ??= preprocessor.encodedInputs();
    return {
      base: origins.reduce(
        (sum, origin, i) => (i < centers.length ? sum : sum + slopes[i]! * origin),
        intercept,
      ),
      contributions: this.sumByColumn(this.inputs, terms),
    };
  }

  private sumByColumn(inputs: ModelInput[], values: Float64Array): Float64Array {
    const sums = new Float64Array(this.preprocessor.rawWidth);
    inputs.forEach(({ sources }, input) => {
      for (const { column, share } of sources) sums[column]! += share * values[input]!;
    });
    return sums;
  }
}
