import { deepStrictEqual } from 'node:assert';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { SCAN_BYTES } from '../../src/copy/chunk-cutter.ts';
import { CopyFormatter } from '../../src/copy/copy-to.ts';
import { INTEGER } from '../../src/types/sql-type.ts';
import { CONTEXT, CSV_FORMAT as CSV, series, TEXT_FORMAT as TEXT } from '../storage/fixture.ts';
import { useDatabase } from '../storage/use-database.ts';

const bytes = (data) => Buffer.from(data, 'latin1');

// Expected results are PostgreSQL 15's.
const ACCEPTED = [
  [
    TEXT,
    'a\\tb\\\\\t\\N\n\\101\\x41\\xg\\q\t\\\\N\n',
    [
      ['a\tb\\', null],
      ['AAxgq', '\\N'],
    ],
  ],
  [
    TEXT,
    'a\\\nb\t\\\tc\n\\303\\251\t',
    [
      ['a\nb', '\tc'],
      ['é', ''],
    ],
  ],
  [
    TEXT,
    'a\tb\r\nc\td\r\n\\.\r\nignored',
    [
      ['a', 'b'],
      ['c', 'd'],
    ],
  ],
  [
    TEXT,
    'a\tb\rc\td\\.\rignored',
    [
      ['a', 'b'],
      ['c', 'd'],
    ],
  ],
  [{ ...TEXT, nullText: '', delimiter: '|' }, '|\\N\n', [[null, 'N']]],
  [
    CSV,
    ',""\n"a,""b""\r\nc",x"y,"z\n',
    [
      [null, ''],
      ['a,"b"\r\nc', 'xy,z'],
    ],
  ],
  [
    CSV,
    '\\.x,\\.\r\n"\\.",b\r\n\\.\r\nignored',
    [
      ['\\.x', '\\.'],
      ['\\.', 'b'],
    ],
  ],
  [
    { ...CSV, quote: "'", escape: '\\' },
    "'a\\'\\\\',\\\n'\\b',''\n",
    [
      ["a'\\", '\\'],
      ['\\b', ''],
    ],
  ],
  [
    { ...CSV, forceNotNull: [0], forceNull: [1] },
    ',""\n"",\n',
    [
      ['', null],
      ['', null],
    ],
  ],
];

test.each(ACCEPTED)(
  'data %# is read alike wherever the stream is split',
  async (options, data, rows) => {
    const database = useDatabase();
    const ending = /\r\n?|\n/.exec(data.replace('\\\n', ''))[0];
    for (let split = 0; split <= data.length; split++) {
      // The header ends just so far before the first scan that it stops at the split.
      const header = 'h'.repeat(SCAN_BYTES - split - ending.length) + ending;
      const pieces = [header + data.slice(0, split), data.slice(split)].map(bytes);
      const table = await database.create(['text', 'text']);
      expect(await database.copy(table, pieces, { ...options, header: true })).toBe(rows.length);
      expect(await database.rows(table)).toEqual(rows);
    }
  },
);

test.each([
  [TEXT, '1\ta\nx\tb\n', '22P02', 'type integer: "x"', 'line 2, column a: "x"'],
  [TEXT, '1\tlong\nx\tb\n', '22001', 'character varying(3)', 'line 1, column b: "long"'],
  [TEXT, '1\ta\tb\n', '22P04', 'extra data after last expected column', 'line 1: "1\ta\tb"'],
  [TEXT, '1\n', '22P04', 'missing data for column "b"', 'line 1: "1"'],
  [TEXT, '\\N\ta\nx\ta\n', '23502', 'null value in column "a"', 'line 1: "\\N\ta"'],
  [TEXT, '1\ta\n2\t\xe9\n3\tb\n', '22021', '0xe9 0x0a 0x33', 'line 2'],
  [TEXT, '1\t\\0\n', '22021', '0x00', 'line 1: "1\t\\0"'],
  [TEXT, '1\ta\n2\tb\r\n', '22P04', 'literal carriage return found in data', 'line 2'],
  [TEXT, 'x\ta\n2\tb\r\n', '22P02', 'type integer', 'line 1, column a: "x"'],
  [TEXT, '1\ta\n\\.x\n', '22P04', 'end-of-copy marker corrupt', 'line 2'],
  [CSV, '1,a\r\n2,b\n', '22P04', 'unquoted newline found in data', 'line 2'],
  [CSV, '1,a\n2,"\n"\nx,b\n', '22P02', 'type integer', 'line 4, column a: "x"'],
  [CSV, '1,a\n2,"\xff\n\n"\n', '22021', '0xff', 'line 2'],
  [CSV, '1,a\r\n\xff\n', '22021', '0xff', 'line 2'],
  [CSV, '1,"a', '22P04', 'unterminated CSV quoted field', 'line 1: "1,"a"'],
  [
    { ...CSV, header: 'match' },
    'a,c\n',
    '22P04',
    'field 2: got "c", expected "b"',
    'line 1: "a,c"',
  ],
  [{ ...CSV, header: 'match' }, 'a\n', '22P04', 'got 1, expected 2', 'line 1: "a"'],
])('bad data %# is reported with its place', async (options, data, code, message, place) => {
  const database = useDatabase();
  const table = await database.create(['int4!', 'varchar(3)'], 't');
  await expect(database.copy(table, [bytes(data)], options)).rejects.toMatchObject({
    code,
    message: expect.stringContaining(message),
    fields: { where: `COPY t, ${place}` },
  });
  expect(await database.rows(table)).toEqual([]);
});

