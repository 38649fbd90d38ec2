import { deepStrictEqual } from 'node:assert';
import fc from 'fast-check';
import { to } from 'pg-copy-streams';
import { expect, onTestFinished, test } from 'vitest';
import { SCAN_BYTES } from '../../src/copy/chunk-cutter.ts';
import { copyIn, linesOf } from '../support/copy.ts';
import { connect, rowsOf, startEmptyDatabase, useServer } from '../support/server.ts';

const server = useServer();

const TEXT = 'FORMAT text';
const CSV = 'FORMAT csv';

async function clientWithTable(columns) {
  const client = await server.connect();
  await client.query(`DROP TABLE IF EXISTS t; CREATE TABLE t (${columns})`);
  return client;
}

const stored = async (client) => (await client.query({ text: 'TABLE t', rowMode: 'array' })).rows;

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
  [`NULL '', DELIMITER '|'`, '|\\N\n', [[null, 'N']]],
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
    `${CSV}, QUOTE '''', ESCAPE '\\'`,
    "'a\\'\\\\',\\\n'\\b',''\n",
    [
      ["a'\\", '\\'],
      ['\\b', ''],
    ],
  ],
  [
    `${CSV}, FORCE_NOT_NULL (a), FORCE_NULL (b)`,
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
    const client = await clientWithTable('a text, b text');
    const ending = /\r\n?|\n/.exec(data.replace('\\\n', ''))[0];
    for (let split = 0; split <= data.length; split++) {
      // The header ends just so far before the first scan that it stops at the split.
      const header = 'h'.repeat(SCAN_BYTES - split - ending.length) + ending;
      const pieces = [header + data.slice(0, split), data.slice(split)].map(bytes);
      const sql = `COPY t FROM STDIN (${options}, HEADER)`;
      expect(await copyIn(client, sql, pieces)).toBe(rows.length);
      expect(await stored(client)).toEqual(rows);
      await client.query('TRUNCATE t');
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
  [`${CSV}, HEADER match`, 'a,c\n', '22P04', 'field 2: got "c", expected "b"', 'line 1: "a,c"'],
  [`${CSV}, HEADER match`, 'a\n', '22P04', 'got 1, expected 2', 'line 1: "a"'],
])('bad data %# is reported with its place', async (options, data, code, message, place) => {
  const client = await clientWithTable('a int NOT NULL, b varchar(3)');
  const copy = copyIn(client, `COPY t FROM STDIN (${options})`, [bytes(data)]);
  await expect(copy).rejects.toMatchObject({
    code,
    message: expect.stringContaining(message),
    where: `COPY t, ${place}`,
  });
  expect(await stored(client)).toEqual([]);
});

test('what COPY TO writes, COPY FROM reads back', async () => {
  const client = await clientWithTable('a text, b text, c text');
  const unit = fc.constantFrom(...'a\\N.",\t\n\r|\'é\b', 'a longer stretch of plain text');
  const field = fc.option(fc.string({ unit, maxLength: 4 }));
  const options = fc.constantFrom(
    TEXT,
    CSV,
    `DELIMITER '|', NULL 'nil', HEADER`,
    `${CSV}, QUOTE '''', ESCAPE '\\', NULL 'N', HEADER`,
  );
  const rowsOfWidth = (width) =>
    fc.array(fc.array(field, { minLength: width, maxLength: width }), { minLength: 1 });
  const data = fc.integer({ min: 1, max: 3 }).chain(rowsOfWidth);
  const literal = (value) => (value === null ? 'NULL' : client.escapeLiteral(value));
  const property = fc.asyncProperty(options, data, async (options, rows) => {
    const columns = ['a', 'b', 'c'].slice(0, rows[0].length);
    const values = rows.map((row) => `(${row.map(literal)})`);
    const lines = client.query(to(`COPY (VALUES ${values}) TO STDOUT (${options})`));
    await copyIn(client, `COPY t (${columns}) FROM STDIN (${options})`, await lines.toArray());
    const read = (await stored(client)).map((row) => row.slice(0, columns.length));
    await client.query('TRUNCATE t');
    deepStrictEqual(read, rows);
  });
  await fc.assert(property, { seed: 4, numRuns: 150 });
});

test('a large load keeps its order, and fills the other columns', async () => {
  const client = await clientWithTable('a char(4), b int DEFAULT 7, c text, d int, e serial');
  const data = linesOf(140_000, (number) => `${number}\t${number % 100}`);
  expect(await copyIn(client, 'COPY t (d, a) FROM STDIN', data)).toBe(140_000);
  const asExpected = 'a::int = d % 100 AND octet_length(a) = 4 AND b = 7 AND c IS NULL AND e = d';
  expect(await rowsOf(client, `SELECT count(*) FROM t WHERE ${asExpected}`)).toEqual(['140000']);
  await client.query('SET max_parallel_workers_per_gather = 0');
  expect(await rowsOf(client, 'SELECT d FROM t OFFSET 135000 LIMIT 1')).toEqual(['135001']);
});

test('a line may be longer than a chunk', async () => {
  const client = await clientWithTable('a text');
  await copyIn(client, 'COPY t FROM STDIN', `a\n${'x'.repeat(9_000_000)}\nbb`);
  expect(await rowsOf(client, 'SELECT length(a) FROM t ORDER BY 1')).toEqual(['1', '2', '9000000']);
});

test('the first bad row wins, whichever job ends first', async () => {
  const client = await clientWithTable('a int');
  const data = linesOf(150_000, (number) => (number % 60_000 === 0 ? 'x' : 1));
  await expect(copyIn(client, 'COPY t FROM STDIN', `${data}\r`)).rejects.toMatchObject({
    where: 'COPY t, line 60000, column a: "x"',
  });
  expect(await stored(client)).toEqual([]);
});

test('a load needs little more memory than it leaves, and a failed one keeps none', async () => {
  const small = await startEmptyDatabase({ memoryLimit: '32MB' });
  onTestFinished(() => small.close());
  const client = await connect(small.url);
  await client.query('CREATE TABLE t (a int, b text)');
  const distinct = linesOf(60_000, (number) => `1\t${String(number).padEnd(100)}`);
  for (let attempt = 0; attempt < 8; attempt++) {
    const copy = copyIn(client, 'COPY t FROM STDIN', [distinct, 'x\tx\n']);
    await expect(copy).rejects.toMatchObject({ code: '22P02' });
  }
  const repeated = Array(40).fill(`1\t${'x'.repeat(100)}\n`.repeat(10_000));
  expect(await copyIn(client, 'COPY t FROM STDIN', repeated)).toBe(400_000);
});
