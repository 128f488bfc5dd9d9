import type { LinearModel } from '../linear/linear-model.js';
import { type ModelInput, Preprocessor } from '../transforms/preprocessor.js';
import { TreeExplainer } from '../trees/shap.js';
import { type FittedModel, type Learned, loadLearned, predictInputs } from './model.js';

export interface Explanation {
  /** The raw score of an average training row. */
  base: number;
  /** One for each raw column. With `base` they sum to the row's raw score. */
  contributions: Float64Array;
}

/** Scores and explains raw rows on the calling thread, without ONNX. */
export class PipelineModel {
  readonly preprocessor: Preprocessor;
  private readonly learned: Learned;
  private explainer: TreeExplainer | undefined;
  private inputs: ModelInput[] | undefined;

  constructor(model: FittedModel) {
    this.learned = loadLearned(model);
    this.preprocessor = new Preprocessor(model.preprocessor);
  }

  /** The raw score of each of the row-major raw rows. */
  predict(raw: Float32Array): Float64Array {
    return predictInputs(this.learned, this.preprocessor.apply(raw), this.preprocessor.width);
  }

  /** SHAP values of one raw row. What trees credit to a principal component is shared by squared loadings. */
  explain(rawRow: Float32Array): Explanation {
    const { learned, preprocessor } = this;
    if (rawRow.length !== preprocessor.rawWidth)
      throw new Error(`A row has ${preprocessor.rawWidth} values, not ${rawRow.length}.`);
    if ('linear' in learned) return this.explainLinear(learned.linear, rawRow);
    this.explainer ??= new TreeExplainer(learned.trees, preprocessor.width);
    this.inputs ??= preprocessor.inputs();
    const ofInputs = this.explainer.contributions(preprocessor.apply(rawRow));
    return { base: this.explainer.expectedValue, contributions: this.sumByColumn(this.inputs, ofInputs) };
  }

  /** PCA is linear too, so its components' coefficients are carried back to the values they are made of. */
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
