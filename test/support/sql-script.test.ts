import { expect, test } from 'vitest';
import { useServer } from './server.ts';
import { parseScript, runScript } from './sql-script.ts';

const server = useServer();

test('a script is cut into statements with their results', () => {
  expect(parseScript('-- note;\nSELECT 1,\n  2;\n--> 1|2\n\nSELECT 3;\n')).toEqual([
    { line: 2, sql: 'SELECT 1,\n  2;', expected: ['1|2'] },
    { line: 6, sql: 'SELECT 3;', expected: [] },
  ]);
  expect(() => parseScript('SELECT 1\n--> 1')).toThrow('line 2');
  expect(() => parseScript('SELECT 1')).toThrow('semicolon');
});

test.each([
  ['VALUES (1), (2);\n--> 2\n--> 1', 0],
  ['VALUES (1), (2) ORDER BY 1;\n--> 2\n--> 1', 1],
  ['VALUES (1), (1);\n--> 1', 1],
  ['SELECT 1;\n--> (no rows)', 1],
  ['SELECT 1;\n--> ERROR 22012', 1],
  ['SELECT 1 / 0;', 1],
  ['SELECT 1 / 0;\n--> ERROR 22012 by zero', 0],
  ['SELECT 1 / 0;\n--> ERROR 22012 by one', 1],
  ['SELECT 1 / 0;\n--> ERROR 22003', 1],
])('%j has %i differences', async (script, count) => {
  expect(await runScript(await server.connect(), parseScript(script))).toHaveLength(count);
});
