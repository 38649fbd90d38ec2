import { expect, test } from 'vitest';
import { drawSubstitutions } from '../../bench/tpch/substitutions.ts';

const draws = Array.from({ length: 1000 }, (_, seed) => drawSubstitutions(1, seed));

test('a seed gives the same parameters every time', () => {
  expect(drawSubstitutions(1, 7)).toEqual(draws[7]);
  expect(draws[8]).not.toEqual(draws[7]);
});

test.each([
  ['q1', 'days', 60, 120],
  ['q3', 'day', '1995-03-01', '1995-03-31'],
  ['q4', 'start', '1993-01-01', '1997-10-01'],
  ['q5', 'start', '1993-01-01', '1997-01-01'],
  ['q6', 'discount', 0.02, 0.09],
  ['q10', 'start', '1993-02-01', '1995-01-01'],
  ['q14', 'start', '1993-01-01', '1997-12-01'],
  ['q15', 'start', '1993-01-01', '1997-10-01'],
  ['q18', 'quantity', 312, 315],
])('%s draws %s from %s to %s', (query, parameter, least, most) => {
  const values = draws.map((draw) => draw[query][parameter]).sort((a, b) => (a < b ? -1 : 1));
  expect([values[0], values.at(-1)]).toEqual([least, most]);
});

test('lists repeat no value', () => {
  for (const { q7, q12, q16, q22 } of draws) {
    const lists = [q7.nations, q12.modes, q16.sizes, q22.countryCodes];
    expect(lists.map((list) => new Set(list).size)).toEqual([2, 2, 8, 7]);
  }
});

test('the fraction of Q11 follows the scale', () => {
  const fractions = [0.01, 1, 10].map((scale) => Number(drawSubstitutions(scale, 1).q11.fraction));
  expect(fractions).toEqual([0.01, 0.0001, 0.00001]);
});
