import type { ColumnRef } from 'libpg-query';
import { SqlError, unsupported } from '../../errors/sql-error.ts';
import { namesOf } from '../../parser/nodes.ts';
import type { Column } from '../../plan/expression.ts';
import { SYSTEM_COLUMNS } from '../missing-features.ts';
import { type QualifiedName, qualifiedName } from '../names.ts';
import type { QueryLevel, RangeColumn, RangeItem, Scope } from '../scope.ts';
import { missingColumn, missingItem } from './missing-names.ts';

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

export function bindColumnReference(reference: ColumnRef, scope: Scope): Column {
  return useColumn(resolveColumn(reference, scope), reference.location, scope);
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

export function resolveColumn(reference: ColumnRef, scope: Scope): FoundColumn {
  const { location } = reference;
  if (scope.clause === 'DEFAULT expressions') {
    const message = 'cannot use column reference in DEFAULT expression';
    throw new SqlError('featureNotSupported', message, { location });
  }
  const names = namesOf(reference.fields);
  if (isStar(reference)) {
    if (names.length > 0) requireItem(names, location, scope);
    throw unsupported('a whole-row reference', location);
  }
  const name = names[names.length - 1];
  if (names.length === 1) return resolveUnqualified(name, location, scope);
  const { level, item } = requireItem(names.slice(0, -1), location, scope);
  const found = findColumn(name, [item], level, location);
  if (found) return found;
  refuseSystemColumn(name, [item], location);
  throw missingColumn(names.at(-2), name, location, scope);
}

function resolveUnqualified(name: string, location: number | undefined, scope: Scope): FoundColumn {
  for (let next: Scope | undefined = scope; next; next = next.outer) {
    const found = findUnqualified(name, location, next);
    if (found) return found;
  }
  if (findItem({ name, location }, scope)) throw unsupported('a whole-row reference', location);
  refuseSystemColumn(name, scope.items, location);
  throw missingColumn(undefined, name, location, scope);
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

function refuseSystemColumn(name: string, items: readonly RangeItem[], location?: number): void {
  if (SYSTEM_COLUMNS.has(name) && items.some(({ relation }) => relation?.kind === 'table')) {
    throw unsupported(`system column "${name}"`, location);
  }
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
