/**
 * 1. No wait lies between the last look for a duplicate and the write, so of two transactions that
 *    want one key, the second always finds the first one's row.
 * 2. What involves other rows of the statement, or other tables, becomes an event for its end.
 */
import type { Index, ReferentialAction, Table } from '../../catalog/catalog.ts';
import { SqlError } from '../../errors/sql-error.ts';
import type { RowLockMode } from '../../storage/locks/modes.ts';
import { andThen, type MaybePromise } from '../../storage/maybe-promise.ts';
import { checkViolation } from '../../storage/row-rules/violations.ts';
import { isMarker, type RowId } from '../../storage/stamps.ts';
import type { Transaction } from '../../storage/transaction.ts';
import type { Value } from '../../types/value.ts';
import { type CompiledRules, rulesOf } from './compiled-rules.ts';
import type { ChangeEvent } from './events.ts';
import { changes, isFull, type Key, keyAt } from './keys.ts';
import type { Reference } from './reference.ts';
import type { UniqueKey } from './unique-key.ts';
import { changedByRoutine, duplicateKey } from './violations.ts';
import type { WriteHost } from './write-host.ts';

export interface InsertOutcome {
  /** The new row, or else the live one that is in its way, which has not been locked. */
  readonly row: RowId;
  readonly inserted: boolean;
}

interface OldVersion {
  readonly row: RowId;
  readonly values: readonly Value[];
}

/** Writes rows of one table. `values` has every column; the generated ones are filled in place. */
export class CheckedWriter {
  readonly rules: CompiledRules;
  private readonly transaction: Transaction;

  constructor(
    protected readonly host: WriteHost,
    readonly table: Table,
    readonly events: ChangeEvent[],
  ) {
    this.transaction = host.transaction;
    this.rules = rulesOf(host.transaction.catalog, table, host.context);
  }

  insert(values: Value[]): MaybePromise<RowId> {
    const checks = this.complete(values);
    return checks ? checks.then(() => this.write(values)) : this.write(values);
  }

  /** A duplicate in an index that is not one of the arbiters is an error as usual. */
  insertUnlessConflict(values: Value[], arbiters: readonly Index[]): MaybePromise<InsertOutcome> {
    const { immediateKeys, deferrableKeys } = this.rules;
    const isArbiter = ({ index }: UniqueKey) => arbiters.some(({ oid }) => oid === index.oid);
    if (deferrableKeys.some(isArbiter)) throw deferrableArbiter();
    const deciding = immediateKeys.filter(isArbiter);
    const others = immediateKeys.filter((unique) => !deciding.includes(unique));
    return andThen(this.complete(values), () => this.insertOrFind(values, deciding, others));
  }

  /** What an update must hold. It fills in the generated columns, since a key may use them. */
  lockModeFor(old: readonly Value[], values: Value[]): RowLockMode {
    this.rules.checker.generate(values, this.host.context);
    return this.transaction.updateLockMode(this.table, old, values);
  }

  /** The caller has locked the row. Gives its new version. */
  update(row: RowId, old: readonly Value[], values: Value[]): MaybePromise<RowId> {
    const checks = this.complete(values);
    const version = { row, values: old };
    if (!checks) return this.write(values, version);
    return checks.then(() => {
      if (this.transaction.isChangedByLaterCommand(this.table, row)) throw changedByRoutine();
      return this.write(values, version);
    });
  }

  /** The caller has locked the row. */
  delete(row: RowId, old?: readonly Value[]): void {
    for (const reference of this.rules.referrers) {
      old ??= this.transaction.readRow(this.table, row);
      this.noteLostKey(reference, reference.constraint.onDelete, old, undefined);
    }
    this.transaction.deleteRow(this.table, row);
  }

  private complete(values: Value[]): Promise<void> | undefined {
    const { checker, waitingChecks } = this.rules;
    checker.complete(values, this.host.context);
    return waitingChecks.length > 0 ? this.testWaitingChecks(values) : undefined;
  }

  private async testWaitingChecks(values: readonly Value[]): Promise<void> {
    const { host, table } = this;
    for (const { constraint, expression } of this.rules.waitingChecks) {
      if ((await host.evaluate(expression, values)) !== false) continue;
      throw checkViolation(table, constraint, values, host.context);
    }
  }

