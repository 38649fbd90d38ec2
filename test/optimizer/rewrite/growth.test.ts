import { expect, test } from 'vitest';
import { ModelDatabase } from './support/database.ts';
import { printQuery } from './support/print-plan.ts';

const database = new ModelDatabase(`
  CREATE TABLE t (k int, x int);
  INSERT INTO t VALUES (1, 1), (2, -2);
`);

/** Each level uses the one below three times, and keeps its absolute value. */
function stacked(innermost: string): string {
  let sql = innermost;
  for (let level = 0; level < 40; level++) {
    sql = `SELECT CASE WHEN x > 0 THEN x ELSE -x END AS x FROM (${sql}) level`;
  }
  return sql;
}

const list = (count, item) => Array.from({ length: count }, (_, index) => item(index));
const quotient = (index) => `(SELECT sum(${index} / u.x) FROM t u WHERE u.k = t.k)`;

test.each([
  ['a filter', `SELECT x FROM (${stacked('SELECT x FROM t')}) s WHERE x > 1`],
  ['a join', `SELECT k FROM (${stacked('SELECT x FROM t')}) s JOIN t ON k = s.x AND k > 1`],
  [
    'a filter over an outer join',
    `SELECT x FROM (${stacked('SELECT u.x FROM t LEFT JOIN t u USING (k)')}) s WHERE x > 1`,
  ],
  ['one correlated row', `SELECT k FROM t WHERE (${stacked('SELECT t.x')}) > 1`],
  [
    'a correlated scan',
    `SELECT k FROM t WHERE (${stacked('SELECT x FROM t u WHERE u.k = t.k')}) > 1`,
  ],
  [
    'subqueries that copy their outer rows',
    `SELECT k FROM t WHERE ${list(40, (index) => `${quotient(index)} <= 0`).join(' AND ')}`,
  ],
])('the plan does not grow exponentially with %s', (_name, sql) => {
  const rewritten = database.rewrite(database.bind(sql));
  expect(printQuery(rewritten).join('\n').length).toBeLessThan(200_000);
  expect(database.run(rewritten)).toEqual([[2]]);
});
