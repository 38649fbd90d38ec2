import { expect, test } from 'vitest';
import { describeType } from '../../src/types/registry.ts';
import { sqlType, TypeOid } from '../../src/types/sql-type.ts';
import { binderFor } from './support.ts';

const { bind, errorOf, catalog } = binderFor(
  'create table t (i int, v varchar(5), n numeric(6, 2), d date)',
);

test.each([
  ['v', 'v character varying(5)'],
  ['v::varchar', 'v character varying'],
  ['n + 1', '?column? numeric'],
  ["'a'", '?column? text'],
  ['1::bigint', 'int8 bigint'],
  ['max(v)', 'max text'],
  ['sum(i)', 'sum bigint'],
  ['coalesce(n, n)', 'coalesce numeric(6,2)'],
  ['coalesce(n, 0)', 'coalesce numeric'],
  ['case when true then n end', 'case numeric'],
  ['case when true then n else n end', 'n numeric(6,2)'],
  ['nullif(i, 1::bigint)', 'nullif integer'],
  ['(select v as inner_name)', 'inner_name character varying(5)'],
  ['exists (select)', 'exists boolean'],
  ["d + interval '1 day'", '?column? timestamp without time zone'],
  ['extract(year from d)', 'extract numeric'],
  ['localtimestamp(2)', 'localtimestamp timestamp(2) without time zone'],
])('the result column of %s is %s', (expression, expected) => {
  const [{ name, type }] = bind(`select ${expression} from t`).columns;
  expect(`${name} ${describeType(type)}`).toBe(expected);
});

test('a plain column keeps its origin through a subquery', () => {
  const [oid] = catalog.relations.keys();
  expect(bind('select n, -n from (select * from t) s').columns).toMatchObject([
    { tableOid: oid, columnNumber: 3 },
    { tableOid: 0, columnNumber: 0 },
  ]);
});

test.each([
  ['select $1', 'text'],
  ['select $1 order by $1', 'text'],
  ['select from t where i = $1 and v = $2 limit $3', 'integer, text, bigint'],
  ['select from t where d between $1 and $2 or n in ($3, $4)', 'date, date, numeric, numeric'],
  ['insert into t (v, d) values ($1, $2)', 'character varying, date'],
  ['insert into t (d) select $1', 'date'],
  ['select $1 union select 1', 'integer'],
  ['select $1::int + $1', 'integer'],
])('the parameters of %s are %s', (sql, expected) => {
  const names = bind(sql).parameterTypes.map((oid) => describeType(sqlType(oid)));
  expect(names.join(', ')).toBe(expected);
});

test('a declared parameter type is kept', () => {
  const { parameterTypes } = bind('select from t where i = $1 and i = $2', [TypeOid.int8, 0]);
  expect(parameterTypes).toEqual([TypeOid.int8, TypeOid.int4]);
});

test.each([
  ['select $1 is null', '42P18'],
  ['select $2::int', '42P18'],
  ['select $1 is null or $1 = 1', '42P08'],
  ['select $1 where $1 = 1', '42P08'],
  ['select $0', '42P02'],
])('%s fails with %s', (sql, code) => {
  expect(errorOf(sql).code).toBe(code);
});
