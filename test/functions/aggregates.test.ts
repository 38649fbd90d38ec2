import { expect, test } from 'vitest';
import { declarationOf, read, show } from './cases.ts';

function stateOf(declared, rows) {
  const valuesOf = (row) =>
    [row].flat().map((text, index) => read(declared.parameters[index], text));
  return rows.reduce((state, row) => declared.update(state, valuesOf(row)), declared.start());
}

test.each([
  ['sum(int4)', ['2147483647', '1', null], '2147483648'],
  ['sum(int8)', ['9223372036854775807', '1'], '9223372036854775808'],
  ['sum(numeric)', ['1.5', '2.25'], '3.75'],
  ['sum(float4)', ['16777216', '1'], '1.6777216e+07'],
  ['sum(int4)', [null], null],
  ['avg(int4)', ['1', '2', null, '2'], '1.6666666666666667'],
  ['avg(numeric)', ['1', 'Infinity'], 'Infinity'],
  ['avg(float8)', ['1', '2'], '1.5'],
  ['max(float8)', ['1', 'NaN', 'Infinity'], 'NaN'],
  ['min(text)', ['😀', '￮'], '￮'],
  ['bool_and(bool)', ['t', null, 'f'], 'f'],
  ['bit_xor(int8)', ['5', '3', '-1'], '-7'],
  ['stddev(int4)', ['1', '2', '4'], '1.5275252316519467'],
  ['var_pop(numeric)', ['1.5', '1.5'], '0'],
  ['var_samp(numeric)', ['1'], null],
  ['var_pop(float8)', ['1', '3', '5', '7'], '5'],
  ['var_pop(float8)', ['1', 'Infinity'], 'NaN'],
  [
    'regr_slope(float8,float8)',
    [
      ['3', '1'],
      ['7', '3'],
      [null, '9'],
    ],
    '2',
  ],
  [
    'corr(float8,float8)',
    [
      ['1', '2'],
      ['5', '2'],
    ],
    null,
  ],
  [
    'string_agg(text,text)',
    [
      ['a', '-'],
      [null, '+'],
      ['b', '/'],
      ['c', null],
    ],
    'a/bc',
  ],
])('%s of %j, however the rows are split between threads', (id, rows, expected) => {
  const declared = declarationOf(id);
  const finish = (state) => show(declared.result, declared.finish(state));
  expect(finish(stateOf(declared, rows))).toBe(expected);
  for (let split = 0; declared.merge && split <= rows.length; split++) {
    const sent = structuredClone(stateOf(declared, rows.slice(split)));
    expect(finish(declared.merge(stateOf(declared, rows.slice(0, split)), sent))).toBe(expected);
  }
});

test('count of a column skips NULLs, and count of rows does not', () => {
  const count = (id, rows) => {
    const { start, update, finish } = declarationOf(id);
    return finish(rows.reduce(update, start()));
  };
  expect(count('count(any)', [[1], [null], [false]])).toBe(2n);
  expect(count('count()', [[], []])).toBe(2n);
});
