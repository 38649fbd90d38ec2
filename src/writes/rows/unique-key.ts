import { bindIndex } from '../../binder/table-rules.ts';
import type { Catalog, Index, KeyConstraint, Table } from '../../catalog/catalog.ts';
import { referencedColumns } from '../../plan/expression-analysis.ts';
import { KeyMaker } from '../../storage/indexes/key-maker.ts';
import type { RowRange } from '../../storage/stamps.ts';
import type { Value } from '../../types/value.ts';
import { changes, isFull, type Key } from './keys.ts';
import type { WriteHost } from './write-host.ts';

/** A unique index, seen as a rule. */
export class UniqueKey {
  /** Present when the key may be broken for a while. */
  readonly deferrable: KeyConstraint | undefined;
  private readonly maker: KeyMaker;
  /** Of the columns that its keys and its predicate use. */
  private readonly positions: readonly number[];

  constructor(
    catalog: Catalog,
    table: Table,
    readonly index: Index,
  ) {
    const bound = bindIndex(catalog, index);
    const parts = bound.predicate ? [...bound.keys, bound.predicate] : bound.keys;
    this.maker = new KeyMaker(table, bound);
    this.positions = referencedColumns(parts).map(({ id }) => id);
    this.deferrable = table.constraints
      .filter((constraint) => 'index' in constraint)
      .find((constraint) => constraint.index === index.oid && constraint.deferrable);
  }

  /** The key that a row takes for itself, unless it needs none or its old version had it already. */
  claimOf(values: readonly Value[], old?: readonly Value[]): Key | undefined {
    if (old && !changes(old, values, this.positions)) return undefined;
    const key = this.maker.keyOf(values);
    return key && (this.index.nullsNotDistinct || isFull(key)) ? key : undefined;
  }
}

/** Waits for the transactions on whose outcome the answer depends. */
export async function isDuplicated(host: WriteHost, index: Index, key: Key): Promise<boolean> {
  return (await host.transaction.findLive(index, key)).length > 1;
}

/** A key that two live rows have: any, or one of those of the rows in the ranges. */
export async function findDuplicate(
  host: WriteHost,
  index: Index,
  ranges?: readonly RowRange[],
): Promise<Key | undefined> {
  for await (const keys of host.transaction.indexStore(index).sharedKeys(ranges)) {
    for (const key of keys) {
      if (await isDuplicated(host, index, key)) return key;
      await host.pace();
    }
    await host.pace();
  }
  return undefined;
}
