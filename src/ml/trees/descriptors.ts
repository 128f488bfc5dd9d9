import { BLOCK_LANES } from './bundles.js';
import type { Address } from './kernels.js';
import { histogramBytesOf, type Panel, type Workspace } from './workspace.js';

/**
 * Tells the kernels which features the next tree may use. For each panel that has any, it writes a descriptor in the
 * format of assembly/panels.ts, from `address` on. Returns where each one starts.
 */
export function describePanels(
  workspace: Workspace,
  features: ReadonlySet<number>,
  address: Address,
): Address[] {
  return workspace.panels.flatMap((panel) => {
    const fields = descriptorOf(workspace, panel, features);
    if (!fields) return [];
    const descriptor = new Uint32Array(workspace.memory.buffer, address, fields.length);
    descriptor.set(fields);
    address += descriptor.byteLength;
    return descriptor.byteOffset;
  });
}

function descriptorOf(
  { columns, rowBytes }: Workspace,
  panel: Panel,
  features: ReadonlySet<number>,
): number[] | undefined {
  const [blockFields, featureFields]: [number[], number[][]] = [[], []];
  let histogram = panel.slotOffset;
  for (const [index, { digits, codeCounts }] of panel.blocks.entries()) {
    const used = digits.filter(({ feature }) => features.has(feature));
    const lanes = [...new Set(used.map(({ lane }) => lane))].sort((a, b) => a - b);
    const padded = Uint8Array.from({ length: BLOCK_LANES }, (_, place) => lanes[place] ?? 0);
    blockFields.push(...new Uint32Array(padded.buffer), lanes.length);
    for (const lane of padded) blockFields.push(codeCounts[lane]!);
    for (const { feature, lane, step } of used) {
      const { binCount } = columns[feature]!;
      featureFields.push([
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
  if (featureFields.length === 0) return undefined;
  const header = [
    panel.rows,
    rowBytes,
    panel.slotOffset,
    histogram,
    panel.blocks.length,
    featureFields.length,
  ];
  return header.concat(blockFields, ...featureFields);
}

/** Writes the table that assembly/columns.ts reads. */
export function describeColumns({ memory, columnTable, columns }: Workspace): void {
  new Uint32Array(memory.buffer, columnTable, 2 * columns.length).set(
    columns.flatMap(({ codes, binCount }) => [codes, histogramBytesOf(binCount)]),
  );
}
