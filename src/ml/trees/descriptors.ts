import { BLOCK_LANES } from './bundles.js';
import type { Address } from './kernels.js';
import { histogramBytesOf, type Panel, type Workspace } from './workspace.js';

/** Writes from `address` on, in the form that assembly/panels.ts reads, which features the next tree may use. */
export function planPanels(workspace: Workspace, features: ReadonlySet<number>, address: Address): Address[] {
  return workspace.panels.flatMap((panel) => {
    const fields = planOf(workspace, panel, features);
    if (!fields) return [];
    const plan = new Uint32Array(workspace.memory.buffer, address, fields.length);
    plan.set(fields);
    address += plan.byteLength;
    return plan.byteOffset;
  });
}

function planOf(
  { columns, rowBytes }: Workspace,
  panel: Panel,
  features: ReadonlySet<number>,
): number[] | undefined {
  const [ofBlocks, ofFeatures]: [number[], number[][]] = [[], []];
  let histogram = panel.slotOffset;
  for (const [index, { digits, codeCounts }] of panel.blocks.entries()) {
    const used = digits.filter(({ feature }) => features.has(feature));
    const lanes = [...new Set(used.map(({ lane }) => lane))].sort((a, b) => a - b);
    const padded = Uint8Array.from({ length: BLOCK_LANES }, (_, place) => lanes[place] ?? 0);
    ofBlocks.push(...new Uint32Array(padded.buffer), lanes.length);
    for (const lane of padded) ofBlocks.push(codeCounts[lane]!);
    for (const { feature, lane, step } of used) {
      const { binCount } = columns[feature]!;
      ofFeatures.push([
        feature,
        histogram,
        index * BLOCK_LANES + lanes.indexOf(lane),
        codeCounts[lane]!,
        binCount,
        step,
      ]);
      histogram += histogramBytesOf(binCount);
    }
  }
  if (ofFeatures.length === 0) return undefined;
  const header = [panel.rows, rowBytes, panel.slotOffset, histogram, panel.blocks.length, ofFeatures.length];
  return header.concat(ofBlocks, ...ofFeatures);
}

/** Writes the table that assembly/columns.ts reads. */
export function planColumns({ memory, columnTable, columns }: Workspace): void {
  new Uint32Array(memory.buffer, columnTable, 2 * columns.length).set(
    columns.flatMap(({ codes, binCount }) => [codes, histogramBytesOf(binCount)]),
  );
}
