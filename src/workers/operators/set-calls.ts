/** The operators that call set-returning functions. */
import type { Progression } from '../../functions/declaration.ts';
import { tableFunction } from '../../functions/registry.ts';
import { Gatherer } from '../../kernels/gather.ts';
import { writeWord } from '../../memory/heap.ts';
import type { ExpandRows, TableFunctionScan } from '../../plan/physical.ts';
import { expansionOf, setOutputsOf } from '../../plan/set-calls.ts';
import type { Value } from '../../types/value.ts';
import {
  type Batch,
  BATCH_SIZE,
  createBatch,
  ROW_NUMBER_SIZE,
  rowAt,
  SELECTION_BYTES,
} from '../../vectors/batch.ts';
import { valueReader } from '../../vectors/values.ts';
import { Projector } from '../expressions/projector.ts';
import { evaluateOnce } from '../expressions/scalar.ts';
import type { Runtime } from '../runtime.ts';
import { PAUSE, picker, type Stream, transform } from '../stream.ts';
import { claimMorsels } from './morsels.ts';
import { progressionWriter } from './progression.ts';
import { SetRows } from './set-rows.ts';

/** A function's rows can't be entered in the middle, so they are all one morsel. */
export function* functionScan(plan: TableFunctionScan, runtime: Runtime): Stream {
  if (claimMorsels(plan, 1, runtime).next().done) return;
  const values = plan.operands.map((operand) => evaluateOnce(operand, runtime));
  const declared = tableFunction(plan.function);
  const progression = values.includes(null) ? undefined : declared.progression?.(values);
  const batches = progression
    ? progressionRows(progression, plan, runtime)
    : calledRows(values, plan, runtime);
  yield* transform(batches, picker(setOutputsOf(plan), plan.columns));
}

function* progressionRows(series: Progression, plan: TableFunctionScan, runtime: Runtime): Stream {
  const ordinals = { start: 1n, step: 1n, count: series.count };
  const writers = setOutputsOf(plan).map(({ type }, at) =>
    progressionWriter(at === 0 ? series : ordinals, type, runtime.workspace.region),
  );
  for (let left = Number(series.count); left > 0; left -= BATCH_SIZE) {
    const count = Math.min(left, BATCH_SIZE);
    const vectors = writers.map((write) => write(count));
    yield createBatch(vectors, count);
  }
}

function* calledRows(values: readonly Value[], plan: TableFunctionScan, runtime: Runtime): Stream {
  const rows = new SetRows(expansionOf(plan), runtime);
  yield* rows.startWaiting([values]);
  for (let isFull = true; isFull;) {
    isFull = rows.collect();
    const { count } = rows;
    if (count > 0) yield createBatch(rows.take(), count);
  }
}

export function* expand(plan: ExpandRows, runtime: Runtime): Stream {
  const expander = new Expander(plan, runtime);
  for (const batch of runtime.open(plan.input, runtime)) {
    if (batch.count > 0) yield* expander.expand(batch);
    yield PAUSE;
  }
}

class Expander {
  private readonly rows: SetRows;
  private readonly operands: Projector;
  private readonly pickKept: (batch: Batch) => Batch;
  private readonly gatherer: Gatherer;
  private readonly output: (batch: Batch) => Batch;
  /** For each collected row, the input row that it belongs to. */
  private readonly origins: number;

  constructor(
    private readonly plan: ExpandRows,
    runtime: Runtime,
  ) {
    const { calls, input, columns } = plan;
    const kept = input.columns.filter(({ id }) => columns.some((column) => column.id === id));
    const [operands, keptTypes] = [calls.flatMap((it) => it.operands), kept.map((it) => it.type)];
    this.rows = new SetRows(plan, runtime);
    this.operands = new Projector(operands, input.columns, runtime);
    this.pickKept = picker(input.columns, kept);
    this.gatherer = new Gatherer(keptTypes, runtime.workspace);
    this.output = picker([...kept, ...setOutputsOf(plan)], columns);
    this.origins = runtime.workspace.region.allocate(SELECTION_BYTES);
  }

  *expand(batch: Batch): Stream {
    const { rows } = this;
    const readers = this.argumentReaders(batch);
    for (let index = 0; index < batch.count; index++) {
      const row = rowAt(batch, index);
      const values = readers.map((ofCall) => ofCall.map((read) => read(row)));
      if (rows.waits) yield* rows.startWaiting(values);
      else rows.start(values);
      while (this.collect(row)) yield this.take(batch);
      // A routine may have effects, so it isn't called for rows that a LIMIT never asks for.
      if (rows.waits && rows.count > 0) yield this.take(batch);
    }
    if (rows.count > 0) yield this.take(batch);
  }

  private argumentReaders(batch: Batch) {
    const { vectors } = this.operands.project(batch);
    let next = 0;
    return this.plan.calls.map(({ operands }) =>
      operands.map(({ type }) => valueReader(vectors[next++], type)),
    );
  }

  private collect(origin: number): boolean {
    const first = this.rows.count;
    const isFull = this.rows.collect();
    for (let position = first; position < this.rows.count; position++) {
      writeWord(this.origins + position * ROW_NUMBER_SIZE, origin);
    }
    return isFull;
  }

  private take(input: Batch): Batch {
    const { count } = this.rows;
    const { vectors } = this.pickKept(input);
    const repeated = this.gatherer.gather(vectors, this.origins, createBatch([], count));
    return this.output(createBatch([...repeated, ...this.rows.take()], count));
  }
}
