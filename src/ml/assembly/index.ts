// The inner loops of tree growing. They allocate nothing: trees/workspace.ts lays out the memory, and
// trees/kernels.ts declares what is exported here.
export { searchRandomColumns } from './columns';
export { addToScores, partition, sumHessians } from './entries';
export { buildPanel, scanPanel, subtractPanel } from './panels';
export { drawBootstrap, writeGradients } from './sampling';
export { resetSplit, setParams } from './splits';
