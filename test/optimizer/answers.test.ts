import { describe, expect, test } from 'vitest';
import { Random } from '../../bench/data/random.ts';
import { optimize } from '../../src/optimizer/optimize.ts';
import { MODEL_M_RULES } from '../../src/optimizer/model-m/rules.ts';
import { INTRA_OPERATOR_RULES } from '../../src/optimizer/topaz/topaz.ts';
import { ModelDatabase } from './rewrite/support/database.ts';
import { QueryGenerator, RANDOM_QUERY_SCHEMA } from './rewrite/support/random-query.ts';
import { lowerQuery } from './support/lower-plan.ts';
import { checkPlan } from './support/plan-contract.ts';
import { Planner } from './support/planner.ts';

const QUERIES_PER_SEED = 30;
const RULE_NAMES = [...MODEL_M_RULES, ...INTRA_OPERATOR_RULES].map(({ name }) => name);
const database = new ModelDatabase(RANDOM_QUERY_SCHEMA);

/** Statistics that have nothing to do with the rows, so that plans of every kind are chosen. */
function randomEnvironment(random: Random) {
  const planner = new Planner();
  for (const name of ['r', 's', 'e']) {
    const rows = 10 ** random.between(0, 7);
    const values = () => Math.min(rows, 10 ** random.between(0, 7));
    planner.addIntegers(name, rows, { a: values(), b: values(), c: values() });
  }
  const disabled = [...RULE_NAMES, 'decorrelate', 'push-predicates'];
  return planner.environment({
    workers: random.between(1, 8),
    maxDop: random.pick([0, 1, 2, 8, 8, 8]),
    forceParallel: random.chance(0.3),
    costModel: random.pick(['quasi_parallel', 'sequential']),
    topazPhases: random.pick([1, 2, 3, 4, 4]),
    hashJoins: random.chance(0.8),
    parprune: random.chance(0.7),
    disabledRules: new Set(disabled.filter(() => random.chance(0.08))),
  });
}

/** Joins of all kinds, with conditions on any earlier relations, also of groupings. */
function randomJoins(random: Random): string {
  const column = (relations) => `t${random.between(0, relations - 1)}.${random.pick([...'abc'])}`;
  const relation = () =>
    random.pick([
      ...'rrsss',
      '(SELECT a, b, count(*)::int AS c FROM r GROUP BY a, b)',
      '(SELECT a, min(b) AS b, max(c) AS c FROM s GROUP BY a)',
    ]);
  const term = (index) => {
    const operator = random.pick(['=', '=', '=', '=', '<=', 'IS NOT DISTINCT FROM']);
    const other = random.chance(0.1) ? `${column(index)} + ${column(index)}` : column(index);
    return `t${index}.${random.pick([...'abc'])} ${operator} ${other}`;
  };
  const count = random.between(3, 6);
  let from = `${relation()} t0`;
  for (let index = 1; index < count; index++) {
    const kind = random.pick(['', '', '', 'LEFT', 'LEFT', 'RIGHT']);
    const condition = random.chance(0.2) ? `${term(index)} AND ${term(index)}` : term(index);
    from += ` ${kind} JOIN ${relation()} t${index} ON ${random.chance(0.05) || condition}`;
  }
  const exists = `EXISTS (SELECT FROM ${relation()} t${count} WHERE ${term(count)})`;
  const where = random.pick(['true', exists, `NOT ${exists}`, `${exists} OR t1.a IS NULL`]);
  const keys = `${column(count)}, ${column(count)}`;
  return random.chance(0.5)
    ? `SELECT ${keys} FROM ${from} WHERE ${where}`
    : `SELECT ${keys}, count(*) FROM ${from} WHERE ${where} GROUP BY 1, 2`;
}

function expectSameAnswer(sql: string, random: Random): void {
  const query = database.bind(sql);
  const environment = randomEnvironment(random);
  const planned = optimize(query, environment);
  expect(() => checkPlan(planned, environment.options), sql).not.toThrow();
  const answerOf = (logical) => database.run(logical).map(String).sort();
  expect(answerOf(lowerQuery(planned)), sql).toEqual(answerOf(database.rewrite(query)));
}

describe('a plan means what its query does, whatever the statistics and settings', () => {
  test.each([1, 2, 3])('nested subqueries, seed %i', (seed) => {
    const generator = new QueryGenerator(seed);
    const random = new Random(seed, 'subqueries');
    for (let index = 0; index < QUERIES_PER_SEED; index++) {
      expectSameAnswer(generator.query(), random);
    }
  });

  test.each([1, 2, 3])('many joins, seed %i', (seed) => {
    const random = new Random(seed, 'joins');
    for (let index = 0; index < QUERIES_PER_SEED; index++) {
      expectSameAnswer(randomJoins(random), random);
    }
  });
});
