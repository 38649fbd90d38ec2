import { beforeAll, expect, test } from 'vitest';
import { loadParser, parserRecovery, parseStatements } from '../../src/parser/parse.ts';

beforeAll(loadParser);

function errorOf(sql) {
  try {
    parseStatements(sql);
  } catch (error) {
    return error;
  }
  throw new Error('expected an error');
}

test('statements come with their own text and its place in bytes', () => {
  expect(parseStatements("select 'é'; select 2")).toMatchObject([
    { text: "select 'é'", location: 0 },
    { text: 'select 2', location: 13 },
  ]);
});

test.each(['', ' ; ', '-- nothing'])('%j has no statements', (sql) => {
  expect(parseStatements(sql)).toEqual([]);
});

test('a syntax error is located in bytes', () => {
  expect(errorOf("select '😀é' )")).toMatchObject({ code: '42601', fields: { location: 16 } });
  expect(errorOf('selec 1').fields.location).toBe(0);
});

test.each([
  ['select 1::float(99)', '22023'],
  ["select E'\\u12'", '22025'],
  ["select U&'\\12'", '42601'],
  ['select 1\0', '22021'],
  ['select 1_000', '42601'],
  ['select 0b1', '42601'],
])('%j fails with %s', (sql, code) => {
  expect(errorOf(sql).code).toBe(code);
});

test('what only looks like a newer number is accepted', () => {
  expect(parseStatements("select '0x1F', t1_2 -- 1_000")).toHaveLength(1);
});

test('the parser recovers from any number of stack overflows', async () => {
  for (let round = 0; round < 12; round++) {
    expect(errorOf(`select 1${'+1'.repeat(50_000)}`).code).toBe('54001');
    await parserRecovery();
  }
  expect(parseStatements('select 1')).toHaveLength(1);
});
