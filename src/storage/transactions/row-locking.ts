/** How one transaction gets the right to a row, following it through others' updates. */
import { indexesOf, positionOf, type Table } from '../../catalog/catalog.ts';
import { SqlError } from '../../errors/sql-error.ts';
import { valueKey } from '../../plan/expression-analysis.ts';
import type { Value } from '../../types/value.ts';
import type { Locker } from '../locks/locker.ts';
import type { RowLockMode, WaitPolicy } from '../locks/modes.ts';
import { RowHold } from '../locks/row-locks.ts';
import type { MaybePromise } from '../maybe-promise.ts';
import { NEVER, type RowId } from '../stamps.ts';
import type { CatalogView } from './catalog-view.ts';
import type { Shared } from './shared.ts';
import type { StoredTable } from './stores.ts';
import type { UndoLog } from './undo-log.ts';
import type { View } from './view.ts';

export type RowLockResult =
  /** `changed`: `row` is a newer version than the one asked for, whose conditions need a re-check. */
  | { readonly outcome: 'locked'; readonly row: RowId; readonly changed: boolean }
  | { readonly outcome: 'deleted' | 'skipped' | 'changed-by-this-command' };

export interface RowRequest {
  readonly table: Table;
  readonly row: RowId;
  readonly mode: RowLockMode;
  readonly policy: WaitPolicy;
  /** Whether a newer version will do. Otherwise it is a serialization failure. */
  readonly followsUpdates: boolean;
}

const keyPositionsOfTables = new WeakMap<Table, readonly number[]>();

export class RowLocking {
  /** Since the last savepoint. */
  private holds: Map<StoredTable, Partial<Record<RowLockMode, RowHold>>> | undefined;

  constructor(
    private readonly shared: Shared,
    private readonly locker: Locker,
    private readonly view: View,
    private readonly definitions: CatalogView,
    private readonly undo: UndoLog,
  ) {}

  /** `start` is the version that the lock is for, unless a committed change has replaced it. */
  lock(request: RowRequest, start = request.row): MaybePromise<RowLockResult> {
    const { table, mode } = request;
    const stored = this.shared.stores.table(table);
    const { rows, locks } = stored;
    // A `key share` lock coexists with updates that keep the key, and covers all their versions.
    let covered: RowId[] = [];
    for (let row = start; ;) {
      const holders = locks.holdersAgainst(row, this.locker, mode);
      const { deleted } = rows.version(row);
      const isInDoubt = this.view.isInDoubt(deleted);
      if (holders && (deleted === NEVER || isInDoubt)) return this.waitFor(holders, request, start);
      covered.push(row);
      if (deleted === NEVER) break;
      if (this.view.isOwn(deleted)) return { outcome: 'changed-by-this-command' };
      const successor = rows.successor(row);
      if (
        successor === undefined ||
        mode !== 'key share' ||
        this.changesKey(table, row, successor)
      ) {
        if (isInDoubt) return this.waitFor([this.shared.slots.ownerOf(deleted)], request, start);
        if (!request.followsUpdates) throw concurrentChange(successor === undefined);
        if (successor === undefined) return { outcome: 'deleted' };
        start = successor;
        covered = [];
      }
      row = successor;
    }
    const hold = this.holdOf(stored, mode);
    for (const row of covered) locks.grant(row, hold);
    return { outcome: 'locked', row: start, changed: start !== request.row };
  }

  /** The version has its marker now, which says as much as the lock that was taken to write it. */
  noteWrite(stored: StoredTable, row: RowId, successor?: RowId): void {
    const holds = this.holds?.get(stored);
    stored.locks.supersede(row, holds?.['no key update']);
    if (successor === undefined) stored.locks.supersede(row, holds?.update);
    else stored.locks.passOn(row, successor, this.locker);
  }

  /** Later locks must be able to go without the earlier ones. */
  noteSavepoint(): void {
    this.holds = undefined;
  }

  modeOfUpdate(table: Table, old: readonly Value[], values: readonly Value[]): RowLockMode {
    const isSame = (position: number) => isIdentical(old[position], values[position]);
    return this.keyPositions(table).every(isSame) ? 'no key update' : 'update';
  }

  private changesKey(table: Table, row: RowId, successor: RowId): boolean {
    const { rows } = this.shared.stores.table(table);
    const keyOf = (version: RowId) => rows.readColumns(table, version, this.keyPositions(table));
    const next = keyOf(successor);
    return keyOf(row).some((value, at) => !isIdentical(value, next[at]));
  }

  /** Of the columns that a foreign key could refer to. */
  private keyPositions(table: Table): readonly number[] {
    let positions = keyPositionsOfTables.get(table);
    if (positions) return positions;
    positions = indexesOf(this.definitions.current, table)
      .filter(({ unique, predicate }) => unique && !predicate)
      .map(({ keys }) => keys.map(({ source }) => source))
      .filter((sources) => sources.every((source) => typeof source === 'number'))
      .flatMap((numbers) => numbers.map((number) => positionOf(table, number)));
    keyPositionsOfTables.set(table, positions);
    return positions;
  }

  private waitFor(
    lockers: Locker[],
    request: RowRequest,
    start: RowId,
  ): MaybePromise<RowLockResult> {
    if (request.policy === 'skip') return { outcome: 'skipped' };
    if (request.policy === 'nowait') {
      const message = `could not obtain lock on row in relation "${request.table.name}"`;
      throw new SqlError('lockNotAvailable', message);
    }
    return this.locker.awaitTransaction(lockers).then(() => this.lock(request, start));
  }

  private holdOf(stored: StoredTable, mode: RowLockMode): RowHold {
    this.holds ??= new Map();
    let holds = this.holds.get(stored);
    if (!holds) this.holds.set(stored, (holds = {}));
    const known = holds[mode];
    if (known) return known;
    const hold = (holds[mode] = new RowHold(this.locker, mode));
    this.undo.onEnd(() => stored.locks.release(hold));
    return hold;
  }
}

function isIdentical(left: Value, right: Value): boolean {
  return Object.is(left, right) || (typeof left === 'object' && valueKey(left) === valueKey(right));
}

function concurrentChange(isDelete: boolean): SqlError {
  const message = `could not serialize access due to concurrent ${isDelete ? 'delete' : 'update'}`;
  return new SqlError('serializationFailure', message);
}
