/**
 * 1. Its changes carry its marker until it commits, so nobody else sees them, and whoever would
 *    change the same rows waits.
 * 2. A statement reads one snapshot, and what the transaction's earlier commands wrote.
 * 3. Its locks go last: by then its changes are all visible, or all undone.
 * 4. Once its record is with the log, only the log decides how it ends.
 */
import type { Catalog } from '../catalog/catalog.ts';
import { SqlError } from '../errors/sql-error.ts';
import type { LockKey } from './locks/lock-manager.ts';
import type { Locker } from './locks/locker.ts';
import type { TableLockMode } from './locks/modes.ts';
import { andThen, type MaybePromise } from './maybe-promise.ts';
import { locksForChange } from './transactions/catalog-merge.ts';
import { type Isolation, RowAccess } from './transactions/row-access.ts';
import { SerialTracker } from './transactions/serial-tracker.ts';
import type { Shared } from './transactions/shared.ts';
import { type Savepoint, START } from './transactions/undo-log.ts';
import type { SuspendedStatement } from './transactions/view.ts';

export type { Isolation, Savepoint };
export type { RowLockResult } from './transactions/row-locking.ts';

export interface TransactionModes {
  readonly isolation?: Isolation;
  /** Promises that it won't write, which spares it and others some serialization failures. */
  readonly readOnly?: boolean;
  readonly deferrable?: boolean;
}

export class Transaction extends RowAccess {
  /** Its commit must wait until the values that it drew can't be drawn again after a crash. */
  usedSequence = false;
  /** They may change until the first statement starts. */
  modes: TransactionModes = {};
  private state: 'new' | 'running' | 'committing' | 'ended' = 'new';

  constructor(
    shared: Shared,
    locker: Locker,
    private readonly onEnded: (transaction: Transaction) => void,
  ) {
    super(shared, locker);
  }

  get isolation(): Isolation {
    return this.modes.isolation ?? 'read committed';
  }

  get hasSnapshot(): boolean {
    return this.state !== 'new';
  }

  startStatement(): void {
    this.checkRunning();
    this.shared.fuse.check();
    if (this.state === 'new') this.takeFirstSnapshot();
    this.state = 'running';
    this.view.startStatement();
    this.refreshCatalog();
  }

  /** Takes in the definitions that others have committed since. */
  refreshCatalog(): void {
    this.definitions.refresh(this.shared.commits.catalog);
  }

  /** Later reads see the writes so far. Other transactions' commits stay as they were. */
  advanceCommand(): void {
    this.view.advanceCommand();
  }

  suspendStatement(): SuspendedStatement {
    return this.view.suspend();
  }

  endStatement(): void {
    this.view.endStatement();
  }

  /** Keeps what the statement's scans read until the function given back is called. */
  retain(): () => void {
    return this.view.retain();
  }

  /** DEFERRABLE: waits for a snapshot that no anomaly can involve. Then start the statement again. */
  awaitSafeSnapshot(): MaybePromise<void> {
    const { serial } = this;
    if (!serial?.isDeferring) return undefined;
    return serial.awaitSafety().then((isSafe) => {
      serial.abandon();
      this.serial = undefined;
      if (!isSafe) this.takeFirstSnapshot();
    });
  }

  /**
   * A promise means that it waited. Fails with 55P03 under `nowait`. The table may have been altered
   * before the lock was had, so look it up in `catalog` afterwards.
   */
  lockTable(
    oid: number,
    mode: TableLockMode,
    policy: 'wait' | 'nowait' = 'wait',
  ): MaybePromise<void> {
    if (this.shared.locks.holds(this.locker, oid, mode)) return undefined;
    if (policy === 'nowait' && !this.tryLock(oid, mode)) {
      const name = this.catalog.relations.get(oid)?.name;
      throw new SqlError('lockNotAvailable', `could not obtain lock on relation "${name}"`);
    }
    return andThen(this.lock(oid, mode), () => this.refreshCatalog());
  }

