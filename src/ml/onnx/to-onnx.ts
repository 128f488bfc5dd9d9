import { create, type MessageInitShape, toBinary } from '@bufbuild/protobuf';
import {
  AttributeProto_AttributeType as AttributeType,
  ModelProtoSchema,
  type NodeProtoSchema,
  TensorProto_DataType as DataType,
} from 'onnx-buf';
import type { LinearModel } from '../linear/linear-model.js';
import { type FittedModel, loadEstimator } from '../model/model.js';
import { Preprocessor } from '../transforms/preprocessor.js';
import { type Ensemble, treeWeight } from '../trees/ensemble.js';
import { ONNX_NAMES } from './session.js';

type GraphNode = MessageInitShape<typeof NodeProtoSchema>;

const text = (value: string) => new TextEncoder().encode(value);
const int = (name: string, value: number) => ({ name, type: AttributeType.INT, i: BigInt(value) });
const ints = (name: string, values: bigint[]) => ({ name, type: AttributeType.INTS, ints: values });
const floats = (name: string, values: number[]) => ({ name, type: AttributeType.FLOATS, floats: values });

/**
 * A graph from the preprocessor's output, `inputs` [rows, width], to `raw_score` and the uncalibrated
 * `probability`, both [rows, 1].
 */
export function toOnnx(model: FittedModel): Uint8Array {
  const estimator = loadEstimator(model);
  const { inputs, rawScore, probability } = ONNX_NAMES;
  const scorer = 'trees' in estimator ? treeNode(estimator.trees) : linearNode(estimator.linear);
  const message = create(ModelProtoSchema, {
    irVersion: 8n,
    producerName: 'flightcast',
    opsetImport: [
      { domain: '', version: 17n },
      { domain: 'ai.onnx.ml', version: 3n },
    ],
    graph: {
      name: model.modelType,
      input: [matrix(inputs, new Preprocessor(model.preprocessor).width)],
      output: [matrix(rawScore, 1), matrix(probability, 1)],
      node: [
        { ...scorer, name: 'score', domain: 'ai.onnx.ml', input: [inputs], output: [rawScore] },
        {
          name: 'link',
          opType: model.link === 'logit' ? 'Sigmoid' : 'Identity',
          input: [rawScore],
          output: [probability],
        },
      ],
    },
  });
  return toBinary(ModelProtoSchema, message);
}

function matrix(name: string, width: number) {
  const dim = [
    { value: { case: 'dimParam', value: 'rows' } as const },
    { value: { case: 'dimValue', value: BigInt(width) } as const },
  ];
  return {
    name,
    type: { value: { case: 'tensorType' as const, value: { elemType: DataType.FLOAT, shape: { dim } } } },
  };
}

function linearNode({ coefficients, intercept }: LinearModel): Pick<GraphNode, 'opType' | 'attribute'> {
  return {
    opType: 'LinearRegressor',
    attribute: [int('targets', 1), floats('coefficients', coefficients), floats('intercepts', [intercept])],
  };
}

function treeNode(ensemble: Ensemble): Pick<GraphNode, 'opType' | 'attribute'> {
  const { roots, feature, threshold, missingLeft, right, value } = ensemble;
  const nodes = [...right.keys()];
  const leaves = nodes.filter((node) => right[node] === 0);
  const treeOf = new Int32Array(nodes.length);
  roots.forEach((root, tree) => treeOf.fill(tree, root, roots[tree + 1]));
  const idOf = (node: number) => node - roots[treeOf[node]!]!;
  // A large forest has millions of nodes but few distinct numbers, so each is made a bigint only once.
  const bigints: bigint[] = [];
  const list = (name: string, of: number[], numberOf: (node: number) => number) =>
    ints(
      name,
      of.map((node) => (bigints[numberOf(node)] ??= BigInt(numberOf(node)))),
    );
  const [leafMode, branchMode] = [text('LEAF'), text('BRANCH_LEQ')];

  return {
    opType: 'TreeEnsembleRegressor',
    attribute: [
      int('n_targets', 1),
      floats('base_values', [ensemble.base]),
      list('nodes_nodeids', nodes, idOf),
      list('nodes_treeids', nodes, (node) => treeOf[node]!),
      list('nodes_featureids', nodes, (node) => feature[node]!),
      list('nodes_truenodeids', nodes, (node) => right[node]! && idOf(node) + 1),
      list('nodes_falsenodeids', nodes, (node) => right[node]! && idOf(node) + right[node]),
      list('nodes_missing_value_tracks_true', nodes, (node) => missingLeft[node]!),
      floats(
        'nodes_values',
        nodes.map((node) => (right[node] ? threshold[node]! : 0)),
      ),
      {
        name: 'nodes_modes',
        type: AttributeType.STRINGS,
        strings: nodes.map((node) => (right[node] ? branchMode : leafMode)),
      },
      list('target_treeids', leaves, (node) => treeOf[node]!),
      list('target_nodeids', leaves, idOf),
      list('target_ids', leaves, () => 0),
      floats(
        'target_weights',
        leaves.map((node) => value[node]! * treeWeight(ensemble)),
      ),
    ],
  };
}
