import { expect, test } from 'vitest';
import { builtInFunctions } from '../../src/functions/registry.ts';

const repeated = (keys) => keys.filter((key, index) => keys.indexOf(key) !== index);

test('no two functions have one identifier', () => {
  expect(repeated(builtInFunctions.map(({ id }) => id))).toEqual([]);
});

test('no operator is declared twice for the same types', () => {
  const signatures = builtInFunctions
    .filter(({ operator }) => operator)
    .map(({ operator, parameters }) => `${operator} ${parameters.map(({ name }) => name)}`);
  expect(repeated(signatures)).toEqual([]);
});
