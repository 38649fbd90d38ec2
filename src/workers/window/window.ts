/** Stores and sorts a share's rows, and then computes each call for a batch of them at a time. */
import { windowedFunction } from '../../functions/registry.ts';
import { Gatherer } from '../../kernels/gather.ts';
import { POINTER_SIZE } from '../../memory/heap.ts';
import { referencedColumns } from '../../plan/expression-analysis.ts';
import type { Column } from '../../plan/expression.ts';
import type { WindowRows } from '../../plan/physical.ts';
import { type WindowCall, windowExpressions } from '../../plan/window.ts';
import { BATCH_SIZE, createBatch } from '../../vectors/batch.ts';
import { layoutOfColumns } from '../rows/row-layout.ts';
import { RowWriter } from '../rows/row-writer.ts';
import type { Runtime } from '../runtime.ts';
import { type OrderedRows, orderRows } from '../sort/radix-sorter.ts';
import { drain, PAUSE, picker, positionOf, type Resumable, type Stream } from '../stream.ts';
import { checkOffsets } from './edges.ts';
import { slidingExtreme } from './extremes.ts';
import { windowFunction } from './functions.ts';
import { numberRows, onlyNumbersRows } from './numbering.ts';
import { scalarAggregate } from './scalar-aggregate.ts';
import { slidingTotal } from './totals.ts';
import { type Evaluator, WindowInput } from './window-input.ts';

export function* window(plan: WindowRows, runtime: Runtime): Stream {
  for (const { frame } of plan.calls) checkOffsets(frame, runtime);
  if (onlyNumbersRows(plan)) return yield* numberRows(plan, runtime);
  const isInput = ({ id }: Column) => plan.input.columns.some((column) => column.id === id);
  const passed = plan.columns.filter(isInput);
  const stored = referencedColumns([...passed, ...windowExpressions(plan)]).filter(isInput);
  const rows = yield* sortInput(plan, stored, runtime);
  if (rows.count === 0) return;

  const input = new WindowInput(plan, stored, rows, runtime);
  const evaluators: Evaluator[] = [];
  for (const call of plan.calls) evaluators.push(yield* evaluatorOf(call, input));
  const types = passed.map(({ type }) => type);
  const gatherer = new Gatherer(types, runtime.workspace);
  const fields = passed.map((column) => rows.fields[positionOf(stored, column)]);
  const output = picker([...passed, ...plan.calls.map(({ column }) => column)], plan.columns);
  for (let first = 0; first < rows.count; first += BATCH_SIZE) {
    const count = Math.min(BATCH_SIZE, rows.count - first);
    const addresses = rows.addresses.byteOffset + first * POINTER_SIZE;
    const vectors = gatherer.gather(fields, addresses, createBatch([], count));
    for (const { results, fill } of evaluators) {
      results.reset();
      while (results.length < count) {
        fill(count);
        if (results.length < count) yield PAUSE;
      }
      vectors.push(results.vector());
    }
    yield output(createBatch(vectors, count));
  }
}

function* sortInput(
  { input, partition, order }: WindowRows,
  stored: readonly Column[],
  runtime: Runtime,
): Resumable<OrderedRows> {
  const layout = layoutOfColumns(stored);
  const writer = new RowWriter(layout, runtime.workspace.createRegion());
  const pick = picker(input.columns, stored);
  yield* drain(runtime.open(input, runtime), (batch) => writer.append(pick(batch)));
  const ascending = partition.map((column) => ({ column, descending: false, nullsFirst: false }));
  const keys = [...ascending, ...order].map(({ column, descending, nullsFirst }) => {
    return { field: positionOf(stored, column), type: column.type, descending, nullsFirst };
  });
  return yield* orderRows(writer.take()[0], layout, keys, runtime.workspace);
}

function* evaluatorOf(call: WindowCall, input: WindowInput): Resumable<Evaluator> {
  const declared = windowedFunction(call.function);
  if (declared.kind === 'window') return yield* windowFunction(declared, call, input);
  if (!input.runtime.kernels) return yield* scalarAggregate(declared, call, input);
  return (
    (yield* slidingTotal(declared, call, input)) ??
    (yield* slidingExtreme(declared, call, input)) ??
    (yield* scalarAggregate(declared, call, input))
  );
}