  tryLock(key: LockKey, mode: TableLockMode): boolean {
    const { locks } = this.shared;
    if (locks.holds(this.locker, key, mode)) return true;
    return locks.tryAcquire(this.locker, key, mode, () => this.releaseAtEnd(key, mode));
  }

  /**
   * Reserves the OIDs of a catalog that a statement is about to change to, and locks what differs.
   * A promise means that it waited, and that the statement must work out the catalog again.
   */
  claimCatalog(next: Catalog): MaybePromise<void> {
    this.shared.commits.reserveOids(next.nextOid);
    for (const { key, mode } of locksForChange(this.catalog, next)) {
      const wait = this.lock(key, mode);
      if (wait) return wait.then(() => this.refreshCatalog());
    }
    return undefined;
  }

  /** `next` is claimed, and derives from `catalog` as it is now. Each new `storageId` gets a store. */
  changeCatalog(next: Catalog): void {
    this.checkRunning();
    this.shared.commits.reserveOids(next.nextOid);
    for (const relation of this.definitions.change(next)) {
      if (relation.kind === 'table') this.serial?.write(relation);
    }
  }

  onRollback(undo: () => void): void {
    this.undo.onRollback(undo);
  }

  /** After its commit, or after a rollback to before this call. */
  onEnd(release: () => void): void {
    this.undo.onEnd(release);
  }

  savepoint(): Savepoint {
    this.firstOpenWrites = this.writes.length;
    this.rowLocking.noteSavepoint();
    return this.undo.mark();
  }

  /** The savepoint stays, and those after it are void. */
  rollBackTo(savepoint: Savepoint): void {
    this.checkRunning();
    const hasWritten = this.writes.length > 0;
    this.undo.rollBackTo(savepoint);
    this.savepoint();
    this.locker.wakeWatchers();
    if (hasWritten) this.shared.upkeep.request();
  }

  /** If it fails, the transaction has been rolled back. */
  async commit({ synchronous = true } = {}): Promise<void> {
    this.checkRunning();
    this.state = 'committing';
    const { writes, definitions, usedSequence, serial } = this;
    const decide = () => serial?.decide();
    const published = () => {
      serial?.publish();
      this.undo.commit();
      if (writes.length > 0) this.shared.upkeep.request();
      this.end();
    };
    try {
      const commit = { writes, definitions, usedSequence, synchronous, decide, published };
      await this.shared.commits.commit(commit);
    } catch (error) {
      if (this.state === 'committing') this.state = 'running';
      this.rollback();
      throw error;
    }
  }

  /** Does nothing once it is committing, or has ended. */
  rollback(): void {
    if (this.state === 'committing' || this.state === 'ended') return;
    this.serial?.abandon();
    this.rollBackTo(START);
    this.end();
  }

  protected checkRunning(): void {
    if (this.state === 'new' || this.state === 'running') return;
    throw new SqlError('queryCanceled', 'the transaction has ended');
  }

  private takeFirstSnapshot(): void {
    const { readOnly = false, deferrable = false } = this.modes;
    if (this.isolation !== 'read committed') this.view.freeze();
    if (this.isolation !== 'serializable') return;
    const { conflicts } = this.shared;
    this.serial = new SerialTracker(conflicts, this.locker, readOnly, readOnly && deferrable);
  }

  private lock(key: LockKey, mode: TableLockMode): MaybePromise<void> {
    const { locks } = this.shared;
    if (locks.holds(this.locker, key, mode)) return undefined;
    return locks.acquire(this.locker, key, mode, () => this.releaseAtEnd(key, mode));
  }

  private releaseAtEnd(key: LockKey, mode: TableLockMode): void {
    this.undo.onEnd(() => this.shared.locks.release(this.locker, key, mode));
  }

  private end(): void {
    this.state = 'ended';
    this.serial = undefined;
    this.writes.length = 0;
    this.view.end();
    this.shared.slots.release(this.view.slot);
    this.locker.wakeWatchers();
    this.onEnded(this);
  }
}
