/**
 * One index's entries: sorted runs, and a tail of the newest. Main thread only.
 *
 * 1. Every version that some snapshot may see has one entry, unless the index is partial. An entry
 *    says nothing of visibility, so commits, rollbacks and deletions never touch an index.
 * 2. Runs and leaves never change. A scan reads the lists that it was given, on any thread.
 * 3. Only `exclusively` removes runs, so a merge's inputs are still there when it ends.
 */
import type { Index } from '../../catalog/catalog.ts';
import { SqlError } from '../../errors/sql-error.ts';
import type { Value } from '../../types/value.ts';
import type { RowId, RowRange } from '../stamps.ts';
import type { TableHost } from '../tables/host.ts';
import { RangeReader } from './cursor.ts';
import { DeadEntries } from './dead-entries.ts';
import { inParallel } from './in-parallel.ts';
import type { IndexedRows, IndexSource } from './indexed-rows.ts';
import { KeyOrder, prefixRange } from './key-order.ts';
import { type IndexLimits, indexLimits } from './limits.ts';
import { isSmall, runsDue } from './merge-plan.ts';
import { normalizeRanges } from './row-ranges.ts';
import { type BuildContext, RunBuilder } from './run-builder.ts';
import { RunGroups } from './run-groups.ts';
import { entryCount, type IndexEntries, type Run } from './run.ts';
import { sealEntries } from './sealing.ts';
import { sharedKeysTasks } from './shared-keys.ts';
import { Tail } from './tail.ts';

/** Sampling a group costs about as much as this many deletions. */
const DEATHS_PER_SAMPLE = 64;

export class IndexStore implements BuildContext {
  readonly order: KeyOrder;
  readonly groups: RunGroups;
  readonly tail: Tail;
  /** Oldest first. */
  private sealedRuns: readonly Run[] = [];
  private readonly nullsAreEqual: boolean;
  private readonly isDead = (row: RowId) => this.rows.isDead(row);
  private deathsAtLastSweep = 0;
  private lastExclusive: Promise<unknown> = Promise.resolve();
  private isMergeQueued = false;
  private readonly building = new Set<Promise<unknown>>();
  private isDisposed = false;

  constructor(
    readonly host: TableHost,
    index: Pick<Index, 'keys' | 'nullsNotDistinct'>,
    readonly rows: IndexedRows,
    readonly limits: IndexLimits = indexLimits(index.keys.length, host.limitBytes),
  ) {
    this.order = new KeyOrder(
      index.keys.map(({ type, descending, nullsFirst }) => ({ type, descending, nullsFirst })),
    );
    this.nullsAreEqual = index.nullsNotDistinct;
    this.groups = new RunGroups(host);
    this.tail = new Tail(this.order, limits.leafEntries, this.isDead);
  }

  get runs(): readonly Run[] {
    return this.sealedRuns;
  }

  /** Call it in the same turn as the row is inserted, or a checkpoint could miss the entry. */
  insert(key: readonly Value[], row: RowId): void {
    if (this.tailFullness() >= 1) {
      this.tail.sweep();
      if (this.tailFullness() >= 1 / 2) this.flush();
    }
    this.tail.insert({ key, row });
  }

  /** Every version whose key begins with the prefix, visible or not. Here NULL equals NULL. */
  find(prefix: readonly Value[]): RowId[] {
    const found: RowId[] = [];
    const runs = [...this.sealedRuns, this.tail.leaves];
    new RangeReader(runs, prefixRange(prefix), this.order).fill(found, Infinity);
    return found;
  }

  /** Valid until the running statement ends. */
  scan(): IndexEntries {
    this.groups.noteScan();
    return { columns: this.order.columns, runs: [...this.sealedRuns, this.tail.leaves] };
  }

  /** Replaces the entries with those of all the table's versions. Writers must be locked out. */
  build(source: IndexSource, checkInterrupts?: () => void): Promise<void> {
    return this.exclusively(() =>
      this.withBuilder(async (builder) => {
        this.replace(this.sealedRuns, await builder.sort(source), builder);
        this.tail.clear();
      }, checkInterrupts),
    );
  }

  /** Adds the entries of loaded rows, all in one step. */
  addRows(source: IndexSource, ranges: readonly RowRange[], checkInterrupts?: () => void) {
    return this.withBuilder(async (builder) => {
      this.replace([], await builder.sort(source, normalizeRanges(ranges)), builder);
      this.mergeSoon();
    }, checkInterrupts);
  }

  /** Like `addRows`, for a load that may have been added already. */
  addRowsOnce(source: IndexSource, range: RowRange): Promise<void> {
    return this.withBuilder(async (builder) => {
      const run = await builder.sort(source, [range]);
      const witness = run.at(0)?.first;
      if (witness && !this.find(witness.key).includes(witness.row)) this.replace([], run, builder);
    });
  }

