/** The fallback for every correlated subquery: the right plan, run for each left row. */
import { required } from '../../errors/invariant.ts';
import { Workspace } from '../../memory/workspace.ts';
import type { Column, Expression } from '../../plan/expression.ts';
import { isNull, isTrue } from '../../plan/expression-builders.ts';
import type { DependentJoin } from '../../plan/physical.ts';
import { BOOLEAN } from '../../types/sql-type.ts';
import type { Value } from '../../types/value.ts';
import { type Batch, createBatch, rowAt, withVectors } from '../../vectors/batch.ts';
import { constantVector, valueReader } from '../../vectors/values.ts';
import { createVector, sliceVector, type Vector } from '../../vectors/vector.ts';
import { Predicate } from '../expressions/predicate.ts';
import type { Runtime } from '../runtime.ts';
import { PAUSE, picker, type Resumable, type Stream, transform } from '../stream.ts';
import { nullVectors, tooManyRows } from './join-types.ts';
import { SubplanCache } from './subplan-cache.ts';

/** One left row, and the run of the right plan for it. */
interface Round {
  readonly left: readonly Vector[];
  readonly matches: Stream;
  readonly runtime: Runtime;
}

export function* dependentJoin(join: DependentJoin, runtime: Runtime): Stream {
  const joinRow = rowJoiner(join, runtime);
  const needsOneRow = (join.type === 'semi' || join.type === 'anti') && isTrue(join.condition);
  const cache = new SubplanCache(join.right, join.left.columns, needsOneRow, runtime.workspace);
  const workspace = new Workspace(runtime.workspace.arena);
  try {
    for (const batch of runtime.open(join.left, runtime)) {
      for (let index = 0; index < batch.count; index++) {
        const left = batch.vectors.map((vector) => repeated(vector, rowAt(batch, index)));
        const outerValue = binding(join.left.columns, left, runtime);
        const inner = { ...runtime, workspace, outerValue, privateTables: new Map() };
        const matches = keep(cache.rows(inner), join.condition, join.right.columns, inner);
        yield* joinRow({ left, matches, runtime: inner });
        workspace.dispose();
        yield PAUSE;
      }
      yield PAUSE;
    }
  } finally {
    workspace.dispose();
  }
}

function repeated(vector: Vector, row: number): Vector {
  return createVector({ ...sliceVector(vector, row), stride: 0, nullStride: 0 });
}

function binding(columns: readonly Column[], vectors: readonly Vector[], outer: Runtime) {
  return (column: Column): Value => {
    const position = columns.findIndex(({ id }) => id === column.id);
    return position < 0 ? outer.outerValue(column) : valueReader(vectors[position], column.type)(0);
  };
}

function keep(
  rows: Stream,
  test: Expression,
  columns: readonly Column[],
  runtime: Runtime,
): Stream {
  if (isTrue(test)) return rows;
  const predicate = new Predicate(test, columns, runtime);
  return transform(rows, (batch) => predicate.select(batch));
}

function rowJoiner(join: DependentJoin, runtime: Runtime): (round: Round) => Stream {
  const { type, left, right } = join;
  if (type === 'semi' || type === 'anti') {
    const output = picker(left.columns, join.columns);
    return function* (round) {
      if ((yield* hasRows(round.matches)) === (type === 'semi')) {
        yield output(createBatch(round.left, 1));
      }
    };
  }
  if (type === 'mark') {
    const { column, test } = required(join.mark, 'mark');
    const output = picker([...left.columns, column], join.columns);
    return function* (round) {
      const mark = yield* anyHolds(round, test, right.columns);
      const vector = constantVector(mark, BOOLEAN, round.runtime.workspace.region);
      yield output(createBatch([...round.left, vector], 1));
    };
  }
  const output = picker([...left.columns, ...right.columns], join.columns);
  const nulls = nullVectors(right.columns, runtime);
  return function* (round) {
    let count = 0;
    for (const batch of round.matches) {
      count += batch.count;
      if (type === 'single' && count > 1) throw tooManyRows();
      yield output(withVectors(batch, [...round.left, ...batch.vectors]));
    }
    if (count === 0 && type !== 'inner') yield output(createBatch([...round.left, ...nulls], 1));
  };
}

function* hasRows(rows: Iterable<Batch>): Resumable<boolean> {
  for (const batch of rows) {
    if (batch.count > 0) return true;
    yield PAUSE;
  }
  return false;
}

function* anyHolds(round: Round, test: Expression, columns: readonly Column[]): Resumable<Value> {
  const holds = new Predicate(test, columns, round.runtime);
  const unknown = new Predicate(isNull(test), columns, round.runtime);
  let result: Value = false;
  for (const batch of round.matches) {
    if (batch.count > 0 && holds.select(batch).count > 0) return true;
    if (batch.count > 0 && result !== null && unknown.select(batch).count > 0) result = null;
    yield PAUSE;
  }
  return result;
}
