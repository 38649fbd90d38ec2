import type { Table } from '../catalog/catalog.ts';
import { SqlError } from '../errors/sql-error.ts';
import { DEFAULT_FORMAT, type FormatContext } from '../types/definition.ts';
import type { Batch } from '../vectors/batch.ts';
import type { BlockStore } from './block-store.ts';
import { type Contents, contentsOf, sealTaskOf } from './contents.ts';
import type { JobRunner } from './job-runner.ts';
import type { StorageJobs } from './jobs.ts';
import { Ledger } from './ledger.ts';
import { type GroupLimits, groupLimits, isSmallLoad, MOST_JOBS } from './load-limits.ts';
import { checkNotNull } from './not-null.ts';
import { appendRows, emptyBuffer, releaseBuffer, type RowBuffer } from './row-buffer.ts';
import type { RowGroup } from './row-group.ts';

/** What a writer needs of its transaction. */
export interface WriterHost {
  readonly store: BlockStore;
  /** Of the memory budget. */
  readonly limitBytes: number;
  readonly runJob: JobRunner<StorageJobs>;
  /** Takes the rows over, unless it throws. The ledger owns their blocks. */
  accept(rows: Contents, ledger: Ledger): void;
  /** No job of the writer is running any more, and it holds no memory. */
  closed(): void;
}

/** Gathers one statement's rows, which its transaction gets whole at `finish` or not at all. */
export class TableWriter {
  /** Whatever is allocated from it is freed if the writer is aborted. */
  readonly ledger: Ledger;
  readonly limits: GroupLimits;
  private readonly noRows: RowBuffer;
  private staged: RowBuffer;
  private readonly groups: RowGroup[] = [];
  /** In the order of their rows. */
  private readonly jobs: Promise<RowGroup>[] = [];
  private isOpen = true;

  constructor(
    private readonly table: Table,
    private readonly context: FormatContext = DEFAULT_FORMAT,
    private readonly host: WriterHost,
  ) {
    this.ledger = new Ledger(host.store);
    this.limits = groupLimits(table.columns.length, host.limitBytes);
    this.staged = this.noRows = emptyBuffer(table.columns.map(({ type }) => type));
  }

  /** Copies the rows at once. A promise is backpressure: wait for it before the next call. */
  append(batch: Batch): Promise<void> | undefined {
    this.checkOpen();
    if (batch.count === 0) return undefined;
    checkNotNull(this.table, batch, this.context);
    const { rowCount, payloads } = this.staged;
    const isFull = rowCount + batch.count > this.limits.rows;
    if (isFull || payloads.totalBytes >= this.limits.bytes) this.sealStaged();
    this.staged = appendRows(this.staged, batch, this.ledger);
    return this.waitForJobs(MOST_JOBS - 1);
  }

  /** Adds rows that a job checks and seals in the ledger's arena. Otherwise like `append`. */
  appendGroup(startJob: () => Promise<RowGroup>): Promise<void> | undefined {
    this.checkOpen();
    this.sealStaged();
    this.track(startJob());
    return this.waitForJobs(MOST_JOBS - 1);
  }

  /** Waits for the jobs so far. Of those that fail, the one with the earliest rows is reported. */
  drain(): Promise<void> | undefined {
    return this.waitForJobs(0);
  }

  /** Gives the number of rows, which the transaction's later statements see. */
  finish(): number | Promise<number> {
    this.checkOpen();
    if (!isSmallLoad(this.staged.rowCount, this.staged.payloads.totalBytes)) this.sealStaged();
    return this.drain()?.then(() => this.deliver()) ?? this.deliver();
  }

  /** Does nothing after `finish`. Memory is freed once the running jobs are done with it. */
  abort(): void {
    if (!this.isOpen) return;
    this.isOpen = false;
    const close = () => {
      this.ledger.undo();
      this.host.closed();
    };
    if (this.jobs.length === 0) close();
    else void Promise.allSettled(this.jobs).then(close);
  }

  checkOpen(): void {
    if (!this.isOpen) throw new SqlError('queryCanceled', 'the statement has been aborted');
  }

  private deliver(): number {
    this.checkOpen();
    const rows = contentsOf(this.groups, this.staged.rowCount > 0 ? this.staged : undefined);
    if (rows.rowCount > 0) this.host.accept(rows, this.ledger);
    this.isOpen = false;
    this.host.closed();
    return rows.rowCount;
  }

  private sealStaged(): void {
    const { staged, ledger } = this;
    if (staged.rowCount === 0) return;
    this.staged = this.noRows;
    const job = this.host.runJob('sealRowGroup', sealTaskOf(staged, ledger));
    this.track(job.finally(() => releaseBuffer(staged, ledger)));
  }

  private track(job: Promise<RowGroup>): void {
    const adopted = job.then((group) => {
      this.ledger.adopt(group.address);
      return group;
    });
    // A failure is reported when its turn comes, and is not unhandled until then.
    adopted.catch(() => undefined);
    this.jobs.push(adopted);
  }

  private waitForJobs(allowed: number): Promise<void> | undefined {
    return this.jobs.length > allowed ? this.collectJobs(allowed) : undefined;
  }

  private async collectJobs(allowed: number): Promise<void> {
    while (this.jobs.length > allowed) {
      const [oldest] = this.jobs;
      const group = await oldest;
      if (this.jobs[0] !== oldest) continue;
      this.groups.push(group);
      void this.jobs.shift();
    }
  }
}
