import { afterEach, describe, expect, it, vi } from 'vitest';
import { Arena, MemoryBudget } from '../../src/memory/arena.ts';
import { writeWord } from '../../src/memory/heap.ts';
import { Workspace } from '../../src/memory/workspace.ts';
import { expressionKey } from '../../src/plan/expression-analysis.ts';
import { Pins } from '../../src/storage/groups/pins.ts';
import { discardSealed, sealRowGroup } from '../../src/storage/groups/row-group.ts';
import { DEFAULT_FORMAT } from '../../src/types/definition.ts';
import { createBatch, rowAt } from '../../src/vectors/batch.ts';
import { valueReader, vectorOf } from '../../src/vectors/values.ts';
import { Filter } from '../../src/workers/expressions/filter.ts';
import { Projector } from '../../src/workers/expressions/projector.ts';
import { ScalarExpression } from '../../src/workers/expressions/scalar.ts';
import { kernelFunctions, RandomExpressions, TYPE_NAMES } from './random-expressions.ts';

const ROWS = 150;
const budget = new MemoryBudget();

// Everything then lies above 2 GiB, where a signed address would go wrong. Nothing touches it.
Arena.create(budget).allocate(2.5 * 2 ** 30);

/** The columns as an operator computes them, or as a table stores them. */
function randomBatch(random, workspace) {
  const { columns } = random;
  const types = columns.map(({ type }) => type);
  let vectors = columns.map((column) =>
    vectorOf(random.valuesOf(column, ROWS), column.type, workspace.region),
  );
  if (columns.length > 0 && random.below(4) > 0) {
    const group = sealRowGroup({ arena: workspace.arena.handle, types, vectors, rowCount: ROWS });
    vectors = new Pins(workspace).vectors(group.handle, [...columns.keys()]);
    workspace.onDispose(() => discardSealed(group));
  }
  if (random.below(3) > 0) return createBatch(vectors, ROWS);
  const selection = workspace.region.allocate(4 * ROWS);
  for (let index = 0; index < ROWS / 2; index++) writeWord(selection + 4 * index, 2 * index + 1);
  return createBatch(vectors, ROWS / 2, selection);
}

const rowsOf = (batch) => Array.from({ length: batch.count }, (_, index) => rowAt(batch, index));

function outcome(compute) {
  try {
    return compute();
  } catch (error) {
    if (!error.code) throw error;
    return error.code;
  }
}

/** Tells whether the kernels did without the scalar implementations. */
function check(random, expression) {
  const arena = Arena.create(budget);
  const workspace = new Workspace(arena);
  const batch = randomBatch(random, workspace);
  const run = (kernels) => {
    const runtime = { workspace, context: DEFAULT_FORMAT, parameters: [], kernels };
    const projected = outcome(() => {
      const [vector] = new Projector([expression], random.columns, runtime).project(batch).vectors;
      return rowsOf(batch).map(valueReader(vector, expression.type));
    });
    if (expression.type.oid !== 16) return { projected };
    const filter = new Filter([expression], random.columns, runtime);
    return { projected, selected: outcome(() => rowsOf(filter.select(batch))) };
  };
  const expected = run(false);
  const scalarCalls = vi.spyOn(ScalarExpression.prototype, 'project');
  expect(run(true), expressionKey(expression)).toEqual(expected);
  const usedScalars = scalarCalls.mock.calls.some(([rows]) => rows === batch);
  scalarCalls.mockRestore();
  workspace.dispose();
  arena.dispose();
  return !usedScalars;
}

afterEach(() => vi.restoreAllMocks());

describe('kernels agree with the scalar implementations', () => {
  it.each(kernelFunctions.map((declared) => [declared.id, declared]))('for %s', (_, declared) => {
    for (let seed = 1; seed <= (declared.comparison ? 15 : 60); seed++) {
      const random = new RandomExpressions(seed * 2654435761);
      check(random, random.callOf(declared, 1));
    }
  });

  it('for nested expressions, most of which stay in a kernel', () => {
    const runs = Number(process.env.MIDAS_PROPERTY_RUNS ?? 2000);
    let inKernels = 0;
    for (let seed = 1; seed <= runs; seed++) {
      const random = new RandomExpressions(seed * 2654435761);
      const type = random.pick([...TYPE_NAMES, 'bool', 'bool', 'numeric', 'numeric']);
      if (check(random, random.of(type, 1 + random.below(3)))) inKernels++;
    }
    expect(inKernels).toBeGreaterThan(runs / 2);
  });
});
