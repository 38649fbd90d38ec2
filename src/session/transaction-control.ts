import type { Catalog } from '../catalog/catalog.ts';
import { required } from '../errors/invariant.ts';
import { SqlError } from '../errors/sql-error.ts';
import type { Subtransaction } from '../interpreter/host.ts';
import type { Setting } from '../settings/declaration.ts';
import type { SettingsMark } from '../settings/settings.ts';
import { readOnly, transactionModes } from '../settings/transactions.ts';
import type { Savepoint, Transaction } from '../storage/transaction.ts';
import { currentTimestamp } from '../types/datetime/clock.ts';
import { hasDeferredChecks, runDeferredChecks } from '../writes/rows/deferred.ts';
import { applyOnCommit } from './commands/temporary-objects.ts';
import type { Session } from './session.ts';
import { writeHost } from './write-host.ts';

/**
 * When `idle`, statements run in an implicit transaction, which ends with the simple query or at
 * Sync. BEGIN turns that into a `block`. An error rolls a block back at once, as far as its last
 * savepoint, and leaves it `failed` until the client ends it or goes back to a savepoint.
 */
export type TransactionStatus = 'idle' | 'block' | 'failed';

type Modes = readonly (readonly [Setting, string])[];

interface NamedSavepoint {
  readonly name: string;
  readonly storage: Savepoint;
  readonly settings: SettingsMark;
  readonly portals: number;
  readonly catalog: Catalog;
}

/** A session's transaction: its state, and all that ends with it. */
export class TransactionControl {
  status: TransactionStatus = 'idle';
  /** A simple query of several statements is running, which in most ways counts as a block. */
  implicitBlock = false;
  /** Within a routine, too, statements run as if in a block. */
  runningRoutines = 0;
  /** Begun by the first statement that needs it. */
  private begun: Transaction | undefined;
  private started: bigint | undefined;
  private failedModes: Modes = [];
  /** Oldest first. */
  private readonly savepoints: NamedSavepoint[] = [];

  constructor(private readonly session: Session) {}

  get inBlock(): boolean {
    return this.status !== 'idle' || this.implicitBlock || this.runningRoutines > 0;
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
    return transactionModes.map((mode) => [mode, this.session.settings.show(mode)]);
  }

  /** Absent until a statement has looked at the database. */
  get catalog(): Catalog | undefined {
    return this.begun?.catalog;
  }

  /** As of the last savepoint, or else without any of the transaction's changes. */
  get catalogBeforeSubtransaction(): Catalog {
    return this.savepoints.at(-1)?.catalog ?? this.session.services.database.catalog;
  }

  /** The first statement's time is the transaction's. */
  noteStatement(time: bigint): void {
    this.started ??= time;
  }

  /** Gives the statement that is starting its view of the data. The first fixes the modes. */
  snapshot(): Transaction {
    const storage = this.begin();
    if (!storage.hasSnapshot) {
      const { isolation, readOnly, deferrable } = this.session.options;
      storage.modes = {
        isolation: isolation === 'read uncommitted' ? 'read committed' : isolation,
        // Going back to a savepoint could make it read-write again.
        readOnly: readOnly && this.savepoints.length === 0,
        deferrable,
      };
      this.session.settings.noteFirstQuery();
    }
    storage.startStatement();
    return storage;
  }

  /** For a statement that reads only definitions, such as LOCK. */
  withoutSnapshot(): Transaction {
    const storage = this.begin();
    storage.refreshCatalog();
    return storage;
  }

  /** Gives what lets go of it. */
  retainSnapshot(): (() => void) | undefined {
    return this.begun?.retain();
  }

  checkNotFailed(): void {
    if (this.status !== 'failed') return;
    const message =
      'current transaction is aborted, commands ignored until end of transaction block';
    throw new SqlError('inFailedSqlTransaction', message);
  }

