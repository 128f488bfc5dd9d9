import fs from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { expect, it } from 'vitest';
import { csvPieces } from '#src/imports/export/export-table.js';
import { ExportService } from '#src/imports/export/export.service.js';
import { ImportService } from '#src/imports/import.service.js';
import { realData } from '../support/files.ts';
import { ALL_TIME, fromAsync, useStore } from '../support/store.ts';

const store = useStore();

it('imports ten months of a departure board, and exports the same news', async () => {
  const path = realData('iad-2025/news.csv.gz');
  const { files } = await store.get(ImportService).importPaths([path]);
  expect(files).toMatchObject([{ read: 228_827, stored: 228_827, rejected: 0 }]);
  expect(
    await store.query(
      'SELECT count(*) AS flights, count(*) FILTER (WHERE cancelled) AS cancelled FROM flights',
    ),
  ).toEqual([{ flights: 92_070, cancelled: 726 }]);

  let exported = '';
  await store.get(ExportService).export('news', ALL_TIME, async (table) => {
    exported = (await fromAsync(csvPieces(table))).join('');
  });
  const tableOf = (text) =>
    text
      .trim()
      .split(/\r?\n/)
      .map((line) => line.split(','));
  const sent = tableOf(gunzipSync(fs.readFileSync(path)).toString());
  const back = tableOf(exported);
  const places = sent[0].map((name) => back[0].indexOf(name));
  const backLines = new Set(back.map((cells) => places.map((place) => cells[place]).join()));
  expect(back.length).toBe(sent.length);
  expect(sent.filter((cells) => !backLines.has(cells.join())).slice(0, 5)).toEqual([]);
}, 600_000);
