import fc from 'fast-check';
import { afterAll, describe, expect, test, vi } from 'vitest';
import { arrayElement } from '../../src/functions/arrays/subscripts.ts';
import { findComparison, functionsNamed, quantifiedFormOf } from '../../src/functions/registry.ts';
import { Arena, MemoryBudget } from '../../src/memory/arena.ts';
import { Workspace } from '../../src/memory/workspace.ts';
import { call } from '../../src/plan/expression-builders.ts';
import { ColumnFactory } from '../../src/plan/expression.ts';
import { listOf, shapedAs } from '../../src/types/arrays/dimensions.ts';
import { DEFAULT_FORMAT } from '../../src/types/definition.ts';
import { arrayTypeOf, findTypeByName } from '../../src/types/registry.ts';
import { INTEGER, plainType } from '../../src/types/sql-type.ts';
import { createBatch } from '../../src/vectors/batch.ts';
import { valueReader, vectorOf } from '../../src/vectors/values.ts';
import { Projector } from '../../src/workers/expressions/projector.ts';
import { ScalarExpression } from '../../src/workers/expressions/scalar.ts';

const ROWS = 300;

const VALUES = {
  bool: [true, false],
  int4: [0, 1, -1, 2 ** 31 - 1],
  int8: [0n, -1n, 2n ** 40n],
  float8: [0, -0, NaN, 1.5],
  text: ['', 'a', 'ab', 'é'.repeat(100)],
  bpchar: ['a', 'a ', 'b'],
};

const arena = Arena.create(new MemoryBudget());
const workspace = new Workspace(arena);
afterAll(() => workspace.dispose());

const named = (name) => functionsNamed(name)[0];

function project(expression, columns, data, kernels) {
  const vectors = columns.map(({ type }, at) => vectorOf(data[at], type, workspace.region));
  const runtime = { workspace, context: DEFAULT_FORMAT, parameters: [], kernels };
  const batch = createBatch(vectors, data[0].length);
  const [vector] = new Projector([expression], columns, runtime).project(batch).vectors;
  return [...data[0].keys()].map(valueReader(vector, expression.type));
}

describe.each(Object.keys(VALUES))('on arrays of %s', (name) => {
  const type = plainType(findTypeByName(name));
  const factory = new ColumnFactory();
  const columns = [arrayTypeOf(type), arrayTypeOf(type), type, INTEGER].map((each) =>
    factory.create('', each),
  );
  const [left, right, value, index] = columns;

  const element = fc.option(fc.constantFrom(...VALUES[name]), { freq: 8 });
  const list = fc
    .tuple(fc.array(element, { maxLength: 11 }), fc.constantFrom(1, 1, -1))
    .map(([elements, lower]) => listOf(elements, lower));
  const square = fc.array(element, { minLength: 4, maxLength: 4 }).map((elements) =>
    shapedAs(
      [1, 0].map((lower) => ({ lower, length: 2 })),
      elements,
    ),
  );
  const subscript = fc.oneof(fc.integer({ min: -2, max: 10 }), fc.constant(-(2 ** 31)));
  const dataOf = (array) =>
    [array, array, element, subscript].map((each, seed) =>
      fc.sample(fc.option(each, { freq: 10 }), { seed, numRuns: ROWS }),
    );
  const [lists, mixed] = [dataOf(list), dataOf(fc.oneof(list, list, square))];

  test.each([
    ['cardinality', call(named('cardinality'), [left]), mixed],
    ['array_length', call(named('array_length'), [left, index]), lists],
    ['a subscript', call(arrayElement, [left, index]), mixed],
    ['= ANY', call(quantifiedFormOf(findComparison('=', type), 'any'), [value, left]), mixed],
    ['<> ALL', call(quantifiedFormOf(findComparison('<>', type), 'all'), [value, left]), mixed],
    ['@>', call(named('arraycontains'), [left, right]), mixed],
    ['<@', call(named('arraycontained'), [left, right]), mixed],
    ['&&', call(named('arrayoverlap'), [left, right]), mixed],
    ['<', call(findComparison('<', left.type), [left, right]), mixed],
    ['=', call(findComparison('=', left.type), [left, right]), mixed],
  ])('the kernel of %s agrees with the scalar function', (_, expression, data) => {
    const expected = project(expression, columns, data, false);
    const scalarCalls = vi.spyOn(ScalarExpression.prototype, 'project');
    expect(project(expression, columns, data, true)).toEqual(expected);
    expect(scalarCalls).not.toHaveBeenCalled();
    scalarCalls.mockRestore();
  });
});
