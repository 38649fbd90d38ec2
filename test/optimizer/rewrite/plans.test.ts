/**
 * Each file in `plans/` is cases parted by blank lines: comments, a query, `----`, the rules that
 * fired, and the plan. `vitest --update` writes the last two anew.
 */
import { readdirSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { EXPRESSION_RULES, QUERY_RULES } from '../../../src/optimizer/rewrite/rules.ts';
import { ModelDatabase } from './support/database.ts';
import { printQuery } from './support/print-plan.ts';

const database = new ModelDatabase(`
  CREATE TABLE t (k int, a int NOT NULL, b int, day date, label varchar(10));
  CREATE TABLE s (k int, x int NOT NULL, y int);
  CREATE TABLE u (k int, z int NOT NULL);
  CREATE TABLE large (k int, a int, b int);
`);
const PARAMETERS = [7, null];

const folder = fileURLToPath(new URL('plans/', import.meta.url));
const files = readdirSync(folder);

function queriesIn(file): string[] {
  const cases = readFileSync(folder + file, 'utf8')
    .trim()
    .split('\n\n');
  return cases.map((text) => text.split('\n----')[0]);
}

function rewrite(sql) {
  const fired = new Set();
  const onRuleFired = (name) => fired.add(name);
  const statistics = () => ({ rowCount: sql.includes('large') ? 1e6 : 10 });
  const options = { parameters: PARAMETERS, statistics, onRuleFired };
  const query = database.rewrite(database.bind(sql), options);
  return { fired: [...fired], lines: printQuery(query) };
}

test.each(files)('%s', async (file) => {
  const cases = queriesIn(file).map((sql) => {
    const { fired, lines } = rewrite(sql);
    return [sql, '----', `rules: ${fired.join(' ')}`, ...lines].join('\n');
  });
  await expect(`${cases.join('\n\n')}\n`).toMatchFileSnapshot(folder + file);
});

test('every rule fires in some case', () => {
  const fired = new Set(files.flatMap(queriesIn).flatMap((sql) => rewrite(sql).fired));
  const names = [...EXPRESSION_RULES, ...QUERY_RULES].map(({ name }) => name);
  expect(names.filter((name) => !fired.has(name))).toEqual([]);
});

test('a rule that is switched off does not fire, unless later stages rely on it', () => {
  const query = database.bind('SELECT a FROM t WHERE EXISTS (SELECT FROM s WHERE s.k = t.k)');
  const disabledRules = new Set(['decorrelate', 'subqueries-to-joins']);
  const lines = printQuery(database.rewrite(query, { disabledRules }));
  expect(lines[0]).toBe('dependent semi join');
});
