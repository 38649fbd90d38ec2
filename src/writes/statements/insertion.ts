import type { InsertStep, OnConflict } from '../../binder/changes/bound-write.ts';
import { SqlError } from '../../errors/sql-error.ts';
import { andThen, type MaybePromise } from '../../storage/maybe-promise.ts';
import type { RowId } from '../../storage/stamps.ts';
import type { Value } from '../../types/value.ts';
import type { RowChanger } from '../rows/row-changer.ts';
import { ChangedRows, withAssigned } from './changed-rows.ts';
import type { RowTaker, StatementRun } from './statement-run.ts';

const NO_FIELDS: readonly Value[] = [];

type ConflictUpdate = NonNullable<OnConflict['update']>;

/** INSERT, a row at a time. */
export class Insertion implements RowTaker {
  readonly outcome = { rowCount: 0, inserted: 0, conflicts: 0 };
  readonly changed: ChangedRows;
  private readonly changer: RowChanger;

  constructor(
    private readonly step: InsertStep,
    private readonly run: StatementRun,
  ) {
    this.changed = new ChangedRows(step, run, this.outcome);
    this.changer = run.openChanger(step.target.table);
  }

  take(values: Value[]): MaybePromise<void> {
    const { onConflict } = this.step;
    if (!onConflict) return andThen(this.changer.insert(values), () => this.noteInserted(values));
    const outcome = this.changer.insertUnlessConflict(values, onConflict.arbiters);
    return andThen(outcome, ({ row, inserted }) => {
      if (inserted) return this.noteInserted(values);
      return onConflict.update ? this.lock(row, values, onConflict.update) : this.noteConflict(row);
    });
  }

  private noteInserted(values: readonly Value[]): MaybePromise<void> {
    this.outcome.inserted++;
    return this.changed.noteStored(NO_FIELDS, values);
  }

  private noteConflict(row: RowId): void {
    this.checkVisible(row);
    this.outcome.conflicts++;
  }

  /** If the row changes during the wait, its key may be free, so the insert starts over. */
  private lock(row: RowId, proposed: Value[], update: ConflictUpdate): MaybePromise<void> {
    const { transaction } = this.run.host;
    const { table } = this.step.target;
    if (transaction.isWrittenByThisCommand(table, row)) throw affectedTwice();
    return andThen(transaction.lockRow(table, row, 'no key update', 'wait'), (lock) => {
      if (lock.outcome !== 'locked' || lock.changed) return this.take(proposed);
      this.noteConflict(row);
      const old = transaction.readRow(table, row);
      return andThen(this.run.ask(update.values, old.concat(proposed)), (fields) =>
        fields ? this.update(row, old, withAssigned(old, update.positions, fields)) : undefined,
      );
    });
  }

  private update(row: RowId, old: readonly Value[], values: Value[]): MaybePromise<void> {
    const { changer, changed } = this;
    const mode = changer.lockModeFor(old, values);
    const lock = this.run.host.transaction.lockRow(changer.table, row, mode, 'wait');
    const updated = andThen(lock, () => changer.update(row, old, values));
    return andThen(updated, () => changed.noteStored(NO_FIELDS, values));
  }

  /** Only READ COMMITTED may act on a row that its snapshot doesn't have. */
  private checkVisible(row: RowId): void {
    const { transaction } = this.run.host;
    const { table } = this.step.target;
    if (transaction.isolation === 'read committed') return;
    if (transaction.isVisible(table, row) || transaction.isWrittenByThisCommand(table, row)) return;
    const message = 'could not serialize access due to concurrent update';
    throw new SqlError('serializationFailure', message);
  }
}

function affectedTwice(): SqlError {
  const message = 'ON CONFLICT DO UPDATE command cannot affect row a second time';
  return new SqlError('cardinalityViolation', message, {
    hint: 'Ensure that no rows proposed for insertion within the same command have duplicate constrained values.',
  });
}
