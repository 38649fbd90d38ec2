/** The columns in which values of a type are stored. */
import { allTables, type Catalog, type Table, type TableColumn } from '../../../catalog/catalog.ts';
import type { TypeOwner } from '../../../catalog/types.ts';
import { SqlError } from '../../../errors/sql-error.ts';
import { partsOfType, type SqlType } from '../../../types/sql-type.ts';
import type { Draft } from '../draft.ts';

interface ColumnUse {
  readonly table: Table;
  readonly column: TableColumn;
}

/** Whether it is that type, or has it at any depth. */
export function holdsType(type: SqlType, oid: number): boolean {
  return type.oid === oid || partsOfType(type).some((part) => holdsType(part, oid));
}

export function columnsHolding(oid: number, catalog: Catalog): ColumnUse[] {
  return allTables(catalog).flatMap((table) =>
    table.columns.filter(({ type }) => holdsType(type, oid)).map((column) => ({ table, column })),
  );
}

export function usedByColumn({ kind, name }: TypeOwner, { table, column }: ColumnUse): SqlError {
  const user = `column "${table.name}.${column.name}"`;
  const message =
    kind === 'table'
      ? `cannot alter table "${name}" because ${user} uses its row type`
      : `cannot alter type "${name}" because ${user} uses it`;
  return new SqlError('featureNotSupported', message);
}

/** For a change that would have to rewrite the values within other tables. */
export function refuseStoredUses(owner: TypeOwner, { catalog }: Draft): void {
  const use = columnsHolding(owner.oid, catalog).at(0);
  if (use) throw usedByColumn(owner, use);
}
