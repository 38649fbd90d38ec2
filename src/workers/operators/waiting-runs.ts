/** Evaluates the expressions that wait for runs of rows, so that later operators get whole batches. */
import { type CallJournal, Suspension } from '../../plan/call-journal.ts';
import { isVolatile, mayWait } from '../../plan/expression-analysis.ts';
import type { Projection } from '../../plan/physical.ts';
import { type Batch, BATCH_SIZE, rowAt, withVectors } from '../../vectors/batch.ts';
import { VectorWriter } from '../../vectors/values.ts';
import { ScalarExpression } from '../expressions/scalar.ts';
import type { Runtime } from '../runtime.ts';
import { sliceBatch } from '../selection.ts';
import { PAUSE, type Resumable, type Stream } from '../stream.ts';
import { projectionOf } from './row-wise.ts';

export type WaitingRuntime = Runtime & { readonly journal: CallJournal };

/** Runs start at one row and double, so a LIMIT above wastes at most as many calls as it needed. */
export function* projectInRuns(
  plan: Projection,
  input: Stream,
  runtime: Runtime,
  waiting: WaitingRuntime,
): Stream {
  const slow = plan.assignments.filter(
    ({ expression }) => mayWait(expression) || isVolatile(expression),
  );
  const scalars = slow.map(
    ({ expression }) => new ScalarExpression(expression, plan.input.columns, waiting),
  );
  const columns = [...plan.input.columns, ...slow.map(({ column }) => column)];
  const assignments = plan.assignments.filter((assignment) => !slow.includes(assignment));
  const finish = projectionOf({ ...plan, assignments, input: { ...plan.input, columns } }, runtime);
  const scratch = runtime.workspace.createRegion();
  for (const run of inGrowingRuns(input)) {
    if (run.count === 0) {
      yield PAUSE;
      continue;
    }
    scratch.reset();
    const evaluators = scalars.map((scalar) => scalar.over(run));
    const size = rowAt(run, run.count - 1) + 1;
    const writers = slow.map(({ column }) => new VectorWriter(column.type, size, scratch));
    for (let index = 0; index < run.count; index++) {
      const row = rowAt(run, index);
      for (const [at, evaluate] of evaluators.entries()) {
        writers[at].set(row, yield* patiently(() => evaluate(row), waiting));
      }
    }
    yield finish(withVectors(run, [...run.vectors, ...writers.map((writer) => writer.finish())]));
  }
}

function* inGrowingRuns(input: Stream): Generator<Batch> {
  let length = 1;
  for (const batch of input) {
    if (batch.count === 0) yield PAUSE;
    for (let start = 0; start < batch.count;) {
      const count = Math.min(length, batch.count - start);
      yield sliceBatch(batch, start, count);
      start += count;
      length = Math.min(2 * length, BATCH_SIZE);
    }
  }
}

export function* patiently<Result>(
  evaluate: () => Result,
  runtime: WaitingRuntime,
): Resumable<Result> {
  for (;;) {
    const outcome = runtime.journal.attempt(evaluate);
    if (!(outcome instanceof Suspension)) return outcome;
    runtime.inbox.awaitCall(outcome.over);
    yield PAUSE;
  }
}
