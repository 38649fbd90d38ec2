/** The operators that need no more than the batch at hand. */
import { SqlError } from '../../errors/sql-error.ts';
import type { Expression } from '../../plan/expression.ts';
import type { Append, LimitRows, Projection, Selection } from '../../plan/physical.ts';
import type { Batch } from '../../vectors/batch.ts';
import { Filter } from '../expressions/filter.ts';
import { Projector } from '../expressions/projector.ts';
import { evaluateOnce } from '../expressions/scalar.ts';
import type { Runtime } from '../runtime.ts';
import { sliceBatch } from '../selection.ts';
import { picker, type Stream, transform } from '../stream.ts';
import { Ties } from './ties.ts';

export function selection(plan: Selection, runtime: Runtime): Stream {
  return transform(runtime.open(plan.input, runtime), selectionOf(plan, runtime));
}

export function selectionOf(plan: Selection, runtime: Runtime): (batch: Batch) => Batch {
  const filter = new Filter(plan.predicates, plan.input.columns, runtime);
  const output = picker(plan.input.columns, plan.columns);
  return (batch) => output(filter.select(batch));
}

export function projection(plan: Projection, runtime: Runtime): Stream {
  return transform(runtime.open(plan.input, runtime), projectionOf(plan, runtime));
}

export function projectionOf(plan: Projection, runtime: Runtime): (batch: Batch) => Batch {
  const assigned = new Map(
    plan.assignments.map(({ column, expression }) => [column.id, expression]),
  );
  const expressions = plan.columns.map((column) => assigned.get(column.id) ?? column);
  const projector = new Projector(expressions, plan.input.columns, runtime);
  return (batch) => projector.project(batch);
}

export function* append(plan: Append, runtime: Runtime): Stream {
  for (const [index, input] of plan.inputs.entries()) {
    yield* transform(runtime.open(input, runtime), picker(input.columns, plan.inputColumns[index]));
  }
}

const NEGATIVE_BOUND = {
  LIMIT: 'invalidRowCountInLimitClause',
  OFFSET: 'invalidRowCountInResultOffsetClause',
} as const;

function boundOf(clause: 'LIMIT' | 'OFFSET', expression: Expression | undefined, runtime: Runtime) {
  const value = expression ? evaluateOnce(expression, runtime) : null;
  if (value === null) return undefined;
  if (Number(value) >= 0) return Number(value);
  throw new SqlError(NEGATIVE_BOUND[clause], `${clause} must not be negative`);
}

export function* limit(plan: LimitRows, runtime: Runtime): Stream {
  let toSkip = boundOf('OFFSET', plan.offset, runtime) ?? 0;
  let wanted = boundOf('LIMIT', plan.count, runtime) ?? Infinity;
  // An input of which no row is wanted must not run: it may fail.
  if (wanted === 0) return;
  const output = picker(plan.input.columns, plan.columns);
  let ties: Ties | undefined;
  for (const batch of runtime.open(plan.input, runtime)) {
    const skipped = Math.min(toSkip, batch.count);
    const counted = Math.min(skipped + wanted, batch.count);
    toSkip -= skipped;
    wanted -= counted - skipped;
    if (plan.ties && wanted === 0)
      ties ??= new Ties(plan.ties, plan.input.columns, batch, counted - 1);
    const end = ties && batch.count > 0 ? ties.endIn(batch, counted) : counted;
    yield output(sliceBatch(batch, skipped, end - skipped));
    if (ties ? end < batch.count : wanted === 0) return;
  }
}