test('what COPY TO writes, COPY FROM reads back', async () => {
  const database = useDatabase();
  const unit = fc.constantFrom(...'a\\N.",\t\n\r|\'é\b', 'a longer stretch of plain text');
  const field = fc.option(fc.string({ unit, maxLength: 4 }));
  const options = fc.constantFrom(
    TEXT,
    CSV,
    { ...TEXT, delimiter: '|', nullText: 'nil', header: 'match' },
    { ...CSV, quote: "'", escape: '\\', nullText: 'N', forceQuote: [0], header: 'match' },
  );
  const rowsOfWidth = (width) =>
    fc.array(fc.array(field, { minLength: width, maxLength: width }), { minLength: 1 });
  const data = fc.integer({ min: 1, max: 3 }).chain(rowsOfWidth);
  const property = fc.asyncProperty(options, data, async (options, rows) => {
    const table = await database.create(rows[0].map(() => 'text'));
    const formatter = new CopyFormatter(table.columns, options, CONTEXT);
    const lines = [formatter.header() ?? '', ...rows.map((row) => formatter.row(row))];
    await database.copy(table, [Buffer.from(lines.join(''))], options);
    deepStrictEqual(await database.rows(table), rows);
  });
  await fc.assert(property, { seed: 4, numRuns: 400 });
});

test('a large load runs as jobs, keeps its order, and fills the other columns', async () => {
  const database = useDatabase();
  const table = await database.create(['bpchar(4)', 'int4', 'text', 'int4']);
  const expression = { kind: 'constant', type: INTEGER, value: 7 };
  const rest = { positions: [3, 0], defaults: [{ position: 1, expression }] };
  const data = series(200_000, (index) => `${index}\t${index % 100}\n`).join('');
  expect(await database.copy(table, [bytes(data)], TEXT, rest)).toBe(200_000);
  expect(database.jobsRun).toBe(3);
  const expected = series(200_000, (index) => [`${index % 100}`.padEnd(4), 7, null, index]);
  deepStrictEqual(await database.rows(table), expected);
});

test('a line may be longer than a chunk', async () => {
  const database = useDatabase();
  const table = await database.create(['text']);
  const rows = [['a'], ['x'.repeat(9_000_000)], ['b']];
  await database.copy(table, [bytes(rows.join('\n'))]);
  deepStrictEqual(await database.rows(table), rows);
});

test('the first bad row wins, whichever job ends first', async () => {
  const database = useDatabase();
  const table = await database.create(['int4'], 't');
  const lines = series(150_000, (index) => (index % 60_000 === 59_999 ? 'x\n' : '1\n'));
  await expect(database.copy(table, [bytes(`${lines.join('')}\r`)])).rejects.toMatchObject({
    fields: { where: 'COPY t, line 60000, column a: "x"' },
  });
  expect(await database.rows(table)).toEqual([]);
});

test('a load needs little more memory than the rows it leaves', async () => {
  const database = useDatabase(16 * 2 ** 20);
  const table = await database.create(['int4', 'text']);
  const piece = bytes(`1\t${'x'.repeat(100)}\n`.repeat(10_000));
  expect(await database.copy(table, Array(30).fill(piece))).toBe(300_000);
});

test('an abort frees everything, once the running jobs have ended', async () => {
  const database = useDatabase();
  const table = await database.create(['int4']);
  const empty = database.budget.usedBytes;
  function* interrupted() {
    yield bytes('1\n'.repeat(300_000));
    throw new Error('the client has gone');
  }
  await expect(database.copy(table, interrupted())).rejects.toThrow('the client has gone');
  await expect.poll(() => database.budget.usedBytes, { timeout: 30_000 }).toBe(empty);
  expect(await database.rows(table)).toEqual([]);
});
