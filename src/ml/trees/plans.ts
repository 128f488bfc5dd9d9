import type { Address } from './kernels.js';
import { PLAN_BYTES, type Workspace } from './workspace.js';

/** Writes, in the form that assembly/blocks.ts reads, which features the next tree may use. */
export function planBlocks(workspace: Workspace, features: ReadonlySet<number>): Address[] {
  const view = new DataView(workspace.memory.buffer);
  return workspace.blocks.flatMap(({ firstFeature, featureCount, bins, slotOffset }, index) => {
    const plan = workspace.plans + index * PLAN_BYTES;
    let lanes = 0;
    let offset = 0;
    view.setUint16(plan + 16, 0, true);
    for (let lane = 0; lane < featureCount; lane++) {
      if (!features.has(firstFeature + lane)) continue;
      offset += workspace.histogramBytes[firstFeature + lane]!;
      view.setUint8(plan + lanes++, lane);
      view.setUint16(plan + 16 + 2 * lanes, offset, true);
    }
    view.setUint16(plan + 50, lanes, true);
    view.setUint32(plan + 52, firstFeature, true);
    view.setUint32(plan + 56, bins, true);
    view.setUint32(plan + 60, slotOffset, true);
    return lanes > 0 ? [plan] : [];
  });
}

/** Writes the table that assembly/columns.ts reads. */
export function planColumns({ memory, columnTable, columns, histogramBytes }: Workspace): void {
  new Uint32Array(memory.buffer, columnTable, 2 * columns.length).set(
    columns.flatMap((address, feature) => [address, histogramBytes[feature]!]),
  );
}
