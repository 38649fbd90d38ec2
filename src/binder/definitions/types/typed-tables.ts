/** A table made with OF has a composite type's fields as its columns, and changes only with it. */
import type { AlterTableCmd, ColumnDef, TypeName } from 'libpg-query';
import { allTables, type Relation, type Table } from '../../../catalog/catalog.ts';
import type { CompositeType } from '../../../catalog/types.ts';
import { SqlError } from '../../../errors/sql-error.ts';
import { unwrap } from '../../../parser/nodes.ts';
import { describeType } from '../../../types/registry.ts';
import { bindTypeName } from '../../type-name.ts';
import type { Alteration } from '../alteration.ts';
import type { DropBehavior } from '../cascade.ts';
import { type ColumnSyntax, readColumn } from '../column-syntax.ts';
import type { Draft } from '../draft.ts';

export function tableType(name: TypeName, { statement, catalog }: Draft): CompositeType {
  const named = bindTypeName(name, statement);
  const type = catalog.types.get(named.oid);
  if (type?.kind === 'composite') return type;
  throw new SqlError('wrongObjectType', `type ${describeType(named)} is not a composite type`);
}

/** All of the table's columns, with the options that the statement gives some of them. */
export function typedColumns(
  { fields }: CompositeType,
  written: readonly ColumnDef[],
  table: string,
  { statement }: Draft,
): ColumnSyntax[] {
  for (const [at, { colname }] of written.entries()) {
    if (!fields.some(({ name }) => name === colname)) {
      throw new SqlError('undefinedColumn', `column "${colname}" does not exist`);
    }
    if (written.findIndex((other) => other.colname === colname) < at) {
      throw new SqlError('duplicateColumn', `column "${colname}" specified more than once`);
    }
  }
  return fields.map(({ name, type }) => {
    const options = written.find(({ colname }) => colname === name) ?? { colname: name };
    const column = readColumn({ ...options, typeName: {} }, table, statement, type);
    const { contype = 'CONSTR_DEFAULT' } = column.filler ?? {};
    if (contype === 'CONSTR_DEFAULT') return column;
    const kind = contype === 'CONSTR_IDENTITY' ? 'identity' : 'generated';
    throw new SqlError('featureNotSupported', `${kind} columns are not supported on typed tables`);
  });
}

const REFUSED: Readonly<Partial<Record<string, string>>> = {
  AT_AddColumn: 'add column to',
  AT_DropColumn: 'drop column from',
  AT_AlterColumnType: 'alter column type of',
  rename: 'rename column of',
};

export function refuseIfTyped(relation: Relation, action = 'AT_AddColumn'): void {
  const words = REFUSED[action];
  if (words === undefined || relation.kind !== 'table' || !relation.ofType) return;
  throw new SqlError('wrongObjectType', `cannot ${words} typed table`);
}

/** The tables that must follow a change to the type. */
export function typedTables(type: CompositeType, behavior: DropBehavior, draft: Draft): Table[] {
  const tables = allTables(draft.catalog).filter(({ ofType }) => ofType === type.oid);
  for (const { oid } of tables) draft.statement.lock(oid, 'access exclusive');
  if (tables.length === 0 || behavior !== 'restrict') return tables;
  const message = `cannot alter type "${type.name}" because it is the type of a typed table`;
  throw new SqlError('dependentObjectsStillExist', message, {
    hint: 'Use ALTER ... CASCADE to alter the typed tables too.',
  });
}

export function setTableType({ def }: AlterTableCmd, { table, draft }: Alteration): void {
  const { oid, fields } = tableType(unwrap(def, 'TypeName'), draft);
  const mismatch = (message: string) => new SqlError('datatypeMismatch', message);
  for (const [at, { name, type }] of fields.entries()) {
    const column = table.columns.at(at);
    if (!column) throw mismatch(`table is missing column "${name}"`);
    if (column.name !== name) {
      throw mismatch(`table has column "${column.name}" where type requires "${name}"`);
    }
    if (column.type.oid !== type.oid || column.type.modifier !== type.modifier) {
      throw mismatch(`table "${table.name}" has different type for column "${name}"`);
    }
  }
  const extra = table.columns.at(fields.length);
  if (extra) throw mismatch(`table has extra column "${extra.name}"`);
  draft.changeTable(table.oid, { ofType: oid });
}

export function dropTableType(_: AlterTableCmd, { table, draft }: Alteration): void {
  if (!table.ofType) throw new SqlError('wrongObjectType', `"${table.name}" is not a typed table`);
  draft.changeTable(table.oid, { ofType: undefined });
}
