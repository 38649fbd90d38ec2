import type { Action, ModifyStep } from '../../binder/changes/bound-write.ts';
import { SqlError } from '../../errors/sql-error.ts';
import { andThen, type MaybePromise } from '../../storage/maybe-promise.ts';
import type { RowId } from '../../storage/stamps.ts';
import type { RowLockResult, Transaction } from '../../storage/transaction.ts';
import type { Value } from '../../types/value.ts';
import type { RowChanger } from '../rows/row-changer.ts';
import { changedByRoutine } from '../rows/violations.ts';
import { ChangedRows, withAssigned } from './changed-rows.ts';
import type { RowTaker, StatementRun } from './statement-run.ts';

/** UPDATE, DELETE and MERGE. Each row is locked, and then changed unless it has moved on. */
export class Modification implements RowTaker {
  readonly outcome = { rowCount: 0, inserted: 0, updated: 0, deleted: 0, skipped: 0 };
  readonly changed: ChangedRows;
  private readonly changer: RowChanger;
  private readonly transaction: Transaction;

  constructor(
    private readonly step: ModifyStep,
    private readonly run: StatementRun,
  ) {
    this.changed = new ChangedRows(step, run, this.outcome);
    this.changer = run.openChanger(step.target.table);
    this.transaction = run.host.transaction;
  }

  take(fields: Value[]): MaybePromise<void> {
    const { command, actions } = this.step;
    const index = command === 'MERGE' ? fields[1] : 0;
    const action = index === null ? undefined : actions[Number(index)];
    switch (action?.kind) {
      case 'insert':
        return this.insert(action, fields);
      case 'update':
        return this.update(Number(fields[0]), action, fields);
      case 'delete':
        return this.delete(Number(fields[0]), fields);
      default:
        this.outcome.skipped++;
    }
  }

  private insert({ positions, firstField }: Action, fields: Value[]): MaybePromise<void> {
    const values = fields.slice(firstField, firstField + positions.length);
    this.outcome.inserted++;
    return andThen(this.changer.insert(values), () => this.changed.noteStored(fields, values));
  }

  private update(row: RowId, action: Action, fields: Value[]): MaybePromise<void> {
    const { changer, transaction } = this;
    const old = transaction.readRow(changer.table, row);
    const values = withAssigned(old, action.positions, fields, action.firstField);
    const mode = changer.lockModeFor(old, values);
    return andThen(transaction.lockRow(changer.table, row, mode, 'wait'), (lock) => {
      if (lock.outcome !== 'locked' || lock.changed) return this.reconsider(lock, fields);
      this.outcome.updated++;
      const updated = changer.update(row, old, values);
      return andThen(updated, () => this.changed.noteStored(fields, values));
    });
  }

  private delete(row: RowId, fields: Value[]): MaybePromise<void> {
    const { changer, transaction } = this;
    return andThen(transaction.lockRow(changer.table, row, 'update', 'wait'), (lock) => {
      if (lock.outcome !== 'locked' || lock.changed) return this.reconsider(lock, fields);
      const old = this.step.returning && transaction.readRow(changer.table, row);
      this.outcome.deleted++;
      changer.delete(row, old);
      return this.changed.note(fields, old ?? []);
    });
  }

  /** The version that the query saw is no longer the row's last. */
  private reconsider(lock: RowLockResult, fields: Value[]): MaybePromise<void> {
    const { table } = this.changer;
    if (lock.outcome === 'locked') {
      return this.recheck(BigInt(lock.row), this.transaction.readRow(table, lock.row), fields);
    }
    if (this.transaction.isChangedByLaterCommand(table, Number(fields[0])))
      throw changedByRoutine();
    // Of several joined rows for one row of its table, UPDATE and DELETE take the first.
    if (this.step.command !== 'MERGE') return undefined;
    if (lock.outcome === 'changed-by-this-command') throw affectedTwice();
    const noRow = table.columns.map(() => null);
    return this.recheck(null, noRow, fields);
  }

  private recheck(row: Value, version: readonly Value[], fields: Value[]): MaybePromise<void> {
    const answer = this.run.ask(this.step.recheck, [row, ...fields.slice(1), ...version]);
    return andThen(answer, (fresh) => fresh && this.take(fresh));
  }
}

function affectedTwice(): SqlError {
  return new SqlError('cardinalityViolation', 'MERGE command cannot affect row a second time', {
    hint: 'Ensure that not more than one source row matches any one target row.',
  });
}
