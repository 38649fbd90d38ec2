/** An entry of FROM as one value, as in `SELECT t FROM t` or `count(t.*)`. */
import type { ColumnRef } from 'libpg-query';
import { hasRowType, typeOf } from '../../catalog/types.ts';
import { unsupported } from '../../errors/sql-error.ts';
import { forEachField, namesOf, unwrap } from '../../parser/nodes.ts';
import { constant, TRUE } from '../../plan/expression-builders.ts';
import type { Column, Expression } from '../../plan/expression.ts';
import {
  BOOLEAN,
  type Field,
  fieldsOf,
  isRecordType,
  rowTypeOf,
  type SqlType,
  sqlType,
  TypeOid,
} from '../../types/sql-type.ts';
import type { Source } from '../queries/from.ts';
import { extend } from '../queries/plans.ts';
import type { RangeColumn, RangeItem, Scope } from '../scope.ts';
import { recordOfValues, unlessNull } from '../types/composite-fields.ts';
import { asType } from '../types/domain-checks.ts';
import { baseTypeOf } from '../../types/sql-type.ts';
import { type FoundItem, isStar, useColumn } from './column-reference.ts';

type Use = (entry: RangeColumn) => Column;

export function bindWholeRow(
  found: FoundItem,
  location: number | undefined,
  scope: Scope,
): Expression {
  const use: Use = (entry) => useColumn({ ...found, entry }, location, scope);
  const { item } = found;
  const { wholeType } = item;
  if (wholeType && !isRecordType(wholeType)) return use(item.columns[0]);
  return unlessPadded(rowOf(item, use, scope), found, location, scope);
}

/** The system column `tableoid`. */
export function bindTableOid(
  found: FoundItem,
  location: number | undefined,
  scope: Scope,
): Expression {
  const oid = constant(BigInt(found.item.relation?.oid ?? 0), sqlType(TypeOid.oid));
  return unlessPadded(oid, found, location, scope);
}

function rowOf(item: RangeItem, use: Use, { statement }: Scope): Expression {
  const relation = item.relation && statement.catalog.relations.get(item.relation.oid);
  if (hasRowType(relation)) {
    const type = typeOf(relation);
    const valueOf = (field: Field, at: number) => {
      const entry = entryFor(field, at, item, type);
      return entry ? use(entry) : constant(null, field.type);
    };
    return recordOfValues(type, (fieldsOf(type) ?? []).map(valueOf));
  }
  const entries = item.columns.filter(({ isHidden }) => !isHidden);
  const named = item.wholeType?.oid === TypeOid.record ? undefined : item.wholeType;
  const type = named ?? rowTypeOf(entries.map(({ name, column }) => ({ name, type: column.type })));
  return asType(recordOfValues(baseTypeOf(type), entries.map(use)), type);
}

/** A view that takes a whole row follows its table, and so depends on none of the columns. */
function entryFor({ name, number }: Field, at: number, item: RangeItem, type: SqlType) {
  if (item.allColumns) return { name, column: item.allColumns[at] };
  if (item.columns.length === fieldsOf(type)?.length) return item.columns[at];
  return item.columns.find(({ origin }) => origin?.columnNumber === number);
}

function unlessPadded(
  value: Expression,
  found: FoundItem,
  location: number | undefined,
  scope: Scope,
): Expression {
  const { padding } = found.item;
  if (!padding) return value;
  const { marker } = padding;
  if (!marker) throw unsupported('this use of a whole row of an outer join', location);
  const entry = { name: marker.name, column: marker };
  return unlessNull(useColumn({ ...found, entry }, location, scope), value);
}

/**
 * Prepares the side of an outer join that may be padded with NULLs. A padded row is NULL, which a
 * row of NULLs is not, and only an extra column can tell them apart. That column would hinder the
 * rewrite, so it is only added where the statement may need it.
 */
export function markPadded(source: Source, { tree, statement }: Scope): Source {
  const wanted = tree && namesTakenWhole(tree);
  const isWanted = ({ name, padding }: RangeItem) =>
    !padding &&
    name !== undefined &&
    wanted !== undefined &&
    (wanted.has(name) || wanted.has(EVERY_TABLE));
  const marker = source.items.some(isWanted) ? statement.columns.create('*', BOOLEAN) : undefined;
  return {
    plan: marker ? extend(source.plan, [{ column: marker, expression: TRUE }]) : source.plan,
    items: source.items.map((item) => (item.padding ? item : { ...item, padding: { marker } })),
  };
}

const EVERY_TABLE = 'tableoid';

const takenWhole = new WeakMap<object, ReadonlySet<string>>();

/** The last name of each reference, but for the stars that a select list expands. */
function namesTakenWhole(tree: object): ReadonlySet<string> {
  const known = takenWhole.get(tree);
  if (known) return known;
  const names = new Set<string>();
  const expanded = new Set<ColumnRef>();
  forEachField(tree, (kind, value) => {
    if (typeof value !== 'object' || value === null) return;
    if (kind === 'ResTarget') {
      const { val } = unwrap({ ResTarget: value }, 'ResTarget');
      if (val && 'ColumnRef' in val && isStar(val.ColumnRef)) expanded.add(val.ColumnRef);
    } else if (kind === 'ColumnRef') {
      const reference = unwrap({ ColumnRef: value }, 'ColumnRef');
      if (!expanded.has(reference)) names.add(namesOf(reference.fields).at(-1) ?? '');
    }
  });
  takenWhole.set(tree, names);
  return names;
}
