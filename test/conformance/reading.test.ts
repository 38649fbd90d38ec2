import { expect, it } from 'vitest';
import { judge } from '../../conformance/agreement/outcome.ts';
import { readPsqlScript } from '../../conformance/corpora/psql-script.ts';
import { readLogicTest } from '../../conformance/corpora/sqllogictest.ts';

const read = (text) => readPsqlScript(text, (path) => `rows of ${path}`);

it.each([
  "SELECT ';', E'\\';', \";\"",
  'SELECT $a$ ; $$ $a$, $$;$$',
  'SELECT /* ; /* ; */ ; */ 1',
  'CREATE FUNCTION f() RETURNS int BEGIN ATOMIC SELECT CASE WHEN true THEN 1 END; END',
])('keeps %s whole', (sql) => {
  expect(read(`-- a;\n${sql};\nSELECT 2`)).toMatchObject([
    { sql, line: 2 },
    { sql: 'SELECT 2', line: 3 },
  ]);
});

it("follows psql's variables, files and inline data", () => {
  const script = String.raw`\getenv folder FOLDER
\set file :folder '/data/a'
COPY a FROM :'file';
COPY wrong FROM stdin (nonsense);
COPY b FROM stdin;
1;2
\.
\c -
SELECT 1\; SELECT 2::int;`;
  expect(read(script)).toMatchObject([
    { sql: 'COPY a FROM STDIN', input: 'rows of /data/a' },
    { sql: 'COPY wrong FROM stdin (nonsense)', input: '' },
    { sql: 'COPY b FROM stdin', input: '1;2\n' },
    { sql: 'SELECT 1; SELECT 2::int', reconnects: true },
  ]);
});

it('skips the records that are for other engines', () => {
  const records = ['onlyif mysql', 'skipif mysql', 'skipif postgresql # why', 'onlyif postgresql'];
  const text = records
    .map((head, index) => `${head}\nquery I\nSELECT ${index}\n----\n0`)
    .join('\n\n');
  expect(readLogicTest(text)).toEqual([
    { sql: 'SELECT 1', line: 9 },
    { sql: 'SELECT 3', line: 21 },
  ]);
});

it('tells the kinds of difference apart', () => {
  const rows = (row) => ({ results: [{ tag: 'SELECT 1', columns: ['a:23'], rows: [row] }] });
  const error = (code, message = '') => ({ error: code, message });
  expect(judge(rows('1'), rows('1'))).toBe('agrees');
  expect(judge(error('22012', 'one wording'), error('22012', 'another'))).toBe('agrees');
  expect(judge(rows('1'), rows('2'))).toBe('silent');
  expect(judge(rows('1'), error('XX000'))).toBe('internal');
  expect(judge(error('22012'), rows('1'))).toBe('differs');
});
