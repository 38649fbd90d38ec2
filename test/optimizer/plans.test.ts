/**
 * Each file in `plans/` is cases parted by blank lines: comments, an optional line of options, a
 * query, `----`, and its plan on TPC-H at scale factor 1. `vitest --update` writes the plans anew.
 */
import { readdirSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { describe, expect, test } from 'vitest';
import { MODEL_M_RULES } from '../../src/optimizer/model-m/rules.ts';
import { INTRA_OPERATOR_RULES } from '../../src/optimizer/topaz/topaz.ts';
import { operatorsOf } from './support/plan-contract.ts';
import { TPCH_QUERIES, warehouse } from './support/warehouse.ts';

const planner = warehouse();
const folder = fileURLToPath(new URL('plans/', import.meta.url));
const files = readdirSync(folder);

function casesIn(file) {
  const cases = readFileSync(folder + file, 'utf8')
    .trim()
    .split('\n\n');
  return cases.map((text) => {
    const [sql] = text.split('\n----');
    return { sql, options: JSON.parse(/^-- options: (.*)$/m.exec(sql)?.[1] ?? '{}') };
  });
}

test.each(files)('%s', async (file) => {
  const cases = casesIn(file).map(
    ({ sql, options }) => `${sql}\n----\n${planner.explain(sql, options)}`,
  );
  await expect(`${cases.join('\n\n')}\n`).toMatchFileSnapshot(folder + file);
});

function applicationsOver(cases) {
  const applications = new Map();
  for (const { sql, options } of cases) planner.plan(sql, options, applications);
  return applications;
}

test('every rule applies in some case', () => {
  const applied = applicationsOver(files.flatMap(casesIn));
  const rules = [...MODEL_M_RULES, ...INTRA_OPERATOR_RULES];
  expect(rules.filter(({ name }) => !applied.has(name))).toEqual([]);
});

test('a trivial statement skips both searches', () => {
  const cases = ['SELECT 1', 'SELECT n_name FROM nation WHERE n_nationkey = $1 ORDER BY 1 LIMIT 3'];
  expect(applicationsOver(cases.map((sql) => ({ sql }))).size).toBe(0);
});

describe('TPC-H', () => {
  const exchangesOf = ({ plan, shared }) =>
    [plan, ...shared.map((block) => block.plan)].flatMap(operatorsOf).filter(({ river }) => river);

  test.each(TPCH_QUERIES)('$name is parallel exactly when it may be', ({ sql }) => {
    const highestDop = (options) => {
      const query = planner.plan(sql, options);
      return Math.max(0, ...exchangesOf(query).map(({ dop }) => dop));
    };
    expect(highestDop({ workers: 2, maxDop: 8 })).toBe(2);
    expect(highestDop({ workers: 8, maxDop: 3 })).toBe(3);
    expect(highestDop({ workers: 1, forceParallel: true })).toBe(2);
    expect(highestDop({ workers: 1 })).toBe(0);
    expect(highestDop({ maxDop: 0, forceParallel: true })).toBe(0);
  });

  test('no subquery runs for each row, and only single rows are joined without keys', () => {
    const operators = TPCH_QUERIES.flatMap(({ sql }) => operatorsOf(planner.plan(sql).plan));
    expect(operators.filter(({ kind }) => kind === 'dependent-join')).toEqual([]);
    const loops = operators.filter(({ kind, keys }) => kind === 'hash-join' && keys.length === 0);
    expect(loops.map(({ build }) => build.estimate.rows)).toEqual([1, 1]);
  });

  test('indexes change only the plans that join a few rows to a table', () => {
    const differs = ({ sql }) =>
      planner.explain(sql, { withIndexes: true }) !== planner.explain(sql);
    expect(TPCH_QUERIES.filter(differs).map(({ name }) => name)).toEqual(['Q15', 'Q18']);
  });

  test('each phase of TOPAZ changes some plan', () => {
    const plansAfter = (options) => TPCH_QUERIES.map(({ sql }) => planner.explain(sql, options));
    const phases = [1, 2, 3, 4].map((topazPhases) => plansAfter({ topazPhases }).join());
    expect(new Set([plansAfter({ maxDop: 0 }).join(), ...phases]).size).toBe(5);
  });

  test('ParPrune spares rule applications', () => {
    const count = (parprune) => {
      const applications = applicationsOver(
        TPCH_QUERIES.map(({ sql }) => ({ sql, options: { parprune } })),
      );
      return INTRA_OPERATOR_RULES.reduce((sum, { name }) => sum + (applications.get(name) ?? 0), 0);
    };
    expect(count(true)).toBeLessThan(count(false));
  });
});
