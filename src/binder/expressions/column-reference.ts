import type { ColumnRef } from 'libpg-query';
import { SqlError, unsupported } from '../../errors/sql-error.ts';
import { namesOf } from '../../parser/nodes.ts';
import type { Column, Expression } from '../../plan/expression.ts';
import { SYSTEM_COLUMNS } from '../missing-features.ts';
import { type QualifiedName, qualifiedName } from '../names.ts';
import type { QueryLevel, RangeColumn, RangeItem, Scope } from '../scope.ts';
import { callAsField } from './function-call.ts';
import { missingColumn, missingItem } from './missing-names.ts';
import { bindTableOid, bindWholeRow } from './whole-row.ts';

export interface FoundItem {
  readonly level: QueryLevel;
  readonly item: RangeItem;
}

export interface FoundColumn extends FoundItem {
  readonly entry: RangeColumn;
}

export function isStar({ fields = [] }: ColumnRef): boolean {
  return 'A_Star' in fields[fields.length - 1];
}

export function bindColumnReference(reference: ColumnRef, scope: Scope): Expression {
  const found = findReferenced(reference, scope);
  return found ? useColumn(found, reference.location, scope) : bindOtherName(reference, scope);
}

/** What a name that is no column may mean: VALUE, a whole row, or a function of one. */
function bindOtherName(reference: ColumnRef, scope: Scope): Expression {
  const { location } = reference;
  const names = namesOf(reference.fields);
  if (isStar(reference)) return bindWholeRow(requireItem(names, location, scope), location, scope);
  const name = names[names.length - 1];
  if (names.length === 1) {
    if (name === 'value' && scope.domainValue) return scope.domainValue;
    const whole = findItem({ name, location }, scope);
    if (whole) return bindWholeRow(whole, location, scope);
    const items = scope.items.map((item) => ({ item, level: scope.level }));
    return bindSystemColumn(name, items, location, scope) ?? throwMissing(names, location, scope);
  }
  const found = requireItem(names.slice(0, -1), location, scope);
  const row = () => bindWholeRow(found, location, scope);
  return (
    bindSystemColumn(name, [found], location, scope) ??
    callAsField(name, row, location, scope) ??
    throwMissing(names, location, scope)
  );
}

function throwMissing(names: readonly string[], location: number | undefined, scope: Scope): never {
  throw missingColumn(names.at(-2), names[names.length - 1], location, scope);
}

export function useColumn(
  { level, item, entry }: FoundColumn,
  location: number | undefined,
  { statement, recording }: Scope,
): Column {
  recording?.noteColumn(entry.origin);
  statement.references.push({ level, column: entry.column, location, source: { item, entry } });
  return entry.column;
}

/** For where only a column will do. */
export function resolveColumn(reference: ColumnRef, scope: Scope): FoundColumn {
  const { fields, location } = reference;
  return findReferenced(reference, scope) ?? throwMissing(namesOf(fields), location, scope);
}

export function findReferenced(reference: ColumnRef, scope: Scope): FoundColumn | undefined {
  const { location } = reference;
  if (scope.clause === 'DEFAULT expressions') {
    const message = 'cannot use column reference in DEFAULT expression';
    throw new SqlError('featureNotSupported', message, { location });
  }
  if (isStar(reference)) return undefined;
  const names = namesOf(reference.fields);
  const name = names[names.length - 1];
  if (names.length > 1) {
    const { level, item } = requireItem(names.slice(0, -1), location, scope);
    return findColumn(name, [item], level, location);
  }
  for (let next: Scope | undefined = scope; next; next = next.outer) {
    const found = findUnqualified(name, location, next);
    if (found) return found;
  }
  return undefined;
}

/** Looks in this query only. */
export function findUnqualified(
  name: string,
  location: number | undefined,
  { items, level }: Scope,
): FoundColumn | undefined {
  const visible = items.filter((item) => !item.qualifiedOnly);
  return findColumn(name, visible, level, location);
}

function findColumn(
  name: string,
  items: readonly RangeItem[],
  level: QueryLevel,
  location: number | undefined,
): FoundColumn | undefined {
  let found: FoundColumn | undefined;
  for (const item of items) {
    for (const entry of item.columns) {
      if (entry.name !== name) continue;
      if (found) {
        const message = `column reference "${name}" is ambiguous`;
        throw new SqlError('ambiguousColumn', message, { location });
      }
      found = { level, item, entry };
    }
  }
  return found;
}

function bindSystemColumn(
  name: string,
  items: readonly FoundItem[],
  location: number | undefined,
  scope: Scope,
): Expression | undefined {
  const tables = items.filter(({ item }) => item.relation?.kind === 'table');
  if (!SYSTEM_COLUMNS.has(name) || tables.length === 0) return undefined;
  if (name !== 'tableoid') throw unsupported(`system column "${name}"`, location);
  if (tables.length === 1) return bindTableOid(tables[0], location, scope);
  throw new SqlError('ambiguousColumn', `column reference "${name}" is ambiguous`, { location });
}

export function requireItem(
  names: readonly string[],
  location: number | undefined,
  scope: Scope,
): FoundItem {
  const name = qualifiedName(names, scope.statement, location);
  const found = findItem(name, scope);
  if (!found) throw missingItem(name, scope);
  return found;
}

function findItem({ schema, name, location }: QualifiedName, scope: Scope): FoundItem | undefined {
  const matches = (item: RangeItem): boolean =>
    item.name === name &&
    (schema === undefined || (!item.aliased && item.relation?.schema === schema));
  for (let next: Scope | undefined = scope; next; next = next.outer) {
    const items = next.items.filter(matches);
    if (items.length > 1) {
      throw new SqlError('ambiguousAlias', `table reference "${name}" is ambiguous`, { location });
    }
    if (items.length === 1) return { level: next.level, item: items[0] };
  }
  return undefined;
}
