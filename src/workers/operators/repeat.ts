import { constant } from '../../plan/expression-builders.ts';
import type { Expression } from '../../plan/expression.ts';
import type { RepeatRows } from '../../plan/physical.ts';
import { type Batch, createBatch, withVectors } from '../../vectors/batch.ts';
import { constantVector } from '../../vectors/values.ts';
import type { Vector } from '../../vectors/vector.ts';
import { evaluateOnce } from '../expressions/scalar.ts';
import type { Runtime } from '../runtime.ts';
import { PAUSE, type Stream } from '../stream.ts';

/** A copy of a batch is the same vectors and some constants, so nothing is moved. */
export function* repeat(plan: RepeatRows, runtime: Runtime): Stream {
  const copies = plan.copies.map((copy) => copier(plan, copy, false, runtime));
  let isEmpty = true;
  for (const batch of runtime.open(plan.input, runtime)) {
    if (batch.count === 0) yield PAUSE;
    else for (const copy of copies) yield copy(batch);
    isEmpty &&= batch.count === 0;
  }
  if (!isEmpty) return;
  for (const filler of plan.fillers) yield copier(plan, filler, true, runtime)(createBatch([], 1));
}

function copier(
  { columns, added, input }: RepeatRows,
  values: readonly Expression[],
  isFiller: boolean,
  runtime: Runtime,
): (batch: Batch) => Batch {
  const sources = columns.map((column): number | Vector => {
    const own = isFiller ? constant(null, column.type) : column;
    const value = values[added.findIndex(({ id }) => id === column.id)] ?? own;
    const position = input.columns.findIndex(
      ({ id }) => value.kind === 'column' && id === value.id,
    );
    if (position >= 0) return position;
    return constantVector(evaluateOnce(value, runtime), column.type, runtime.workspace.region);
  });
  return (batch) =>
    withVectors(
      batch,
      sources.map((source) => (typeof source === 'number' ? batch.vectors[source] : source)),
    );
}
