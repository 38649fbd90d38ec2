/** Runs a statement's steps one after another. See docs/writes.md. */
import type { BoundWrite, InsertStep, ReadStep, Step } from '../../binder/changes/bound-write.ts';
import { required } from '../../errors/invariant.ts';
import type { StepOutcome } from '../../explain/write-tree.ts';
import type { LogicalQuery } from '../../plan/logical.ts';
import { andThen, type MaybePromise } from '../../storage/maybe-promise.ts';
import type { Value } from '../../types/value.ts';
import { TableLoader } from '../rows/table-loader.ts';
import { Insertion } from './insertion.ts';
import { Locking } from './locking.ts';
import { Modification } from './modification.ts';
import type { BatchSource, StatementHost } from './statement-host.ts';
import { type RowTaker, StatementRun } from './statement-run.ts';

export interface WriteOutcome {
  /** The main step's. */
  readonly rowCount: number;
  /** Present if the statement has result columns. It must be closed. */
  readonly rows: BatchSource | undefined;
}

/** All changes are made and checked before the first row of the result is read. */
export async function runWrite(
  { steps, main }: BoundWrite,
  parameters: readonly Value[],
  host: StatementHost,
  onStepDone?: (step: Step, outcome: StepOutcome) => void,
): Promise<WriteOutcome> {
  const run = new StatementRun(host, parameters);
  try {
    let rowCount = 0;
    for (const step of steps) {
      const work = runStep(step, run, step === steps.at(-1));
      const outcome = work instanceof Promise ? await work : work;
      if (step === main) rowCount = outcome.rowCount;
      onStepDone?.(step, outcome);
    }
    const checks = run.finish();
    if (checks) await checks;
    if (main.result) return { rowCount, rows: resultOf(run, main.result.oid) };
    run.held.dispose();
    return { rowCount, rows: undefined };
  } catch (error) {
    run.held.dispose();
    throw error;
  }
}

function runStep(step: Step, run: StatementRun, isLast: boolean): MaybePromise<StepOutcome> {
  switch (step.kind) {
    case 'read':
      return read(step, run);
    case 'insert':
      return insert(step, run, isLast);
    case 'modify': {
      const modification = new Modification(step, run);
      return conclude(run.forEachRow(step, modification), modification);
    }
    case 'lock': {
      const locking = new Locking(step, run);
      return locking.lockAll().then(() => ({ rowCount: locking.rows.rowCount }));
    }
  }
}

function read({ query, result }: ReadStep, run: StatementRun): MaybePromise<StepOutcome> {
  const rows = run.held.create(required(result, 'result'));
  const work = takeRows(query, { take: (fields) => rows.add(fields) }, run);
  return andThen(work, () => ({ rowCount: rows.rowCount }));
}

function insert(step: InsertStep, run: StatementRun, isLast: boolean): MaybePromise<StepOutcome> {
  const { query, target, onConflict, returning } = step;
  const direct = run.direct(query);
  const needsEachRow = onConflict ?? returning ?? target.viewChecks;
  // A load checks its foreign keys when it ends, so nothing else may be left to do by then.
  if (!direct && !needsEachRow && isLast && !run.hasPendingChecks) return load(step, run);
  const insertion = new Insertion(step, run);
  const work = direct ? run.forEachDirectRow(direct, insertion) : run.forEachRow(step, insertion);
  return conclude(work, insertion);
}

function conclude(
  work: MaybePromise<void>,
  { changed, outcome }: Insertion | Modification,
): MaybePromise<StepOutcome> {
  return andThen(work, () => andThen(changed.finish(), () => outcome));
}

async function load({ query, target }: InsertStep, run: StatementRun): Promise<StepOutcome> {
  const loader = new TableLoader(run.host, target.table);
  await run.forEachBatch(query, (batch) => loader.append(batch));
  return { rowCount: await loader.finish() };
}

function takeRows(query: LogicalQuery, taker: RowTaker, run: StatementRun): MaybePromise<void> {
  const direct = run.direct(query);
  return direct ? run.forEachDirectRow(direct, taker) : run.forEachRow({ query }, taker);
}

function resultOf({ held }: StatementRun, oid: number): BatchSource {
  const batches = held.rowsOf(oid).batches().values();
  return {
    next: () => Promise.resolve(batches.next().value),
    close: () => Promise.resolve(held.dispose()),
  };
}
