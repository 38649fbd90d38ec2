/**
 * The explicit locks on one table's rows. An update or a delete needs none: its marker is its lock.
 *
 * A lock that an update leaves standing (`key share`) also covers the row's later versions.
 */
import { SqlError } from '../../errors/sql-error.ts';
import type { RowId } from '../stamps.ts';
import type { Locker } from './locker.ts';
import { type RowLockMode, rowModeCovers, rowModesConflict } from './modes.ts';

/** What a Map can hold. */
const MOST_LOCKED_ROWS = 2 ** 24;

const NO_HOLDS: readonly RowHold[] = [];

/** The rows that one transaction has locked in one mode since its last savepoint. */
export class RowHold {
  readonly rows: RowId[] = [];
  /** Shared by all the rows that nobody else has locked. */
  readonly alone: readonly RowHold[] = [this];

  constructor(
    readonly locker: Locker,
    readonly mode: RowLockMode,
  ) {}
}

export class RowLocks {
  private readonly holds = new Map<RowId, readonly RowHold[]>();

  /** Those who hold the row against this locker and mode, if any do. */
  holdersAgainst(row: RowId, locker: Locker, mode: RowLockMode): Locker[] | undefined {
    const against = this.holds
      .get(row)
      ?.filter((hold) => hold.locker !== locker && rowModesConflict(hold.mode, mode));
    return against?.length ? against.map((hold) => hold.locker) : undefined;
  }

  grant(row: RowId, hold: RowHold): void {
    const holds = this.holds.get(row);
    if (
      holds?.some(({ locker, mode }) => locker === hold.locker && rowModeCovers(mode, hold.mode))
    ) {
      return;
    }
    if (this.holds.size === MOST_LOCKED_ROWS) {
      const message = `cannot lock more than ${MOST_LOCKED_ROWS} rows of one table`;
      throw new SqlError('programLimitExceeded', message, { hint: 'Lock the table instead.' });
    }
    this.holds.set(row, holds ? [...holds, hold] : hold.alone);
    hold.rows.push(row);
  }

  /** `updater` has made a new version. */
  passOn(row: RowId, successor: RowId, updater: Locker): void {
    for (const hold of this.holds.get(row) ?? NO_HOLDS) {
      if (hold.locker !== updater) this.grant(successor, hold);
    }
  }

  /** A statement locks a row just before it writes it, so a large update keeps no locks here. */
  supersede(row: RowId, hold: RowHold | undefined): void {
    if (hold?.rows.at(-1) !== row) return;
    hold.rows.pop();
    this.remove(row, hold);
  }

  release(hold: RowHold): void {
    for (const row of hold.rows) this.remove(row, hold);
  }

  private remove(row: RowId, hold: RowHold): void {
    const holds = this.holds.get(row) ?? NO_HOLDS;
    if (holds.length <= 1) this.holds.delete(row);
    else this.holds.set(row, holds.toSpliced(holds.indexOf(hold), 1));
  }
}
