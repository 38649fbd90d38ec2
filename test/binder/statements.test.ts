import { expect, test } from 'vitest';
import { binderFor } from './support.ts';

const { bind, errorOf, catalog } = binderFor(`
  create table t (a int default /* one */ 1 + (2) not null, b text default 'é,', c int);
  create view v as select a from t -- why
`);
const [table, view] = catalog.relations.values();

test('defaults and views are stored as their own text, with what its names meant', () => {
  expect(table.columns.map((column) => column.default?.text)).toEqual([
    'SELECT 1 + (2)',
    "SELECT 'é,'",
    undefined,
  ]);
  expect(view.query).toMatchObject({
    text: 'select a from t',
    relations: [
      {
        location: 14,
        oid: table.oid,
        columns: [{ name: 'a' }, { name: 'b' }, { name: 'c' }],
        usedColumns: [1],
      },
    ],
    literals: [],
  });
});

test('a cascading drop says what else goes', () => {
  const { notices, catalog: after } = bind('drop table t cascade');
  expect(notices.map(({ message }) => message)).toEqual(['drop cascades to view v']);
  expect(after.relations.size).toBe(0);
});

test('only a CTE that is read twice, or asks for it, is shared', () => {
  const sharedBy = (sql) => bind(sql).query.shared.length;
  expect(sharedBy('with c as (table t) table c')).toBe(0);
  expect(sharedBy('with c as (table t) select from c, c d')).toBe(1);
  expect(sharedBy('with c as not materialized (table t) select from c, c d')).toBe(0);
  expect(sharedBy('with c as materialized (table t) table c')).toBe(1);
});

test('a long IN list of constants is one expression', () => {
  const values = Array.from({ length: 100_000 }, (_, index) => index);
  const { plan } = bind(`select * from t where a in (${values.join()})`).query;
  expect(plan.predicate.kind).toBe('in-list');
  expect(plan.predicate.values.join()).toBe(values.join());
});

test('COPY FROM gets its positions, the other defaults and its options', () => {
  expect(bind("copy t (c, b) from stdin (format csv, quote '''', force_null (b))")).toMatchObject({
    positions: [2, 1],
    defaults: [{ position: 0 }],
    options: { format: 'csv', delimiter: ',', escape: "'", nullText: '', forceNull: [1] },
  });
});

test.each([
  ["from stdin (delimiter 'ab')", '0A000'],
  ["from stdin (delimiter 'a')", '22023'],
  ["from stdin (quote '|')", '0A000'],
  ["from stdin (format csv, quote ',')", '22023'],
  ['from stdin (format csv, format csv)', '42601'],
  ['from stdin (format csv, force_quote *)', '0A000'],
  ['from stdin (format other)', '22023'],
  ['from stdin (header maybe)', '42601'],
  ['from stdin (on_error ignore)', '42601'],
  ['to stdout (header match)', '0A000'],
  ['(a) to stdout (format csv, force_quote (b))', '42P10'],
  ['(z) to stdout', '42703'],
])('COPY t %s fails with %s', (rest, code) => {
  expect(errorOf(`copy t ${rest}`).code).toBe(code);
});

test('ANALYZE turns on the timing and summary of EXPLAIN', () => {
  expect(bind('explain select 1').options).toMatchObject({ timing: false, summary: false });
  expect(bind('explain (analyze, timing off) select 1').options).toMatchObject({
    timing: false,
    summary: true,
  });
  expect(errorOf('explain (timing) select 1').code).toBe('22023');
});
