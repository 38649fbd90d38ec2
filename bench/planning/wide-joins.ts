import type { Query } from '../suite.ts';

export const WIDE_JOIN_TABLES = 60;

const numbers = Array.from({ length: WIDE_JOIN_TABLES }, (_, number) => number);

/** Of different sizes, and all too large to skip their statistics. */
export const WIDE_JOIN_DEFINITIONS = numbers.map(
  (number) =>
    `CREATE TABLE wide${number} AS SELECT n AS a, n % ${500 + number} AS b, n % 10 AS c
      FROM generate_series(1, ${1500 + ((number * 7) % 50) * 100}) n`,
);

const SHAPES: Record<string, (number: number) => string> = {
  chain: (number) => `wide${number - 1}.a = wide${number}.b`,
  star: (number) => `wide0.b + ${number} = wide${number}.a`,
  clique: (number) => `wide${number - 1}.a = wide${number}.a`,
};

export const WIDE_JOINS: readonly Query[] = Object.entries(SHAPES).map(([name, link]) => {
  const tables = numbers.map((number) => `wide${number}`).join(', ');
  const filters = numbers.filter((number) => number % 6 === 0).map((each) => `wide${each}.c < 3`);
  const terms = [...numbers.slice(1).map(link), ...filters];
  return {
    name,
    body: `SELECT count(*) FROM ${tables} WHERE ${terms.join(' AND ')}`,
    sortColumns: [],
  };
});