  private write(values: readonly Value[], old?: OldVersion): MaybePromise<RowId> {
    const wait = this.checkKeys(this.rules.immediateKeys, values, old);
    return wait ? wait.then(() => this.write(values, old)) : this.store(values, old);
  }

  private insertOrFind(
    values: readonly Value[],
    arbiters: readonly UniqueKey[],
    others: readonly UniqueKey[],
  ): MaybePromise<InsertOutcome> {
    const again = () => this.insertOrFind(values, arbiters, others);
    for (const unique of arbiters) {
      const key = unique.claimOf(values);
      const holders = key ? this.transaction.findLive(unique.index, key) : [];
      if (holders instanceof Promise) return holders.then(again);
      if (holders.length > 0) return { row: holders[0], inserted: false };
    }
    const wait = this.checkKeys(others, values);
    return wait ? wait.then(again) : { row: this.store(values), inserted: true };
  }

  /** After a wait any of the keys may have been taken, so all are to be checked again. */
  private checkKeys(
    keys: readonly UniqueKey[],
    values: readonly Value[],
    old?: OldVersion,
  ): Promise<unknown> | undefined {
    for (const unique of keys) {
      const key = unique.claimOf(values, old?.values);
      if (!key) continue;
      const holders = this.transaction.findLive(unique.index, key, old?.row);
      if (holders instanceof Promise) return holders;
      if (holders.length === 0) continue;
      throw duplicateKey(this.rules.catalog, unique.index, key, this.host.context);
    }
    return undefined;
  }

  private store(values: readonly Value[], old?: OldVersion): RowId {
    const { transaction, table, rules } = this;
    const row = old
      ? transaction.updateRow(table, old.row, values)
      : transaction.insertRow(table, values);
    if (old) this.noteChangedKeys(old.values, values);
    for (const reference of rules.references) this.noteChild(reference, row, values, old);
    for (const unique of rules.deferrableKeys) this.noteClaim(unique, row, values, old);
    return row;
  }

  private noteChangedKeys(old: readonly Value[], values: readonly Value[]): void {
    for (const reference of this.rules.referrers) {
      const { positions } = reference.parent;
      if (!changes(old, values, positions)) continue;
      this.noteLostKey(reference, reference.constraint.onUpdate, old, keyAt(values, positions));
    }
  }

  private noteLostKey(
    reference: Reference,
    action: ReferentialAction,
    old: readonly Value[],
    replacement: Key | undefined,
  ): void {
    const key = keyAt(old, reference.parent.positions);
    if (!isFull(key)) return;
    this.events.push({ kind: 'parent', table: this.table, reference, action, key, replacement });
  }

  private noteChild(reference: Reference, row: RowId, values: Key, old?: OldVersion): void {
    const { positions } = reference.child;
    // A version that this transaction wrote may still await its check, which is void now.
    if (old && !changes(old.values, values, positions) && !this.isUncommitted(old.row)) return;
    const key = keyAt(values, positions);
    if (!reference.constrains(key)) return;
    this.events.push({ kind: 'child', table: this.table, reference, row, key });
  }

  /** Only the later of two writers checks again. If both did, each would wait for the other. */
  private noteClaim(unique: UniqueKey, row: RowId, values: Key, old?: OldVersion): void {
    const { transaction, table } = this;
    const key = unique.claimOf(values, old?.values);
    if (!key) return;
    const isRival = (other: RowId) =>
      other !== row && transaction.versionState(table, other) !== 'dead';
    if (!transaction.indexStore(unique.index).find(key).some(isRival)) return;
    this.events.push({ kind: 'key', table, unique, key });
  }

  private isUncommitted(row: RowId): boolean {
    return isMarker(this.transaction.tableStore(this.table).version(row).created);
  }
}

function deferrableArbiter(): SqlError {
  const kinds = 'deferrable unique constraints/exclusion constraints';
  const message = `ON CONFLICT does not support ${kinds} as arbiters`;
  return new SqlError('objectNotInPrerequisiteState', message);
}
