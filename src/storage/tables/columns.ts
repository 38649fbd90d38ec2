/** How the columns that a segment was written with relate to those that its table has now. */
import type { Table } from '../../catalog/catalog.ts';
import { ROW_ID_POSITION } from '../../plan/logical.ts';
import { definitionOf, typeKey } from '../../types/registry.ts';
import { BIGINT, type SqlType } from '../../types/sql-type.ts';
import type { Datum } from '../../types/value.ts';

export interface StoredColumn {
  readonly number: number;
  readonly type: SqlType;
}

export interface WantedColumn extends StoredColumn {
  /** What a segment without the column reads as. Absent for NULL. */
  readonly missingValue?: Datum;
}

/** A segment that stores its rows' identifiers has them last. */
export const ROW_ID_COLUMN: StoredColumn = { number: 0, type: BIGINT };

export const ABSENT = -1;

export function storedColumns(columns: readonly StoredColumn[]): StoredColumn[] {
  return columns.map(({ number, type }) => ({ number, type }));
}

export function wantedColumn(table: Table, position: number): WantedColumn {
  if (position === ROW_ID_POSITION) return ROW_ID_COLUMN;
  const { number, type, missingValue } = table.columns[position];
  return { number, type, missingValue };
}

export function wantedColumns(table: Table, positions: readonly number[]): WantedColumn[] {
  return positions.map((position) => wantedColumn(table, position));
}

export function isRowId(column: StoredColumn): boolean {
  return column.number === ROW_ID_COLUMN.number;
}

/** The number of a column whose addition was rolled back is used again, perhaps for another type. */
function isSameColumn(left: StoredColumn, right: StoredColumn): boolean {
  if (left.number !== right.number) return false;
  return left.type.oid === right.type.oid || (isText(left) && isText(right));
}

/** ALTER TABLE goes between the types of text without rewriting the rows. */
function isText({ type }: StoredColumn): boolean {
  return definitionOf(type).layout === 'text';
}

/** Whether rows of both can share a segment, which packs values by its own copies of the types. */
export function areSameColumns(left: readonly StoredColumn[], right: readonly StoredColumn[]) {
  const matches = ({ number, type }: StoredColumn, slot: number) =>
    number === right[slot].number && typeKey(type) === typeKey(right[slot].type);
  return left.length === right.length && left.every(matches);
}

/** Where the column is among a segment's, or `ABSENT`. */
export function columnSlot(stored: readonly StoredColumn[], column: StoredColumn): number {
  const usual = isRowId(column) ? stored.length - 1 : column.number - 1;
  if (usual >= 0 && usual < stored.length && isSameColumn(stored[usual], column)) return usual;
  return stored.findIndex((candidate) => isSameColumn(candidate, column));
}

export function withoutRowId(stored: readonly StoredColumn[]): StoredColumn[] {
  return stored.filter((column) => !isRowId(column));
}

/** Leaves out what the committed table has dropped, but not what a running transaction has added. */
export function withoutDropped(stored: readonly StoredColumn[], table: Table | undefined) {
  const isKept = ({ number }: StoredColumn) =>
    !table ||
    number >= table.nextColumnNumber ||
    table.columns.some((column) => column.number === number);
  return withoutRowId(stored).filter(isKept);
}
