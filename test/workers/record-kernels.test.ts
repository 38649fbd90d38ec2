import fc from 'fast-check';
import { afterAll, expect, onTestFinished, test, vi } from 'vitest';
import { fieldAt } from '../../src/binder/types/composite-fields.ts';
import { domainViolation } from '../../src/functions/domains.ts';
import { Arena, MemoryBudget } from '../../src/memory/arena.ts';
import { Workspace } from '../../src/memory/workspace.ts';
import { call, constant, isNull } from '../../src/plan/expression-builders.ts';
import { ColumnFactory } from '../../src/plan/expression.ts';
import { DEFAULT_FORMAT } from '../../src/types/definition.ts';
import { findTypeByName } from '../../src/types/registry.ts';
import { INTEGER, plainType, TEXT } from '../../src/types/sql-type.ts';
import { createBatch } from '../../src/vectors/batch.ts';
import { valueReader, vectorOf } from '../../src/vectors/values.ts';
import { Projector } from '../../src/workers/expressions/projector.ts';
import { ScalarExpression } from '../../src/workers/expressions/scalar.ts';

const VALUES = {
  text: ['', 'a', 'é'.repeat(100)],
  bool: [true, false],
  int4: [0, -1, 2 ** 31 - 1],
  int8: [0n, -1n, 2n ** 40n],
  float8: [-0, NaN, 1.5],
  interval: [{ months: 1, days: -2, microseconds: 3n }],
};

const workspace = new Workspace(Arena.create(new MemoryBudget()));
afterAll(() => workspace.dispose());

/** Gives the results, and whether scalar code had a part in them. */
function project(expression, column, values) {
  const scalarCalls = vi.spyOn(ScalarExpression.prototype, 'project');
  onTestFinished(() => scalarCalls.mockRestore());
  const batch = createBatch([vectorOf(values, column.type, workspace.region)], values.length);
  const runtime = { workspace, context: DEFAULT_FORMAT, parameters: [], kernels: true };
  const [vector] = new Projector([expression], [column], runtime).project(batch).vectors;
  const results = [...values.keys()].map(valueReader(vector, expression.type));
  return { results, isScalar: scalarCalls.mock.calls.length > 0 };
}

// Some numbers take two bytes, as after many dropped fields.
const fields = Object.keys(VALUES).map((name, at) => ({
  name,
  number: 1 + 40 * at,
  type: plainType(findTypeByName(name)),
}));
const shape = { kind: 'composite', name: 'c', displayName: 'c', arrayOid: 20001, fields };
const record = fc
  .tuple(
    ...Object.values(VALUES).map((values) => fc.option(fc.constantFrom(...values), { freq: 3 })),
  )
  .map((values) => ({ fields, values }));
const records = fc.sample(fc.option(record), { seed: 1, numRuns: 300 });

test.each(Object.keys(VALUES).map((name, at) => [name, at]))(
  'a kernel reads a field of %s',
  (_, at) => {
    const column = new ColumnFactory().create('', { oid: 20000, modifier: -1, shape });
    expect(project(fieldAt(column, at), column, records)).toEqual({
      results: records.map((each) => each?.values[at] ?? null),
      isScalar: false,
    });
  },
);

test("a domain's check leaves the kernel only to fail", () => {
  const column = new ColumnFactory().create('', INTEGER);
  const violation = call(domainViolation, [column, constant('public', TEXT), constant(null, TEXT)]);
  const operands = [isNull(column), { ...violation, type: INTEGER }, column];
  const checked = { kind: 'case', type: INTEGER, operands };
  const values = Array.from({ length: 300 }, (_, index) => index);
  expect(project(checked, column, values)).toEqual({ results: values, isScalar: false });
  expect(() => project(checked, column, [...values, null])).toThrow('does not allow null');
});
