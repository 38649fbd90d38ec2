import type { Catalog } from '../catalog/catalog.ts';
import { required } from '../errors/invariant.ts';
import { SqlError } from '../errors/sql-error.ts';
import type { Setting } from '../settings/declaration.ts';
import { optionsOf } from '../settings/options.ts';
import type { Settings } from '../settings/settings.ts';
import { transactionModes } from '../settings/transactions.ts';
import type { Database } from '../storage/database.ts';
import type { Transaction } from '../storage/transaction.ts';
import { currentTimestamp } from '../types/datetime/clock.ts';
import type { Portals } from './portal.ts';

/**
 * When `idle`, statements run in an implicit transaction, which ends with the simple query or at
 * Sync. BEGIN turns that into a `block`. An error rolls a block back at once, and leaves it
 * `failed` until the client ends it.
 */
export type TransactionStatus = 'idle' | 'block' | 'failed';

type Modes = readonly (readonly [Setting, string])[];

/** A session's transaction: its state, and all that ends with it. */
export class TransactionControl {
  status: TransactionStatus = 'idle';
  /** A simple query of several statements is running, which in most ways counts as a block. */
  implicitBlock = false;
  /** Begun by the first statement that needs it, so that SET TRANSACTION can come before. */
  private begun: Transaction | undefined;
  private started: bigint | undefined;
  private failedModes: Modes = [];

  constructor(
    private readonly database: Database,
    private readonly settings: Settings,
    private readonly portals: Portals,
  ) {}

  get inBlock(): boolean {
    return this.status !== 'idle' || this.implicitBlock;
  }

  get startTime(): bigint {
    return this.started ?? currentTimestamp();
  }

  /** For a statement that has taken its snapshot. */
  get storage(): Transaction {
    return required(this.begun, 'transaction');
  }

  /** What AND CHAIN passes on. */
  get modes(): Modes {
    if (this.status === 'failed') return this.failedModes;
    return transactionModes.map((mode) => [mode, this.settings.show(mode)]);
  }

  /** Absent until a statement has taken a snapshot. */
  get catalog(): Catalog | undefined {
    return this.begun?.catalog;
  }

  /** The first statement's time is the transaction's. */
  noteStatement(time: bigint): void {
    this.started ??= time;
  }

  /** Gives the statement that is starting its view of the data. */
  snapshot(): Transaction {
    if (!this.begun) {
      const repeatable = optionsOf(this.settings).isolation === 'repeatable read';
      this.begun = this.database.begin({
        isolation: repeatable ? 'repeatable read' : 'read committed',
      });
      this.settings.noteFirstQuery();
    }
    this.begun.startStatement();
    return this.begun;
  }

  checkNotFailed(): void {
    if (this.status !== 'failed') return;
    const message =
      'current transaction is aborted, commands ignored until end of transaction block';
    throw new SqlError('inFailedSqlTransaction', message);
  }

  checkWritable(command: string): void {
    if (!optionsOf(this.settings).readOnly) return;
    const message = `cannot execute ${command} in a read-only transaction`;
    throw new SqlError('readOnlySqlTransaction', message);
  }

  beginBlock(): void {
    this.status = 'block';
  }

  /** When it fails, the transaction is left implicit, for `abort` to roll back. */
  async commit(): Promise<void> {
    this.status = 'idle';
    await this.portals.closeAll();
    this.begun?.commit();
    this.begun = this.started = undefined;
    this.settings.commit();
  }

  async rollback(): Promise<void> {
    const { begun } = this;
    this.status = 'idle';
    this.begun = this.started = undefined;
    this.settings.rollback();
    await this.portals.closeAll();
    begun?.rollback();
  }

  async commitIfImplicit(): Promise<void> {
    if (this.status === 'idle') await this.commit();
  }

  /** After any error. */
  async abort(): Promise<void> {
    const wasBlock = this.status !== 'idle';
    this.failedModes = this.modes;
    await this.rollback();
    if (wasBlock) this.status = 'failed';
  }
}