  checkWritable(command: string): void {
    if (!this.session.options.readOnly) return;
    const message = `cannot execute ${command} in a read-only transaction`;
    throw new SqlError('readOnlySqlTransaction', message);
  }

  checkOutsideBlock(command: string): void {
    if (!this.inBlock) return;
    const place =
      this.runningRoutines > 0 ? 'be executed from a function' : 'run inside a transaction block';
    throw new SqlError('activeSqlTransaction', `${command} cannot ${place}`);
  }

  beginBlock(): void {
    this.status = 'block';
  }

  savepoint(name: string): void {
    const { settings, portals } = this.session;
    const storage = this.begin().savepoint();
    this.savepoints.push({
      name,
      storage,
      settings: settings.mark(),
      portals: portals.mark(),
      catalog: this.storage.catalog,
    });
  }

  /** Its changes stay, and so do those of the later savepoints, which go with it. */
  release(name: string): void {
    const [released] = this.savepoints.splice(this.placeOf(name));
    this.session.settings.release(released.settings, readOnly);
  }

  async rollBackTo(name: string): Promise<void> {
    this.savepoints.length = this.placeOf(name) + 1;
    await this.undoToLastSavepoint();
    this.status = 'block';
  }

  /** For a PL/pgSQL block with handlers. Its savepoint has a name that SQL can't write. */
  beginSubtransaction(): Subtransaction {
    const { portals } = this.session;
    this.savepoint('');
    const mark = portals.mark();
    const release = () => this.release('');
    const undo = () => {
      this.undoChanges();
      release();
    };
    const rollBack = () => (portals.mark() === mark ? undo() : portals.closeSince(mark).then(undo));
    return { release, rollBack };
  }

  /** When it fails, the transaction is left implicit, for `abort` to roll back. */
  async commit(): Promise<void> {
    const { session, begun } = this;
    this.status = 'idle';
    this.savepoints.length = 0;
    await session.portals.prepareCommit();
    if (begun) {
      if (hasDeferredChecks(begun)) {
        begun.startStatement();
        await runDeferredChecks(writeHost(session));
      }
      begun.refreshCatalog();
      const temporaryWork = applyOnCommit(session);
      if (temporaryWork) await temporaryWork;
      await begun.commit({ synchronous: session.options.synchronousCommit });
    }
    this.begun = this.started = undefined;
    session.portals.noteCommit();
    session.settings.commit();
  }

  async rollback(): Promise<void> {
    const { session, begun } = this;
    this.status = 'idle';
    this.savepoints.length = 0;
    session.settings.rollback();
    try {
      await session.portals.rollBack();
    } finally {
      this.begun = this.started = undefined;
      begun?.rollback();
    }
  }

  /** At the end of a simple query, and at Sync. */
  commitIfImplicit(): Promise<void> | undefined {
    if (this.status === 'idle') return this.commit();
    this.begun?.endStatement();
    return undefined;
  }

  /** After any error. */
  async abort(): Promise<void> {
    const wasBlock = this.status !== 'idle';
    this.failedModes = this.modes;
    await (this.savepoints.length > 0 ? this.undoToLastSavepoint() : this.rollback());
    if (wasBlock) this.status = 'failed';
  }

  private begin(): Transaction {
    const { services, locks } = this.session;
    return (this.begun ??= services.database.begin({}, locks.locker));
  }

  private placeOf(name: string): number {
    const place = this.savepoints.findLastIndex((savepoint) => savepoint.name === name);
    if (place >= 0) return place;
    throw new SqlError('invalidSavepointSpecification', `savepoint "${name}" does not exist`);
  }

  private async undoToLastSavepoint(): Promise<void> {
    await this.session.portals.closeSince(required(this.savepoints.at(-1), 'savepoint').portals);
    this.undoChanges();
    this.storage.endStatement();
  }

  private undoChanges(): void {
    const { storage, settings } = required(this.savepoints.at(-1), 'savepoint');
    this.session.settings.rollBackTo(settings);
    this.storage.rollBackTo(storage);
  }
}
