/** Finds the rows that reference a key: through an index, or else by one scan for many keys. */
import { SqlError } from '../../errors/sql-error.ts';
import type { RowLockMode } from '../../storage/locks/modes.ts';
import type { RowId } from '../../storage/stamps.ts';
import type { Value } from '../../types/value.ts';
import { type FullKey, isFull, keyAt, KeyMap } from './keys.ts';
import type { Reference } from './reference.ts';
import { possibleChildren, rowReader } from './scans.ts';
import type { WriteHost } from './write-host.ts';

export interface Child {
  readonly row: RowId;
  readonly values: readonly Value[];
}

/**
 * The children of one foreign key, for one round. They are the latest ones at every isolation level.
 * None can be missed: each has locked its parent, and the parent's writer has waited for that.
 */
export class Children {
  private scanned: KeyMap<Set<RowId>> | undefined;

  /** `wanted` gives all the common keys that the round will ask for. */
  constructor(
    private readonly host: WriteHost,
    readonly reference: Reference,
    private readonly wanted: () => FullKey[],
  ) {}

  /** Rows that had the key a moment ago. */
  async candidates(common: FullKey): Promise<RowId[]> {
    const { transaction, context } = this.host;
    const { child, childIndex } = this.reference;
    if (!childIndex) {
      this.scanned ??= await this.scan();
      return [...(this.scanned.get(common) ?? [])];
    }
    const key = child.indexKey(common, childIndex, context);
    if (!key) return [];
    return transaction
      .findRows(childIndex.index, key, 'latest')
      .sort((left, right) => left - right);
  }

  /** The candidate's newest version, if it is still a child. */
  async lock(row: RowId, common: FullKey, mode: RowLockMode): Promise<Child | undefined> {
    const { transaction, context } = this.host;
    const { child } = this.reference;
    const lock = await transaction.lockRow(child.table, row, mode, 'wait');
    if (lock.outcome !== 'locked') return undefined;
    const values = transaction.readRow(child.table, lock.row);
    const isChild = !lock.changed || this.reference.matches(child, values, common, context);
    return isChild ? { row: lock.row, values } : undefined;
  }

  /** A transaction that keeps one snapshot may not change a row that it can't see. */
  checkVisible(row: RowId): void {
    const { transaction } = this.host;
    if (transaction.isolation === 'read committed') return;
    if (transaction.isVisible(this.reference.child.table, row)) return;
    throw new SqlError(
      'serializationFailure',
      'could not serialize access due to concurrent update',
    );
  }

  /** Keeps the scan's result true when an action changes the children's table. */
  noteChange(old: Child, replacement: Child | undefined): void {
    this.rowsWithKeyOf(old)?.delete(old.row);
    if (replacement) this.rowsWithKeyOf(replacement)?.add(replacement.row);
  }

  private rowsWithKeyOf({ values }: Child): Set<RowId> | undefined {
    const { child } = this.reference;
    const key = keyAt(values, child.positions);
    return isFull(key) ? this.scanned?.get(child.toCommon(key, this.host.context)) : undefined;
  }

  private async scan(): Promise<KeyMap<Set<RowId>>> {
    const { host, reference } = this;
    const found = new KeyMap(this.wanted(), reference.order, () => new Set<RowId>());
    const query = possibleChildren(reference, found.keys);
    await host.readLatest(query, (batch) => {
      const read = rowReader(batch, query.output);
      for (let index = 0; index < batch.count; index++) {
        const [row, ...key] = read(index);
        if (isFull(key)) found.get(reference.child.toCommon(key, host.context))?.add(Number(row));
      }
      return host.pace();
    });
    return found;
  }
}
