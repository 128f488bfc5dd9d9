import { describe, expect, test } from 'vitest';
import * as interfaces from '../../scripts/release/interfaces.js';
import { currentProgram, RELEASES } from '../support/releases.ts';
import { breaksBetween } from './breaks.ts';

// Exported columns need a database, so stored-data.test.ts checks them.
test.each(['commands', 'settings', 'experimentKeys', 'helmValues'])(
  'released %s keep working',
  async (kind) => {
    const current = await interfaces[kind](currentProgram());
    for (const { version, json } of RELEASES) {
      const released = json('interfaces.json')[kind];
      expect(Object.keys(released).length, version).toBeGreaterThan(20);
      expect(breaksBetween(released, current), version).toEqual([]);
    }
  },
);

describe('the check', () => {
  const released = Object.assign({}, ...Object.values(RELEASES[0].json('interfaces.json')));
  const breaksAfter = (name, changes) =>
    breaksBetween(released, { ...released, [name]: { ...released[name], ...changes } });

  test.each([
    'flightcast keys revoke',
    'flightcast promote <2>',
    'flightcast import --replay',
    'flightcast -V',
    'FLIGHTCAST_ADMIN_KEY',
    'train.crossValidation.numFolds',
    'api.autoscaling.maxReplicas',
    'export flights: tailNumber',
  ])('fails when %s goes', (name) => {
    const rest = Object.entries(released).filter(([other]) => other !== name);
    expect(breaksBetween(released, Object.fromEntries(rest))).toEqual([`${name} is gone`]);
  });

  test.each([
    ['flightcast keys', { default: 'create' }],
    ['flightcast predict --lead-minutes', { default: 60 }],
    ['flightcast export flights --format', { enum: ['csv'] }],
    ['flightcast import --replay', { type: 'value' }],
    ['flightcast import <1>', { variadic: undefined }],
    ['flightcast shadow <2>', { required: true }],
    ['flightcast train --owner', { required: true }],
    ['label.thresholdMinutes', { minimum: 5 }],
    ['model.hyperparameters.maxDepth (array)[]', { maximum: 20 }],
    ['service.httpPort', { default: 8080 }],
  ])('fails when %s becomes %j', (name, changes) => {
    expect(breaksAfter(name, changes)).toEqual([expect.stringContaining(name)]);
  });

  test.each([
    ['flightcast train --owner', { type: 'value' }],
    ['flightcast backtest --from', { required: true }],
    ['flightcast export flights --format', { enum: ['json', 'csv', 'parquet'] }],
    ['flightcast promote <2>', { required: undefined }],
    ['label.thresholdMinutes', { minimum: 0, maximum: 2000 }],
  ])('passes when %s becomes %j', (name, changes) => {
    expect(breaksAfter(name, changes)).toEqual([]);
  });
});
