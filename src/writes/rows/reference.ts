import {
  type Catalog,
  findIndex,
  findTable,
  type ForeignKey,
  type Index,
  indexesOf,
  positionOf,
  type Table,
} from '../../catalog/catalog.ts';
import { required } from '../../errors/invariant.ts';
import type { CallContext } from '../../functions/declaration.ts';
import type { SqlType } from '../../types/sql-type.ts';
import type { Value } from '../../types/value.ts';
import { commonType, ComparedColumn } from './column-pair.ts';
import { type FullKey, isFull, type Key, keyAt, type KeyOrder, keyOrder } from './keys.ts';

/** An index that starts with all of one side's columns. */
export interface KeyIndex {
  readonly index: Index;
  /** For each of those first keys, which of the foreign key's columns it is. */
  readonly order: readonly number[];
}

/** One table's part in a foreign key. A common key is in the types in which both sides compare. */
export class Side {
  readonly positions: readonly number[];

  constructor(
    readonly table: Table,
    readonly columns: readonly ComparedColumn[],
  ) {
    this.positions = columns.map(({ position }) => position);
  }

  toCommon(key: FullKey, context: CallContext): FullKey {
    return key.map((value, at) => this.columns[at].toCommon(value, context));
  }

  /** Absent when no row of this side can have the key. */
  indexKey(common: FullKey, { order }: KeyIndex, context: CallContext): FullKey | undefined {
    const key: Key = order.map((at) => this.columns[at].fromCommon(common[at], context));
    return isFull(key) ? key : undefined;
  }
}

/** A foreign key, resolved in one catalog. */
export class Reference {
  readonly child: Side;
  readonly parent: Side;
  readonly parentIndex: KeyIndex;
  readonly childIndex: KeyIndex | undefined;
  readonly commonTypes: readonly SqlType[];
  readonly order: KeyOrder;

  constructor(
    readonly catalog: Catalog,
    child: Table,
    readonly constraint: ForeignKey,
  ) {
    const { columns, referencedColumns, referencedTable, referencedIndex } = constraint;
    const parent = required(findTable(catalog, referencedTable), 'referenced table');
    this.commonTypes = columns.map((number, at) =>
      commonType(typeOf(child, number), typeOf(parent, referencedColumns[at])),
    );
    this.order = keyOrder(this.commonTypes);
    this.child = this.sideOf(child, columns);
    this.parent = this.sideOf(parent, referencedColumns);
    const unique = required(findIndex(catalog, referencedIndex), 'referenced index');
    this.parentIndex = required(keyIndex(unique, referencedColumns), 'referenced key');
    this.childIndex = this.child.columns.every(({ isTraceable }) => isTraceable)
      ? indexesOf(catalog, child).flatMap((index) => keyIndex(index, columns) ?? [])[0]
      : undefined;
  }

  /** Whether a child's key needs a parent, or is an error by itself. */
  constrains(key: Key): boolean {
    return isFull(key) || (this.constraint.matchFull && key.some((value) => value !== null));
  }

  /** Whether a row of one of the sides has the common key. */
  matches(side: Side, values: readonly Value[], common: FullKey, context: CallContext): boolean {
    const key = keyAt(values, side.positions);
    return isFull(key) && this.order(side.toCommon(key, context), common) === 0;
  }

  private sideOf(table: Table, numbers: readonly number[]): Side {
    const columns = numbers.map(
      (number, at) =>
        new ComparedColumn(positionOf(table, number), typeOf(table, number), this.commonTypes[at]),
    );
    return new Side(table, columns);
  }
}

function typeOf(table: Table, number: number): SqlType {
  return table.columns[positionOf(table, number)].type;
}

function keyIndex(index: Index, numbers: readonly number[]): KeyIndex | undefined {
  const order = index.keys
    .slice(0, numbers.length)
    .map(({ source }) => (typeof source === 'number' ? numbers.indexOf(source) : -1));
  const isUsable = !index.predicate && numbers.every((_, at) => order.includes(at));
  return isUsable ? { index, order } : undefined;
}
