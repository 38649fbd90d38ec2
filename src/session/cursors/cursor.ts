import type { CursorOptions, ResultColumn, TrackedRows } from '../../binder/bound-statement.ts';
import { SqlError } from '../../errors/sql-error.ts';
import type { CursorListing } from '../../functions/cursors.ts';
import type { Transaction } from '../../storage/transaction.ts';
import type { SuspendedStatement } from '../../storage/transactions/view.ts';
import { currentTimestamp } from '../../types/datetime/clock.ts';
import { BIGINT } from '../../types/sql-type.ts';
import { type Batch, rowAt, withVectors } from '../../vectors/batch.ts';
import { valueReader } from '../../vectors/values.ts';
import { sliceBatch } from '../../workers/selection.ts';
import type { Command, Outcome, RowSource } from '../command.ts';
import { Portal } from '../portal.ts';
import type { Session } from '../session.ts';
import { Statement } from '../statement.ts';
import { BatchCopies, CursorRows } from './cursor-rows.ts';

/** A cursor that says neither SCROLL nor NO SCROLL can go back until it has read this much. */
const MOST_BYTES_UNASKED = 8 * 1024 * 1024;

/** A started query. After its columns, its batches have a row identifier for each tracked table. */
export interface CursorQuery extends Pick<Command, 'locks'> {
  readonly source: RowSource;
  readonly columns: readonly ResultColumn[];
  readonly tracked?: TrackedRows;
}

export function listCursors({ portals }: Session): CursorListing[] {
  const cursors = portals.list().filter((portal) => portal instanceof Cursor);
  return cursors.map(({ name, statement, options, declaredAt }) => ({
    name,
    text: statement.source,
    declaredAt,
    ...options,
  }));
}

export function onlyForward(): SqlError {
  return new SqlError('objectNotInPrerequisiteState', 'cursor can only scan forward', {
    hint: 'Declare it with SCROLL option to enable backward scan.',
  });
}

/** A stable function in a cursor's query sees what the DECLARE saw, whenever it is called. */
function readAs(
  declaration: SuspendedStatement,
  source: RowSource,
  storage: Transaction,
): RowSource {
  return {
    async next() {
      const running = storage.suspendStatement();
      declaration.resume();
      try {
        return await source.next();
      } finally {
        running.resume();
        running.release();
      }
    },
    close: () => source.close(),
  };
}

/** A portal that DECLARE made. It stands on a row, before the first at 0, or after the last. */
export class Cursor extends Portal {
  /** The identifiers in the row that it stands on, if it stands on one. */
  currentRowIds: readonly number[] | undefined;
  /** Its transaction is over, and all its rows are kept. */
  isHeld = false;
  readonly declaredAt = currentTimestamp();
  readonly columns: readonly ResultColumn[];
  private readonly store: CursorRows;
  private readonly declaration: SuspendedStatement;
  private place = 0;
  private isRunnable = true;

  constructor(
    name: string,
    readonly options: CursorOptions,
    readonly query: CursorQuery,
    session: Session,
  ) {
    const { columns, tracked, source } = query;
    const formats = columns.map(() => (options.binary ? 'binary' : 'text'));
    super(name, new Statement(session.queryText, undefined), [], formats);
    this.columns = this.statement.columns = columns;
    const types = [
      ...columns.map(({ type }) => type),
      ...(tracked?.tables ?? []).map(() => BIGINT),
    ];
    const unasked = options.scroll === undefined ? MOST_BYTES_UNASKED : 0;
    const mostBytes = options.scroll || options.hold ? Infinity : unasked;
    const { storage } = session.transaction;
    this.declaration = storage.suspendStatement();
    const rows = readAs(this.declaration, source, storage);
    this.store = new CursorRows(rows, new BatchCopies(types, session.services.budget), mostBytes);
  }

  override get isEmpty(): boolean {
    return false;
  }

  override hold(): Promise<void> | undefined {
    return this.options.hold && (this.isRunnable || this.isHeld) ? this.keepAll() : undefined;
  }

  override isReading(relationOid: number): boolean {
    return !this.isHeld && this.query.locks?.some(({ oid }) => oid === relationOid) === true;
  }

  /** For the protocol's Execute, which then takes the rows through `unreadBatch`. */
  override execute(session: Session): Promise<Outcome> {
    session.transaction.checkNotFailed();
    session.startStatement();
    const source = { next: () => this.unreadBatch(), close: () => Promise.resolve() };
    return Promise.resolve({ kind: 'rows', source, tag: (rowCount) => `SELECT ${rowCount}` });
  }

  /** A row at a time, since Execute may stop at any. */
  override async unreadBatch(): Promise<Batch | undefined> {
    this.position = 0;
    for await (const batch of this.forward(1)) return batch;
    return undefined;
  }

  override async close(): Promise<void> {
    this.isRunnable = false;
    try {
      await this.store.close();
    } finally {
      this.declaration.release();
    }
  }

  /** Each batch is valid until the next is asked for. */
  async *forward(count: number): AsyncGenerator<Batch, void> {
    for (let left = count; left > 0;) {
      const run = await this.runOf(this.place + 1);
      if (!run) return this.standOutside(this.store.count + 1);
      const skipped = this.place + 1 - run.first;
      const taken = Math.min(left, run.batch.count - skipped);
      left -= taken;
      yield this.standOnLast(sliceBatch(run.batch, skipped, taken), this.place + taken);
    }
  }

  async *backward(count: number): AsyncGenerator<Batch, void> {
    this.checkCanGoBack();
    for (let left = count; left > 0; left--) {
      const row = this.place - 1;
      const run = row > 0 ? await this.runOf(row) : undefined;
      if (!run) return this.standOutside(0);
      yield this.standOnLast(sliceBatch(run.batch, row - run.first, 1), row);
    }
  }

  /** Where it stands: on the row of this number, before the first or after the last. */
  get rowNumber(): number {
    return this.place;
  }

  /** Prepares a read of one row forwards, which is then the row of this number, if there is one. */
  async approach(row: number): Promise<void> {
    if (row <= this.place) this.checkCanGoBack();
    if (row > 1) await this.runOf(row - 1);
    this.standOutside(Math.min(row - 1, this.store.count));
  }

  /** Reads all rows, to count them for a move backwards. */
  async rowCount(): Promise<number> {
    await this.runOf(Infinity);
    this.checkCanGoBack();
    return this.store.count;
  }

  checkCanGoBack(): void {
    if (this.options.scroll === false || !this.store.canGoBack) throw onlyForward();
  }

  checkRunnable(): void {
    if (this.isRunnable) return;
    throw new SqlError('objectNotInPrerequisiteState', `portal "${this.name}" cannot be run`);
  }

  private async keepAll(): Promise<void> {
    if (this.isHeld) return;
    await this.runOf(Infinity);
    this.declaration.release();
    this.isHeld = true;
  }

  private async runOf(row: number) {
    this.checkRunnable();
    // A routine in its query might fetch from it, and a failure may be outlived by a savepoint.
    this.isRunnable = false;
    this.isActive = true;
    const run = await this.store.runOf(row).finally(() => (this.isActive = false));
    this.isRunnable = true;
    return run;
  }

  private standOutside(place: number): void {
    this.place = place;
    this.currentRowIds = undefined;
  }

  private standOnLast(batch: Batch, place: number): Batch {
    const last = rowAt(batch, batch.count - 1);
    const hidden = batch.vectors.slice(this.columns.length);
    this.place = place;
    this.currentRowIds = hidden.map((vector) => Number(valueReader(vector, BIGINT)(last)));
    return withVectors(batch, batch.vectors.slice(0, this.columns.length));
  }
}
