import { expect, test } from 'vitest';
import { binderFor } from './support.ts';

const { errorOf } = binderFor('create table t (amount int, label text)');

test.each([
  "select amount + ^'x' from t",
  'select amount ^+ label from t',
  'select 1 from t where ^amount + 1',
  'select amount + 1, ^amount from t group by amount + 1',
  'select 1 union select ^true',
  'select 1 from ^missing',
  "select 'é', ^missing",
  'insert into t values (^true)',
])('the error of %s points at the mark', (marked) => {
  const location = Buffer.from(marked).indexOf('^');
  expect(errorOf(marked.replace('^', '')).fields.location).toBe(location);
});

test.each([
  ['select amont from t', 'Perhaps you meant to reference the column "t.amount".'],
  ['select t.amount from t u', 'Perhaps you meant to reference the table alias "u".'],
  ['select from t, (select amount) s', 'There is a column named "amount" in table "t", but'],
])('%s gets a hint', (sql, hint) => {
  expect(errorOf(sql).fields.hint).toContain(hint);
});

test.each([
  ['(select 1 from t for share) union select 1', 'FOR SHARE'],
  ['select label collate "en_US" from t', 'collation'],
  ['select * from pg_class', 'system catalog'],
  ['create table u (a int, exclude (a with =))', 'exclusion'],
  ['create table u (a int) partition by range (a)', 'partitioning'],
  ['create table u () inherits (t)', 'inheritance'],
  ['create table u (a int check (a > 0) not enforced)', 'ENFORCED'],
  ['create table u (a int, check (a > 0) not enforced)', 'ENFORCED'],
  ['create table u (a int generated always as (1) virtual)', 'virtual'],
  ['create table u (a int) with (user_catalog_table)', 'user_catalog_table'],
  ['create view v with (security_barrier) as select 1', 'security_barrier'],
  ['create index on t using gin (label)', 'gin'],
  ['alter table t enable row level security', 'row security'],
  ['alter table t alter amount set statistics 5', 'SET STATISTICS'],
  ['copy t from stdin (format binary)', 'binary'],
  ['explain (format yaml) select 1', 'YAML'],
])('%s is refused by name', (sql, feature) => {
  expect(errorOf(sql)).toMatchObject({ code: '0A000', message: expect.stringContaining(feature) });
});
