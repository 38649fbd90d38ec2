import { allTables, type Catalog, indexesOf, initialCatalog } from '../catalog/catalog.ts';
import { Arena, type MemoryBudget } from '../memory/arena.ts';
import { BlockStore } from './block-store.ts';
import type { Capturable, Capture } from './checkpoint/capture.ts';
import type { Recovered } from './checkpoint/recovered.ts';
import type { GroupStore } from './groups/group-store.ts';
import { captureIndex, restoreIndex } from './indexes/index-image.ts';
import type { IndexBinder } from './indexes/key-maker.ts';
import type { JobRunner } from './job-runner.ts';
import type { StorageJobs } from './jobs.ts';
import { LockManager } from './locks/lock-manager.ts';
import { Locker } from './locks/locker.ts';
import type { Journal } from './log/journal.ts';
import { SequenceStore } from './sequences.ts';
import type { TableHost } from './tables/host.ts';
import { captureTable, restoreTable } from './tables/table-image.ts';
import { Transaction, type TransactionModes } from './transaction.ts';
import { Commits } from './transactions/commits.ts';
import { Fuse } from './transactions/fuse.ts';
import { ConflictGraph } from './transactions/serializable.ts';
import type { Shared } from './transactions/shared.ts';
import { Slots } from './transactions/slots.ts';
import { Stores } from './transactions/stores.ts';
import { Timeline } from './transactions/timeline.ts';
import { Upkeep } from './upkeep.ts';

export interface DatabaseOptions {
  readonly budget: MemoryBudget;
  readonly runJob: JobRunner<StorageJobs>;
  /** Whoever made it closes it, after the database. */
  readonly groups: GroupStore;
  readonly bindIndex: IndexBinder;
  /** Told of failures in the background, for which no statement is to blame. */
  readonly report: (error: unknown) => void;
  /** Absent for a database in memory. */
  readonly journal?: Journal;
  readonly recovered?: Recovered;
}

/** One database's catalog, tables and transactions. It lives on the main thread. */
export class Database implements Capturable {
  readonly locks = new LockManager();
  readonly upkeep: Upkeep;
  private readonly shared: Shared;
  private readonly unfinished = new Set<Transaction>();
  private onAllFinished: (() => void) | undefined;
  private stopping: Promise<void> | undefined;
  private closing: Promise<void> | undefined;

  static async open(options: DatabaseOptions): Promise<Database> {
    const database = new Database(options);
    try {
      // Upkeep may start while an index is still reading its table.
      const reader = database.shared.timeline.startReader();
      const restoring = options.recovered && database.restore(options.recovered);
      await Promise.resolve(restoring).finally(() => reader.release());
    } catch (error) {
      await database.close();
      throw error;
    }
    database.upkeep.request();
    return database;
  }

  private constructor(options: DatabaseOptions) {
    const { budget, runJob, groups, bindIndex, report, journal, recovered } = options;
    const timeline = new Timeline(report);
    const host: TableHost = {
      blocks: new BlockStore(Arena.create(budget)),
      groups,
      limitBytes: budget.limitBytes,
      runJob,
      retire: (free) => timeline.retire(free),
      horizon: () => timeline.horizon,
      requestUpkeep: () => this.upkeep.request(),
    };
    const sequences = new SequenceStore(journal, recovered?.sequences);
    const stores = new Stores(host, sequences, bindIndex);
    const fuse = new Fuse(report);
    const catalog = recovered?.catalog ?? initialCatalog();
    const commits = new Commits(catalog, timeline, stores, fuse, journal);
    const upkeep = (this.upkeep = new Upkeep(stores, () => commits.catalog, report));
    const [slots, conflicts, locks] = [new Slots(), new ConflictGraph(), this.locks];
    this.shared = { timeline, fuse, slots, locks, conflicts, stores, sequences, commits, upkeep };
  }

  /** What is committed. */
  get catalog(): Catalog {
    return this.shared.commits.catalog;
  }

  /** A locker has one transaction at a time. */
  begin(modes: TransactionModes = {}, locker = new Locker()): Transaction {
    if (this.stopping) throw new Error('the database is closed');
    const transaction = new Transaction(this.shared, locker, this.forget);
    transaction.modes = modes;
    this.unfinished.add(transaction);
    return transaction;
  }

  async capture(): Promise<Capture> {
    const { catalog } = this;
    const { stores, timeline, fuse } = this.shared;
    fuse.check();
    const reader = timeline.startReader();
    try {
      const kept = allTables(catalog).filter(({ temporary }) => !temporary);
      const tables = gather(kept, (it) => captureTable(stores.table(it).rows, reader.sequence)());
      const indexes = gather(
        kept.flatMap((table) => indexesOf(catalog, table)),
        (index) => captureIndex(stores.index(index).entries),
      );
      await Promise.allSettled([tables, indexes]);
      return { catalog, tables: await tables, indexes: await indexes };
    } finally {
      reader.release();
    }
  }

  /** Rolls back what is open, and waits for commits and upkeep. It can still be captured. */
  stop(): Promise<void> {
    return (this.stopping ??= this.finishWork());
  }

  /** Frees all memory, once the last reader has let go. Jobs must still be able to run. */
  close(): Promise<void> {
    return (this.closing ??= this.free());
  }

  private readonly forget = (transaction: Transaction): void => {
    this.unfinished.delete(transaction);
    if (this.unfinished.size === 0) this.onAllFinished?.();
  };

  private async restore({ catalog, tables, changes, indexes }: Recovered): Promise<void> {
    const { stores } = this.shared;
    for (const table of allTables(catalog)) {
      const replayed = changes.get(table.storageId);
      const image = tables.get(table.storageId);
      stores.addTable(table, await restoreTable(stores.host, table, image, replayed));
      for (const index of indexesOf(catalog, table)) {
        const { entries, keyMaker } = stores.addIndex(index, catalog);
        await restoreIndex(entries, indexes.get(index.storageId), keyMaker(catalog), replayed);
      }
    }
  }

  private async finishWork(): Promise<void> {
    for (const transaction of this.unfinished) transaction.rollback();
    if (this.unfinished.size > 0) await new Promise<void>((done) => (this.onAllFinished = done));
    await this.upkeep.stop();
    this.shared.sequences.close();
  }

  private async free(): Promise<void> {
    const { stores, timeline } = this.shared;
    await this.stop();
    await stores.close();
    await new Promise<void>((resolve) => timeline.retire(resolve));
    stores.host.blocks.arena.dispose();
  }
}

/** Starts all the captures at once, and settles only when none is running any more. */
async function gather<Owner extends { readonly storageId: number }, Image>(
  owners: readonly Owner[],
  capture: (owner: Owner) => Promise<Image>,
): Promise<Map<number, Image>> {
  const images = owners.map(async (owner) => [owner.storageId, await capture(owner)] as const);
  await Promise.allSettled(images);
  return new Map(await Promise.all(images));
}
