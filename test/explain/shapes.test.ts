import { describe, expect, test } from 'vitest';
import { explain } from '../../src/explain/explain.ts';
import { operatorsOf } from '../optimizer/support/plan-contract.ts';
import { BARE_TEXT, CONTEXT, Planner } from '../optimizer/support/planner.ts';

const planner = new Planner()
  .addIntegers('big', 4_000_000, { a: 1000, b: 10 })
  .addIntegers('small', 100, { a: 100, b: 10 })
  .addTable('CREATE TABLE "Odd name" (a int, t text, "select" date, n numeric, f bool)', 0, () => ({
    sample: [],
  }));

/** The right sides are as PostgreSQL 15 prints them. */
test.each([
  ['a + 1 > -3', "((a + 1) > '-3'::integer)"],
  ['- a = 2', '((- a) = 2)'],
  ["t = 'it''s'", "(t = 'it''s'::text)"],
  ['"select" < \'2020-01-02\'', '("select" < \'2020-01-02\'::date)'],
  ['n > 1.50 OR n = 7', "((n > 1.50) OR (n = '7'::numeric))"],
  ["t IN ('', 'a b', 'q\"', 'null')", `(t = ANY ('{"","a b","q\\"","null"}'::text[]))`],
  ['t IS NOT NULL', '(t IS NOT NULL)'],
  ['NOT f', '(NOT f)'],
  ["lower(t) LIKE 'x%'", "(lower(t) ~~ 'x%'::text)"],
  ['a::text = t', '((a)::text = t)'],
  ['a::numeric = n', '((a)::numeric = n)'],
  ['coalesce(a, $1) = 1', '(COALESCE(a, $1) = 1)'],
  ['CASE WHEN f THEN a ELSE 0 END = 1', '(CASE WHEN f THEN a ELSE 0 END = 1)'],
])('prints %s', (condition, printed) => {
  expect(planner.explain(`SELECT a FROM "Odd name" WHERE ${condition}`)).toBe(
    `Seq Scan on "Odd name"\n  Filter: ${printed}`,
  );
});

test('VERBOSE names schemas, relations and outputs', () => {
  const sql =
    'SELECT b, sum(a + 1) FROM small s GROUP BY b HAVING count(*) > 1 ORDER BY 2 NULLS FIRST';
  expect(planner.explain(sql, {}, { verbose: true }).split('\n')).toEqual([
    'Sort',
    '  Output: s.b, sum((s.a + 1))',
    '  Sort Key: sum((s.a + 1)) NULLS FIRST',
    '  ->  HashAggregate',
    '        Output: s.b, sum((s.a + 1))',
    '        Group Key: s.b',
    "        Filter: (count(*) > '1'::bigint)",
    '        ->  Seq Scan on public.small s',
    '              Output: s.a, s.b',
  ]);
});

test('costs have the form that plan viewers read, however large', () => {
  const text = planner.explain('SELECT FROM big p, big q, big r, big s', {}, { costs: true });
  for (const line of text.split('\n').filter((each) => !each.includes(':'))) {
    expect(line).toMatch(/\S {2}\(cost=\d+\.\d\d\.\.\d+\.\d\d rows=\d+ width=\d+\)$/);
  }
});

describe('with a profile', () => {
  const query = planner.plan('SELECT count(*) FROM big');
  const [final, gather, partial] = operatorsOf(query.plan);
  const run = (rows, loops) => ({
    rows,
    loops,
    startupMilliseconds: loops,
    totalMilliseconds: 2 * loops,
  });
  const profile = {
    operators: new Map([
      [final.id, run(1, 1)],
      [gather.id, run(4, 1)],
      [partial.id, run(4, 4)],
    ]),
    workersLaunched: new Map([[partial.id, 3]]),
    timeline: [],
  };
  const measured = {
    context: CONTEXT,
    planningMilliseconds: 0.5,
    executionMilliseconds: 2.25,
    profile,
  };

  test('text shows averages over loops, and the workers that really ran', () => {
    expect(explain(query, { ...BARE_TEXT, summary: true }, measured)).toEqual([
      'Finalize Aggregate (actual time=1.000..2.000 rows=1 loops=1)',
      '  ->  Gather (actual time=1.000..2.000 rows=4 loops=1)',
      '        Workers Planned: 4',
      '        Workers Launched: 3',
      '        ->  Partial Aggregate (actual time=1.000..2.000 rows=1 loops=4)',
      '              ->  Parallel Seq Scan on big (never executed)',
      'Planning Time: 0.500 ms',
      'Execution Time: 2.250 ms',
    ]);
  });

  test('TIMING OFF leaves out the times', () => {
    const [first] = explain(query, { ...BARE_TEXT, timing: false }, measured);
    expect(first).toBe('Finalize Aggregate (actual rows=1 loops=1)');
  });

  test('JSON is one row with the same facts', () => {
    const rows = explain(
      query,
      { ...BARE_TEXT, format: 'json', costs: true, summary: true },
      measured,
    );
    expect(rows).toHaveLength(1);
    const scan = {
      'Node Type': 'Seq Scan',
      'Parallel Aware': true,
      'Relation Name': 'big',
      'Plan Rows': 1_000_000,
      'Actual Loops': 0,
    };
    const shares = {
      'Partial Mode': 'Partial',
      'Actual Rows': 1,
      'Actual Loops': 4,
      Plans: [scan],
    };
    const river = {
      'Node Type': 'Gather',
      'Parent Relationship': 'Outer',
      'Workers Planned': 4,
      'Workers Launched': 3,
      Plans: [shares],
    };
    expect(JSON.parse(rows[0])).toMatchObject([
      {
        Plan: {
          'Node Type': 'Aggregate',
          Strategy: 'Plain',
          'Partial Mode': 'Finalize',
          Plans: [river],
        },
        'Planning Time': 0.5,
        'Execution Time': 2.25,
      },
    ]);
  });
});

test('JSON gives a shared plan as an InitPlan, and a join its two sides', () => {
  const sql =
    'WITH x AS MATERIALIZED (SELECT a FROM small) SELECT b FROM big LEFT JOIN x USING (a)';
  const [{ Plan }] = JSON.parse(planner.explain(sql, { maxDop: 0 }, { format: 'json' }));
  expect(Plan).toMatchObject({
    'Node Type': 'Hash Join',
    'Join Type': 'Left',
    Plans: [
      { 'Parent Relationship': 'InitPlan', 'Subplan Name': 'CTE x' },
      { 'Parent Relationship': 'Outer', 'Relation Name': 'big' },
      { 'Parent Relationship': 'Inner', 'Node Type': 'Hash', Plans: [{ 'CTE Name': 'x' }] },
    ],
  });
});
