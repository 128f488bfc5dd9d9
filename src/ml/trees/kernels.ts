import { readFileSync } from 'node:fs';

/** A byte offset in the workspace's memory. */
export type Address = number;

export const ENTRY_BYTES = 16;

/** What ../assembly exports, and documents. WebAssembly takes only numbers, hence the long parameter lists. */
export interface Kernels {
  setParams(split: Address, lambda: number, alpha: number, minWeight: number, entropy: boolean): void;
  resetSplit(gradient: number, weight: number): void;
  buildPanel(
    descriptor: Address,
    entries: Address,
    count: number,
    slot: Address,
    sums: Address,
    scratch: Address,
  ): void;
  subtractPanel(descriptor: Address, parentSlot: Address, childSlot: Address): void;
  scanPanel(descriptor: Address, slot: Address): void;
  searchRandomColumns(
    entries: Address,
    count: number,
    table: Address,
    featureCount: number,
    wanted: number,
    seed: number,
    order: Address,
    scratch: Address,
  ): void;
  partition(
    entries: Address,
    count: number,
    spare: Address,
    column: Address,
    codeStride: number,
    step: number,
    binCount: number,
    lastLeftBin: number,
    missingLeft: boolean,
  ): number;
  addToScores(entries: Address, count: number, scores: Address, value: number): void;
  sumHessians(entries: Address, count: number): number;
  drawBootstrap(
    entries: Address,
    labels: Address,
    weights: Address,
    rowCount: number,
    rate: number,
    seed: number,
    totals: Address,
  ): number;
  writeGradients(
    drawn: Address,
    outOfBag: Address,
    labels: Address,
    weights: Address,
    scores: Address,
    firstRow: number,
    count: number,
    wanted: number,
    isSecondOrder: boolean,
    seed: number,
    scratch: Address,
    totals: Address,
  ): void;
}

/** The part of WebAssembly's API in use. TypeScript declares it only together with the browser's. */
export interface WasmMemory {
  readonly buffer: SharedArrayBuffer;
  grow(pages: number): number;
}
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { exports: Kernels };
  Memory: new (limits: { initial: number; maximum: number; shared: true }) => WasmMemory;
};

export const PAGE_BYTES = 2 ** 16;
export const MAX_PAGES = 2 ** 16;

let compiled: object | undefined;

/** Threads that are sent the module share its optimised code. This file runs from dist/src/ml/trees. */
export function kernelModule(): object {
  return (compiled ??= new WebAssembly.Module(
    readFileSync(new URL('../../../wasm/trees.wasm', import.meta.url)),
  ));
}

export function instantiateKernels(module: object, memory: WasmMemory): Kernels {
  return new WebAssembly.Instance(module, { env: { memory } }).exports;
}

let idleMemory: WeakRef<WasmMemory> | undefined;

/**
 * Returns memory that is not zeroed. The garbage collector ignores the size of shared memory and is slow to free it, so
 * the last fit's memory is used again if it still exists.
 */
export function acquireMemory(bytes: number): WasmMemory {
  const pages = Math.ceil(bytes / PAGE_BYTES);
  const memory =
    idleMemory?.deref() ?? new WebAssembly.Memory({ initial: pages, maximum: MAX_PAGES, shared: true });
  idleMemory = undefined;
  const lacking = pages - memory.buffer.byteLength / PAGE_BYTES;
  if (lacking > 0) memory.grow(lacking);
  return memory;
}

export function releaseMemory(memory: WasmMemory): void {
  idleMemory = new WeakRef(memory);
}
