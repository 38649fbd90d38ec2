import { Arena, type MemoryBudget } from '../memory/arena.ts';
import { BlockStore } from './block-store.ts';
import type { JobRunner } from './job-runner.ts';
import type { StorageJobs } from './jobs.ts';
import { Reclaimer } from './reclaimer.ts';
import { initialState } from './state.ts';
import { type SharedStorage, Transaction, type TransactionOptions } from './transaction.ts';

export interface DatabaseOptions {
  readonly budget: MemoryBudget;
  readonly runJob: JobRunner<StorageJobs>;
}

/** One database's tables and catalog, in memory. It lives on the main thread. */
export class Database {
  private readonly shared: SharedStorage;
  private closing: Promise<void> | undefined;

  constructor({ budget, runJob }: DatabaseOptions) {
    const store = new BlockStore(Arena.create(budget));
    const reclaimer = new Reclaimer(store);
    const { limitBytes } = budget;
    this.shared = {
      state: initialState(),
      store,
      limitBytes,
      reclaimer,
      runJob,
      unfinished: new Set(),
    };
  }

  begin(options: TransactionOptions = {}): Transaction {
    if (this.closing) throw new Error('the database is closed');
    return new Transaction(this.shared, options);
  }

  /** Rolls back what is open, and frees all memory once every transaction's readers let go. */
  close(): Promise<void> {
    return (this.closing ??= this.shutDown());
  }

  private async shutDown(): Promise<void> {
    const transactions = [...this.shared.unfinished];
    const released = transactions.map((transaction) => transaction.released());
    for (const transaction of transactions) transaction.rollback();
    if (this.shared.unfinished.size > 0) await Promise.all(released);
    this.shared.store.arena.dispose();
  }
}