  /** For recovery. Its groups are in `groups`. */
  addRun(run: Run): void {
    this.sealedRuns = [...this.sealedRuns, run];
  }

  /**
   * Lists the keys that several entries have, of which some may be dead; with ranges, only the keys
   * of those rows. A key may come more than once.
   */
  async *sharedKeys(ranges?: readonly RowRange[]): AsyncGenerator<Value[][]> {
    this.flush();
    this.groups.noteScan();
    const tasks = sharedKeysTasks(this.sealedRuns, {
      arena: this.host.blocks.arena.handle,
      columns: this.order.columns,
      nullsAreEqual: this.nullsAreEqual,
      ranges: ranges && normalizeRanges(ranges),
    });
    yield* inParallel(tasks, (task) => this.host.runJob('findSharedKeys', task));
  }

  /** Merges the runs that are due, and drops dead entries. Tells whether there was anything to do. */
  async upkeep(): Promise<boolean> {
    try {
      return await this.exclusively(async () => {
        const hasMerged = await this.mergeDueRuns();
        return (await this.sweep()) || hasMerged;
      });
    } catch (error) {
      if (this.isDisposed) return false;
      throw error;
    }
  }

  /** Once no statement can read it. Stops its own work first. */
  async dispose(): Promise<void> {
    this.isDisposed = true;
    await Promise.allSettled([this.lastExclusive, ...this.building]);
    this.sealedRuns = [];
    this.tail.clear();
    this.groups.freeAll();
  }

  private tailFullness(): number {
    const { tail, limits } = this;
    return Math.max(tail.count / limits.tailEntries, tail.bytes / limits.groupBytes);
  }

  private flush(): void {
    if (this.tail.count === 0) return;
    const fresh = sealEntries(this.order.columns, this.tail.entries(), this.host.blocks.arena);
    this.addRun([this.groups.take(fresh)]);
    this.tail.clear();
    this.mergeSoon();
  }

  /** A merge that fails changes nothing. `upkeep` tries again, and reports the error. */
  private mergeSoon(): void {
    if (this.isMergeQueued) return;
    this.isMergeQueued = true;
    this.exclusively(() => {
      this.isMergeQueued = false;
      return this.mergeDueRuns();
    }).catch(() => undefined);
  }

  private async mergeDueRuns(): Promise<boolean> {
    for (let hasMerged = false; ; hasMerged = true) {
      const due = runsDue(this.sealedRuns, this.limits.pieceGroups);
      if (due.length === 0 || this.isDisposed) return hasMerged;
      await this.merge(due, await this.deadEntriesOf(due));
    }
  }

  private async sweep(): Promise<boolean> {
    const { deathCount } = this.rows;
    const groups = this.sealedRuns.flat();
    const enough = Math.min(groups.length * DEATHS_PER_SAMPLE, entryCount(groups) / 8);
    if (this.isDisposed || deathCount - this.deathsAtLastSweep <= enough) return false;
    this.tail.sweep();
    let hasMerged = false;
    for (const run of this.sealedRuns) {
      const dead = await this.deadEntriesOf([run]);
      if (dead.stale.size === 0) continue;
      await this.merge([run], dead);
      hasMerged = true;
    }
    this.deathsAtLastSweep = deathCount;
    return hasMerged;
  }

  private async deadEntriesOf(runs: readonly Run[]): Promise<DeadEntries> {
    const dead = new DeadEntries(this.order, this.isDead);
    await dead.sample(runs.flat());
    return dead;
  }

  private merge(runs: readonly Run[], dead: DeadEntries): Promise<void> {
    return this.withBuilder(async (builder) => {
      this.replace(runs, await builder.merge(runs, dead), builder);
    });
  }

  /** The new run takes the place of the old ones, which are adjacent, or else goes last. */
  private replace(old: readonly Run[], run: Run, builder: RunBuilder): void {
    const place = old.length > 0 ? this.sealedRuns.indexOf(old[0]) : this.sealedRuns.length;
    this.sealedRuns = this.sealedRuns.toSpliced(place, old.length, ...(run.length ? [run] : []));
    builder.handOver(run);
    const kept = new Set(run);
    for (const group of old.flat()) if (!kept.has(group)) this.groups.retire(group);
    for (const group of run) if (!isSmall(group, this.limits)) this.groups.store(group);
  }

  private exclusively<Result>(work: () => Promise<Result>): Promise<Result> {
    const result = this.lastExclusive.then(work);
    this.lastExclusive = result.catch(() => undefined);
    return result;
  }

  private async withBuilder(
    use: (builder: RunBuilder) => Promise<void>,
    checkInterrupts?: () => void,
  ): Promise<void> {
    const builder = new RunBuilder(this, () => {
      if (this.isDisposed) throw new SqlError('queryCanceled', 'the index has been dropped');
      checkInterrupts?.();
    });
    const work = use(builder).finally(() => builder.dispose());
    this.building.add(work);
    await work.finally(() => this.building.delete(work));
  }
}
