import type { BoundCopyFrom } from '../binder/bound-statement.ts';
import { ChunkCutter, SCAN_BYTES } from '../copy/chunk-cutter.ts';
import type { Chunk } from '../copy/chunk.ts';
import { located } from '../copy/copy-errors.ts';
import { LineNumbers } from '../copy/line-numbers.ts';
import type { ColumnDefault, CopyTarget } from '../copy/options.ts';
import { Workspace } from '../memory/workspace.ts';
import { evaluateConstant } from '../plan/evaluate.ts';
import { isVolatile, mayWait, needsSession } from '../plan/expression-analysis.ts';
import { constant } from '../plan/expression-builders.ts';
import type { SealedGroup } from '../storage/groups/row-group.ts';
import type { JobRunner } from '../storage/job-runner.ts';
import { isSmallLoad } from '../storage/load-limits.ts';
import { expressionsOf } from '../storage/row-rules/row-rules.ts';
import { batchesOf } from '../storage/scan.ts';
import { definitionOf } from '../types/registry.ts';
import type { Value } from '../types/value.ts';
import type { Jobs } from '../workers/jobs.ts';
import { filterChunk } from '../workers/loading/filter-chunk.ts';
import { loadChunk, type LoadTask, readChunk } from '../workers/loading/load-chunk.ts';
import { rulesOf } from './rows/compiled-rules.ts';
import { TableLoader } from './rows/table-loader.ts';
import type { WriteHost } from './rows/write-host.ts';

const ROWS_BETWEEN_PAUSES = 1024;
const NO_VALUES: readonly Value[] = [];

/**
 * COPY FROM STDIN. This thread only cuts the data into chunks of whole rows, and the pool turns
 * each into a row group. Wait for each call before the next. After an error, roll back.
 */
export class CopyFrom {
  private readonly target: CopyTarget;
  /** Those that this thread evaluates, such as a sequence's next value. */
  private readonly drawnDefaults: readonly ColumnDefault[];
  private readonly lines = new LineNumbers();
  private readonly loader: TableLoader;
  private readonly cutter: ChunkCutter;

  constructor(
    private readonly bound: BoundCopyFrom,
    private readonly host: WriteHost,
    private readonly runJob: JobRunner<Jobs>,
  ) {
    const { table } = bound;
    this.target = targetOf(bound, host);
    this.drawnDefaults = bound.defaults.filter((entry) => isDrawn(entry, bound));
    this.loader = new TableLoader(host, table, (error, row) =>
      located(error, { table, line: this.lines.lineOf(row) }),
    );
    const { ledger, limits } = this.loader.writer;
    this.cutter = new ChunkCutter(this.target, ledger, limits);
  }

  /** Takes any piece of the data. An error in it may be reported only by a later call. */
  async write(data: Uint8Array): Promise<void> {
    for (let offset = 0; offset < data.length; offset += SCAN_BYTES) {
      this.loader.writer.checkOpen();
      this.cutter.add(data.subarray(offset, offset + SCAN_BYTES));
      for (let chunk; (chunk = this.takeChunk(false));) await this.load(chunk);
    }
  }

  /** Gives the number of rows loaded. */
  async end(): Promise<number> {
    for (let chunk; (chunk = this.takeChunk(true));) await this.load(chunk);
    return this.loader.finish();
  }

  private takeChunk(isFinal: boolean): Chunk | undefined {
    this.loader.writer.checkOpen();
    return this.cutter.take(isFinal);
  }

  private async load(cut: Chunk): Promise<void> {
    const { loader, cutter } = this;
    const chunk = await this.filter({ ...cut, drawn: await this.drawDefaults(cut.rowCount) });
    this.lines.add(chunk);
    if (chunk.rowCount === 0) {
      this.release(chunk);
    } else if (
      loader.needsEachRow ||
      (cutter.isFinished && isSmallLoad(cut.rowCount, cut.length))
    ) {
      await loader.writer.drain();
      await this.loadHere(chunk);
    } else {
      await loader.appendGroup(() => this.startJob(chunk).finally(() => this.release(chunk)));
    }
    if (!cutter.failure) return;
    await loader.writer.drain();
    throw cutter.failure;
  }

