// The inner loops of tree growing. They allocate nothing: trees/workspace.ts lays out the memory, and
// trees/kernels.ts declares what is exported here.
export { searchRandomColumns } from './columns';
export { addToScores, partition, sumCurvature } from './entries';
export { buildPanel, scanPanel, subtractPanel } from './panels';
export { drawBootstrap, drawGradients } from './sampling';
export { resetSplit, setRules } from './splits';
