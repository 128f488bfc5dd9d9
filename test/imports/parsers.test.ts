import { stringify } from 'csv-stringify/sync';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { DateTime } from 'luxon';
import { expect, it } from 'vitest';
import { delimitedRecords, splitCells } from '#src/imports/reading/delimited.js';
import { jsonItems } from '#src/imports/reading/json-items.js';
import { lineBatches } from '#src/imports/reading/lines.js';
import { parseClock, parseDateCell } from '#src/imports/tables/dates.js';
import { parseNumber } from '#src/imports/tables/numbers.js';
import { csvLine } from '#src/platform/csv.js';
import { decodeStream, decodeText } from '#src/platform/text.js';
import { collect } from '../support/store.ts';

fc.configureGlobal({ seed: 4, numRuns: 200 });

const textOf = (characters, maxLength = 8) => fc.string({ unit: fc.constantFrom(...characters), maxLength });
const pieceSize = fc.integer({ min: 1, max: 40 });
const cut = (whole, size) =>
  Array.from({ length: Math.ceil(whole.length / size) }, (_, at) => whole.slice(at * size, (at + 1) * size));

it('splits what a CSV library wrote, and knows the line of each row, wherever the chunks end', async () => {
  const cell = fc.oneof(textOf('ab,;"é'), textOf('ab\n', 3));
  const table = fc.array(fc.array(cell, { minLength: 3, maxLength: 3 }), { maxLength: 8 });
  await fc.assert(
    fc.asyncProperty(
      table,
      fc.constantFrom(',', ';', '\t'),
      fc.constantFrom('\n', '\r\n', '\r'),
      pieceSize,
      async (rows, delimiter, end, size) => {
        const text = stringify(rows, { delimiter }).replaceAll('\n', end);
        const records = await collect(delimitedRecords(lineBatches(cut(text, size)), delimiter));
        expect(records.map(({ cells }) => cells)).toEqual(rows);
        expect(records.map(({ line }) => line)).toEqual(
          rows.map((_, at) => stringify(rows.slice(0, at)).split('\n').length),
        );
      },
    ),
  );
});

it('accounts for every line, whatever the quotes', async () => {
  await fc.assert(
    fc.asyncProperty(fc.array(textOf('a," ')), async (lines) => {
      const records = await collect(delimitedRecords([lines], ','));
      expect(records.flatMap(({ text }) => text.split('\n'))).toEqual(lines);
    }),
  );
});

it('does not let two stray quotes swallow the rows between them', async () => {
  const records = await collect(delimitedRecords([['1,"a', '2,b', '3,c"']], ','));
  expect(records.map(({ cells }) => cells)).toEqual([[], ['2', 'b'], ['3', 'c"']]);
});

it('finds the items of a JSON list wherever the chunks end', async () => {
  const items = fc.array(
    fc.dictionary(textOf('a{}"\\'), fc.oneof(textOf('a{}[]"\\\n'), fc.constant([{ a: 1 }])), {
      noNullPrototype: true,
    }),
  );
  await fc.assert(
    fc.asyncProperty(items, pieceSize, async (values, size) => {
      const found = await collect(jsonItems(cut(JSON.stringify(values, null, 1), size)));
      expect(found.map(({ text }) => JSON.parse(text))).toEqual(values);
    }),
  );
  await expect(collect(jsonItems(['[{"a":1},']))).rejects.toThrow(/cut short/);
});

it('decodes each encoding wherever the chunks end', async () => {
  const encoding = fc.constantFrom('utf8', 'utf-16le', 'utf-16be', 'windows-1252');
  await fc.assert(
    fc.asyncProperty(
      fc.array(fc.constantFrom('Zürich ', '€5 ', 'a,b\n'), { maxLength: 40, size: 'max' }),
      encoding,
      fc.boolean(),
      pieceSize,
      async (words, name, addBOM, size) => {
        const text = `${'a header line '.repeat(words.length)}${words.join('')}`;
        const bytes = iconv.encode(text, name, { addBOM });
        expect(decodeText(bytes)).toBe(text);
        expect((await collect(decodeStream(cut(bytes, size)))).join('')).toBe(text);
      },
    ),
  );
});

it('decodes UTF-8 beside a stray Windows-1252 byte', () => {
  expect(decodeText(Buffer.concat([Buffer.from('Zürich '), Buffer.from([0x80])]))).toBe('Zürich €');
});

it('writes CSV that reads back and never starts a formula', () => {
  fc.assert(
    fc.property(fc.array(textOf('=+-@\'",;\t\ra1'), { minLength: 1 }), (values) => {
      const cells = splitCells(csvLine(values).slice(0, -1), ',');
      expect(cells.filter((cell) => /^[=+\-@\t\r]/.test(cell) && Number.isNaN(Number(cell)))).toEqual([]);
      expect(cells).toEqual(values.map((value) => expect.toBeOneOf([value, `'${value}`])));
    }),
  );
  expect(csvLine([-3, null, NaN, true, '-RA'])).toBe("-3,,,true,'-RA\n");
});

it('reads numbers as each locale writes them', () => {
  const locale = fc.constantFrom(
    ['en-US', '.'],
    ['de-DE', ','],
    ['fr-FR', ','],
    ['sv-SE', ','],
    ['de-CH', '.'],
  );
  fc.assert(
    fc.property(
      fc.integer({ min: -1e9, max: 1e9 }),
      fc.constantFrom(1, 10, 1000),
      locale,
      (digits, scale, [name, mark]) => {
        expect(parseNumber((digits / scale).toLocaleString(name), mark)).toBe(digits / scale);
      },
    ),
  );
  for (const text of ['0x10', 'Infinity', '1 2', '1,2,3', '12abc', '.'])
    expect(parseNumber(text, '.')).toBeNaN();
});

it('reads dates in each spelling', () => {
  const spelling = fc.constantFrom(
    ["yyyy-MM-dd'T'HH:mm:ss", 'mdy'],
    ['yyyy/M/d H:mm', 'dmy'],
    ['M/d/yyyy h:mm:ss a', 'mdy'],
    ['dd.MM.yy HH:mm', 'dmy'],
    ['d-MMM-yy HH:mm', 'mdy'],
    ['EEEE, MMMM d, yyyy h:mm a', 'dmy'],
  );
  fc.assert(
    fc.property(fc.integer({ min: 0, max: 5e7 }), spelling, (minutes, [format, order]) => {
      const text = DateTime.fromMillis(minutes * 60_000, { zone: 'utc', locale: 'en-US' }).toFormat(format);
      expect(parseDateCell(text, order)).toEqual({
        wall: minutes * 60_000,
        offsetMinutes: null,
        hasTime: true,
      });
    }),
  );
  for (const text of ['2023-02-29', '13/13/2023', '2023-01-01 25:00', '0001-01-01', 'soon']) {
    expect(parseDateCell(text, 'mdy')).toBeUndefined();
  }
});

it('reads every HHmm as hours and minutes, with or without its zeros', () => {
  for (let digits = 0; digits <= 9999; digits++) {
    const expected =
      digits <= 2400 && digits % 100 < 60 ? Math.floor(digits / 100) * 60 + (digits % 100) : undefined;
    expect([parseClock(String(digits)), parseClock(String(digits).padStart(4, '0'))]).toEqual([
      expected,
      expected,
    ]);
  }
});