  /** Row by row, since two columns may draw from one sequence. */
  private async drawDefaults(rowCount: number): Promise<Chunk['drawn']> {
    const { host, drawnDefaults } = this;
    const evaluators = drawnDefaults.map(
      ({ expression }) =>
        () =>
          host.evaluate(expression, NO_VALUES),
    );
    const drawn = drawnDefaults.map(({ position }) => ({ position, values: new Array<Value>() }));
    for (let row = 0; row < rowCount && drawn.length > 0; row++) {
      for (let at = 0; at < drawn.length; at++) {
        const value = evaluators[at]();
        drawn[at].values.push(value instanceof Promise ? await value : value);
      }
      if (row % ROWS_BETWEEN_PAUSES === 0) await host.pace();
    }
    return drawn;
  }

  private async filter(chunk: Chunk): Promise<Chunk> {
    const { condition } = this.bound;
    if (!condition || chunk.rowCount === 0) return chunk;
    await this.loader.writer.drain();
    const task = { ...this.taskOf(chunk), condition };
    const staysHere =
      this.readsNames || needsSession(condition) || isSmallLoad(chunk.rowCount, chunk.length);
    const kept = staysHere ? filterChunk(task) : await this.runJob('filterChunk', portable(task));
    const drawn = chunk.drawn?.map(({ position, values }) => ({
      position,
      values: kept.map((row) => values[row]),
    }));
    return { ...chunk, rowCount: kept.length, drawn };
  }

  private async startJob(chunk: Chunk): Promise<SealedGroup> {
    const task = this.taskOf(chunk);
    const isTiedToSession = this.readsNames || expressionsOf(this.target.rules).some(needsSession);
    return isTiedToSession ? loadChunk(task) : this.runJob('loadChunk', portable(task));
  }

  /** Only this thread has the catalog, which a field such as a `regclass` is looked up in. */
  private get readsNames(): boolean {
    return this.bound.table.columns.some(({ type }) => definitionOf(type).usesNames);
  }

  private taskOf(chunk: Chunk): LoadTask {
    return { arena: this.host.transaction.host.blocks.arena.handle, target: this.target, chunk };
  }

  private async loadHere(chunk: Chunk): Promise<void> {
    this.loader.writer.checkOpen();
    const workspace = new Workspace(this.host.transaction.host.blocks.arena);
    try {
      const vectors = readChunk(this.target, chunk, workspace);
      for (const batch of batchesOf(vectors, 0, chunk.rowCount)) await this.loader.append(batch);
    } finally {
      workspace.dispose();
      this.release(chunk);
    }
  }

  private release({ bytes, records }: Chunk): void {
    const { ledger } = this.loader.writer;
    ledger.release(bytes);
    ledger.release(records);
  }
}

function portable<Task extends LoadTask>(task: Task): Task {
  const { target } = task;
  return { ...task, target: { ...target, context: { ...target.context, session: undefined } } };
}

/** A chunk that is filtered is parsed twice, and must have the same values both times. */
function isDrawn({ expression }: ColumnDefault, { condition }: BoundCopyFrom): boolean {
  if (mayWait(expression)) return true;
  return isVolatile(expression) && (needsSession(expression) || condition !== undefined);
}

/** The defaults that are the same for all rows are worked out once. */
function targetOf(bound: BoundCopyFrom, { transaction, context, kernels }: WriteHost): CopyTarget {
  const { table, positions, options } = bound;
  const defaults = bound.defaults
    .filter((entry) => !isDrawn(entry, bound))
    .map(({ position, expression }) => ({
      position,
      expression: isVolatile(expression)
        ? expression
        : constant(evaluateConstant(expression, context), expression.type),
    }));
  const rules = rulesOf(transaction.catalog, table, context).row;
  return { table, rules, positions, defaults, options, context, kernels };
}
