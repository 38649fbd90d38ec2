import { describe, expect, test } from 'vitest';
import { EXPRESSION_RULES, QUERY_RULES } from '../../../src/optimizer/rewrite/rules.ts';
import { inputsOf, outputColumns } from '../../../src/plan/logical-structure.ts';
import { ModelDatabase } from './support/database.ts';
import { QueryGenerator, RANDOM_QUERY_SCHEMA } from './support/random-query.ts';

const database = new ModelDatabase(RANDOM_QUERY_SCHEMA);
const RULE_NAMES = new Set([...EXPRESSION_RULES, ...QUERY_RULES].map(({ name }) => name));
const QUERIES_PER_SEED = 25;

/** Each column's identifier, once for each operator that defines it. */
function definedColumns(plan): number[] {
  const inputs = inputsOf(plan);
  const inherited = new Set(inputs.flatMap(outputColumns).map(({ id }) => id));
  const own = outputColumns(plan).map(({ id }) => id);
  return [...inputs.flatMap(definedColumns), ...own.filter((id) => !inherited.has(id))];
}

function answerOf(query, options) {
  const rewritten = database.rewrite(query, options);
  const defined = definedColumns(rewritten.plan);
  expect(new Set(defined).size).toBe(defined.length);
  expect(Math.max(...defined)).toBeLessThan(rewritten.nextColumnId);
  return database.run(rewritten).map(String).sort();
}

describe('a random query has one answer with no rule, with all, and with all but one', () => {
  test.each([1, 2, 3, 4, 5, 6])('seed %i', (seed) => {
    const generator = new QueryGenerator(seed);
    for (let index = 0; index < QUERIES_PER_SEED; index++) {
      const sql = generator.query();
      const query = database.bind(sql);
      const expected = answerOf(query, { disabledRules: RULE_NAMES });
      const fired = new Set();
      expect(answerOf(query, { onRuleFired: (name) => fired.add(name) }), sql).toEqual(expected);
      const skipped = [...fired][index % fired.size];
      const answer = answerOf(query, { disabledRules: new Set([skipped]) });
      expect(answer, `without ${skipped}: ${sql}`).toEqual(expected);
    }
  });
});
