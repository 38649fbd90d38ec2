import type { Table } from '../catalog/catalog.ts';
import { SqlError } from '../errors/sql-error.ts';
import type { Batch } from '../vectors/batch.ts';
import type { RowGroup, SealedGroup } from './groups/row-group.ts';
import { Ledger } from './ledger.ts';
import { type GroupLimits, groupLimits, MOST_JOBS } from './load-limits.ts';
import {
  appendRows,
  bufferRows,
  emptyBuffer,
  releaseBuffer,
  type RowBuffer,
} from './row-buffer.ts';
import type { TableHost } from './tables/host.ts';

export type WriterHost = Pick<TableHost, 'blocks' | 'groups' | 'limitBytes' | 'runJob'>;

/** Turns a load into row groups, on the pool. It checks no constraint, and changes no table. */
export class TableWriter {
  /** Whatever is allocated from it is freed when the writer ends. */
  readonly ledger: Ledger;
  readonly limits: GroupLimits;
  private readonly noRows: RowBuffer;
  private staged: RowBuffer;
  /** Every group that a job has given, in any order. */
  private readonly adopted: RowGroup[] = [];
  /** These two are in the order of their rows. */
  private readonly groups: RowGroup[] = [];
  private readonly jobs: Promise<RowGroup>[] = [];
  private ending: Promise<void> | undefined;

  constructor(
    table: Table,
    private readonly host: WriterHost,
  ) {
    this.ledger = new Ledger(host.blocks);
    this.limits = groupLimits(table.columns.length, host.limitBytes);
    this.staged = this.noRows = emptyBuffer(table.columns.map(({ type }) => type));
  }

  /** Copies the rows at once. A promise is backpressure: wait for it before the next call. */
  append(batch: Batch): Promise<void> | undefined {
    this.checkOpen();
    if (batch.count === 0) return undefined;
    const { rowCount, payloads } = this.staged;
    const isFull = rowCount + batch.count > this.limits.rows;
    if (isFull || payloads.totalBytes >= this.limits.bytes) this.sealStaged();
    this.staged = appendRows(this.staged, batch, this.ledger);
    return this.waitForJobs(MOST_JOBS - 1);
  }

  /** Adds rows that a job seals. Otherwise like `append`. */
  appendGroup(startJob: () => Promise<SealedGroup>): Promise<void> | undefined {
    this.checkOpen();
    this.sealStaged();
    this.track(startJob());
    return this.waitForJobs(MOST_JOBS - 1);
  }

  /** Waits for the jobs so far. Of those that fail, the one with the earliest rows is reported. */
  drain(): Promise<void> | undefined {
    return this.waitForJobs(0);
  }

  /** The caller attaches the groups to the table, or releases them. After an error, `abort`. */
  async finish(): Promise<RowGroup[]> {
    this.checkOpen();
    this.sealStaged();
    await this.drain();
    this.checkOpen();
    this.ending = Promise.resolve();
    this.ledger.undo();
    return this.groups;
  }

  /** Does nothing after `finish`. Settles once the running jobs have ended, and all is freed. */
  abort(): Promise<void> {
    return (this.ending ??= this.discard());
  }

  checkOpen(): void {
    if (this.ending) throw new SqlError('queryCanceled', 'the statement has been aborted');
  }

  private async discard(): Promise<void> {
    if (this.jobs.length > 0) await Promise.allSettled(this.jobs);
    this.ledger.undo();
    for (const group of this.adopted) this.host.groups.release(group);
  }

  private sealStaged(): void {
    const { staged, ledger } = this;
    if (staged.rowCount === 0) return;
    this.staged = this.noRows;
    const job = this.host.runJob('sealRowGroup', {
      arena: ledger.store.arena.handle,
      types: staged.columns.map(({ type }) => type),
      vectors: bufferRows(staged).vectors,
      rowCount: staged.rowCount,
    });
    this.track(job.finally(() => releaseBuffer(staged, ledger)));
  }

  /** A job counts until its group is on disk, or a load would outrun the disk and fill the budget. */
  private track(job: Promise<SealedGroup>): void {
    const spilled = job.then(async (sealed) => {
      const group = this.host.groups.adopt(sealed);
      this.adopted.push(group);
      await this.host.groups.spill(group);
      return group;
    });
    // A failure is reported when its turn comes, and is not unhandled until then.
    spilled.catch(() => undefined);
    this.jobs.push(spilled);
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
