/** The errors for rows that break a key or a foreign key, in PostgreSQL's words. */
import { bindIndex } from '../../binder/table-rules.ts';
import { type Catalog, findTable, type Index } from '../../catalog/catalog.ts';
import { required } from '../../errors/invariant.ts';
import { type ErrorFields, SqlError } from '../../errors/sql-error.ts';
import { columnName, expressionText } from '../../explain/expression-text.ts';
import type { Column } from '../../plan/expression.ts';
import { fieldsOf, valueText } from '../../storage/row-rules/violations.ts';
import type { FormatContext } from '../../types/definition.ts';
import { isFull, type Key } from './keys.ts';
import type { Reference, Side } from './reference.ts';

export function duplicateKey(
  catalog: Catalog,
  index: Index,
  key: Key,
  context: FormatContext,
): SqlError {
  const message = `duplicate key value violates unique constraint "${index.name}"`;
  const detail = `${indexKeyText(catalog, index, key, context)} already exists.`;
  return new SqlError('uniqueViolation', message, indexFields(catalog, index, detail));
}

export function duplicateInNewIndex(
  catalog: Catalog,
  index: Index,
  key: Key,
  context: FormatContext,
): SqlError {
  const message = `could not create unique index "${index.name}"`;
  const detail = `${indexKeyText(catalog, index, key, context)} is duplicated.`;
  return new SqlError('uniqueViolation', message, indexFields(catalog, index, detail));
}

/** For a referencing key that has no parent, or that mixes NULLs with values under MATCH FULL. */
export function missingParent(
  { child, parent, constraint: { name } }: Reference,
  key: Key,
  context: FormatContext,
): SqlError {
  const subject = `insert or update on table "${child.table.name}"`;
  const message = `${subject} violates foreign key constraint "${name}"`;
  const detail = isFull(key)
    ? `${sideKeyText(child, key, context)} is not present in table "${parent.table.name}".`
    : 'MATCH FULL does not allow mixing of null and nonnull key values.';
  return new SqlError('foreignKeyViolation', message, fieldsOf(child.table, name, detail));
}

export function stillReferenced(
  { child: { table }, parent, constraint: { name } }: Reference,
  key: Key,
  context: FormatContext,
): SqlError {
  const subject = `update or delete on table "${parent.table.name}"`;
  const message = `${subject} violates foreign key constraint "${name}" on table "${table.name}"`;
  const shown = sideKeyText(parent, key, context);
  const detail = `${shown} is still referenced from table "${table.name}".`;
  return new SqlError('foreignKeyViolation', message, fieldsOf(table, name, detail));
}

function indexFields(catalog: Catalog, index: Index, detail: string): ErrorFields {
  return fieldsOf(required(findTable(catalog, index.table), 'table'), index.name, detail);
}

function indexKeyText(catalog: Catalog, index: Index, key: Key, context: FormatContext): string {
  const naming = { context, column: (column: Column) => columnName(column, false) };
  const names = bindIndex(catalog, index).keys.map((part) =>
    asInMessage(expressionText(part, naming)),
  );
  const values = index.keys.map(({ type }, at) => valueText(key[at], type, context));
  return keyText(names, values);
}

/** A plan shows `(name)::text` where a message shows `name::text`, or a whole key `(name::text)`. */
function asInMessage(text: string): string {
  const castOperand = /'[^']*'|(?<!\w)\((\w+|"[^"]*")\)(?=::)/g;
  const plain = text.replace(castOperand, (all, name?: string) => name ?? all);
  return /\)::[\w ]+(\([\d,]+\))?$/.test(text) ? `(${plain})` : plain;
}

function sideKeyText({ table, positions }: Side, key: Key, context: FormatContext): string {
  const columns = positions.map((position) => table.columns[position]);
  const values = columns.map(({ type }, at) => valueText(key[at], type, context));
  const names = columns.map(({ name }) => name);
  return keyText(names, values);
}

function keyText(names: readonly string[], values: readonly string[]): string {
  return `Key (${names.join(', ')})=(${values.join(', ')})`;
}

export function changedByRoutine(): SqlError {
  const message =
    'tuple to be updated was already modified by an operation triggered by the current command';
  return new SqlError('triggeredDataChangeViolation', message);
}
