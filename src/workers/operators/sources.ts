/** The sources other than tables. */
import { required } from '../../errors/invariant.ts';
import { tableFunction } from '../../functions/registry.ts';
import type { SharedRowsScan, TableFunctionScan, ValuesScan } from '../../plan/physical.ts';
import type { Value } from '../../types/value.ts';
import { BATCH_SIZE, createBatch } from '../../vectors/batch.ts';
import { vectorOf } from '../../vectors/values.ts';
import { evaluateOnce } from '../expressions/scalar.ts';
import { batchChunks, chunkReader } from '../rows/row-set.ts';
import type { Runtime } from '../runtime.ts';
import { picker, type Stream } from '../stream.ts';
import { claimMorsels } from './morsels.ts';

export function* valuesScan(plan: ValuesScan, runtime: Runtime): Stream {
  const scratch = runtime.workspace.createRegion();
  for (const morsel of claimMorsels(plan, Math.ceil(plan.rows.length / BATCH_SIZE), runtime)) {
    const rows = plan.rows
      .slice(morsel * BATCH_SIZE, (morsel + 1) * BATCH_SIZE)
      .map((row) => row.map((expression) => evaluateOnce(expression, runtime)));
    scratch.reset();
    const vectors = plan.columns.map(({ type }, position) => {
      const values = rows.map((row) => row[position]);
      return vectorOf(values, type, scratch);
    });
    yield createBatch(vectors, rows.length);
  }
}

/** A function's rows can't be entered in the middle, so they are all one morsel. */
export function* functionScan(plan: TableFunctionScan, runtime: Runtime): Stream {
  if (claimMorsels(plan, 1, runtime).next().done) return;
  const values = plan.operands.map((operand) => evaluateOnce(operand, runtime));
  if (values.includes(null)) return;
  const { column, ordinality } = plan;
  const output = picker(ordinality ? [column, ordinality] : [column], plan.columns);
  const scratch = runtime.workspace.createRegion();
  let numbered = 0n;
  for (const rows of inBatches(tableFunction(plan.function).rows(values, runtime.context))) {
    scratch.reset();
    const vectors = [vectorOf(rows, column.type, scratch)];
    if (ordinality) {
      const numbers = rows.map(() => ++numbered);
      vectors.push(vectorOf(numbers, ordinality.type, scratch));
    }
    yield output(createBatch(vectors, rows.length));
  }
}

function* inBatches(values: Iterable<Value>): Generator<Value[]> {
  let batch: Value[] = [];
  for (const value of values) {
    if (batch.push(value) < BATCH_SIZE) continue;
    yield batch;
    batch = [];
  }
  if (batch.length > 0) yield batch;
}

export function* sharedScan(plan: SharedRowsScan, runtime: Runtime): Stream {
  const { rows, layout, fields } = required(
    runtime.work.sharedRows.get(plan.shared),
    'shared rows',
  );
  const chunks = [...batchChunks(rows.chunks, layout)];
  const read = chunkReader(layout, rows.facts);
  const wanted = plan.columns.map(({ id, name }) => {
    const source = plan.sources.find(({ column }) => column.id === id);
    return fields[required(source, name).position];
  });
  for (const morsel of claimMorsels(plan, chunks.length, runtime)) {
    const { vectors, count } = read(chunks[morsel]);
    const picked = wanted.map((field) => vectors[field]);
    yield createBatch(picked, count);
  }
}
