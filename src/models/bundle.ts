import { createHash } from 'node:crypto';
import { unzipSync, zipSync } from 'fflate';
import type { StoredFeatures } from '../aviation/features/feature-builder.js';
import type { Period } from '../aviation/instant.js';
import type { Target } from '../aviation/labels/labels.js';
import type { Calibration } from '../ml/calibration.js';
import type { ClassificationMetrics } from '../ml/metrics/metrics.js';
import type { FittedModel } from '../ml/model/model.js';
import type { DriftReference } from './drift-reference.js';

/** The format that is written. Every earlier one, back to 1, must stay readable. */
const BUNDLE_FORMAT_VERSION = 1;

export const BAND_MINUTES = [15, 30, 60, 120];

/** All that a model version is. It needs nothing else to serve, and never changes. */
export interface ModelBundle {
  target: Target & { otherDelays: 'keep' | 'drop' };
  /** The lead times that it was trained on. */
  leadMinutes: { min: number; max: number };
  features: StoredFeatures;
  /** The fitted transforms, and the learner's own form for explanations. */
  model: FittedModel;
  onnx: Uint8Array;
  /** From the raw score to a probability at the natural rate. */
  calibration: Calibration;
  /** A flight is called delayed from this calibrated probability on. */
  decisionThreshold: number;
  /** For each of `BAND_MINUTES`, a calibration from the same raw score to the probability of that much delay. */
  bands: { atLeastMinutes: number; calibration: Calibration }[];
  /** By feature column, highest first. */
  importances: { name: string; importance: number }[];
  driftReference: DriftReference;
  /** Null only while the hold-out is being scored. */
  holdout: ClassificationMetrics | null;
  experiment: object;
  lineage: Lineage;
}

export interface Lineage {
  flightcastVersion: string;
  dataRevision: number;
  /** Scheduled departures of the flights that it was fitted, tuned or calibrated on. */
  development: Period & { rows: number };
  holdout: Period & { rows: number };
}

interface Manifest {
  format: string;
  formatVersion: number;
  sha256: Record<string, string>;
}

const FORMAT = 'flightcast-model';
const [MANIFEST, CONTENTS, GRAPH] = ['manifest.json', 'bundle.json', 'model.onnx'] as const;
/** About the longest string that Node can hold. */
const MAX_ENTRY_BYTES = 500 * 1024 * 1024;
const MAX_ENTRIES = 32;
/** Fixed, so that equal models give equal bytes. */
const ENTRY_TIME = new Date(2000, 0, 1);

const sha256 = (bytes: Uint8Array) => createHash('sha256').update(bytes).digest('hex');
const toJson = (value: unknown) => Buffer.from(JSON.stringify(value));
const fromJson = (bytes: Uint8Array): unknown => JSON.parse(new TextDecoder().decode(bytes));

/** A zip file, so that any tool can take out the ONNX graph. */
export function encodeBundle({ onnx, ...rest }: ModelBundle): Uint8Array {
  const contents = toJson(rest);
  const manifest: Manifest = {
    format: FORMAT,
    formatVersion: BUNDLE_FORMAT_VERSION,
    sha256: { [CONTENTS]: sha256(contents), [GRAPH]: sha256(onnx) },
  };
  return zipSync(
    { [MANIFEST]: toJson(manifest), [CONTENTS]: contents, [GRAPH]: onnx },
    { level: 2, mtime: ENTRY_TIME },
  );
}

/** Throws, naming the cause, unless the bytes are a whole bundle that this release can read. */
export function decodeBundle(bytes: Uint8Array): ModelBundle {
  const manifest = fromJson(entryOf(bytes, MANIFEST)) as Partial<Manifest> | null;
  if (manifest?.format !== FORMAT) throw new Error(`${MANIFEST} is not that of a Flightcast model`);
  checkFormatVersion(manifest.formatVersion);
  const checked = (name: string) => {
    const entry = entryOf(bytes, name);
    if (sha256(entry) !== manifest.sha256?.[name]) throw new Error(`${name} does not match its checksum`);
    return entry;
  };
  return { ...(fromJson(checked(CONTENTS)) as Omit<ModelBundle, 'onnx'>), onnx: checked(GRAPH) };
}

function checkFormatVersion(version: unknown): void {
  if (typeof version !== 'number' || !Number.isInteger(version) || version < 1) {
    throw new Error(`${MANIFEST} has no valid formatVersion`);
  }
  if (version > BUNDLE_FORMAT_VERSION) {
    throw new Error(
      `it has format version ${version}, and this release reads up to version ${BUNDLE_FORMAT_VERSION}. Upgrade Flightcast to use it`,
    );
  }
}

function entryOf(zip: Uint8Array, name: string): Uint8Array {
  let count = 0;
  const entries = unzipSync(zip, {
    filter(file) {
      // A damaged directory may claim billions of entries.
      if (++count > MAX_ENTRIES) throw new Error(`it has more than ${MAX_ENTRIES} entries`);
      return file.name === name && file.originalSize <= MAX_ENTRY_BYTES;
    },
  });
  const entry = entries[name];
  if (!entry) throw new Error(`${name} is missing or too large`);
  return entry;
}
