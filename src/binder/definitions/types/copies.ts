/**
 * A type describes itself, so every column, field and parameter holds a copy of its type's shape.
 * When a definition changes a shape, the copies are brought up to date before it ends.
 */
import type { LiteralBinding } from '../../../catalog/catalog.ts';
import { DependencyGraph, holderOf } from '../../../catalog/dependencies.ts';
import { withRoutine } from '../../../catalog/routines.ts';
import { findTypeOwner, ownerOidOf, typeOf } from '../../../catalog/types.ts';
import { required } from '../../../errors/invariant.ts';
import { SqlError } from '../../../errors/sql-error.ts';
import { DEFAULT_FORMAT } from '../../../types/definition.ts';
import { adaptValue } from '../../../types/records/adaptation.ts';
import { arrayTypeOf, definitionOf, describeType, typeKey } from '../../../types/registry.ts';
import { partsOfType, type SqlType } from '../../../types/sql-type.ts';
import type { Datum } from '../../../types/value.ts';
import { canonicalText } from '../../types/literals.ts';
import type { Draft } from '../draft.ts';
import { rebuildIndex } from '../indexes.ts';
import { holdsType } from './uses.ts';

interface Change {
  readonly before: SqlType;
  readonly after: SqlType;
}

export function updateTypeCopies(draft: Draft): void {
  const { copied } = draft;
  let graph: DependencyGraph | undefined;
  const spread = (oid: number): void => {
    const [old, owner] = [draft.work.base, draft.catalog].map((it) => findTypeOwner(it, oid));
    if (!old || !owner) return;
    const change = { before: copied.get(oid) ?? typeOf(old), after: typeOf(owner) };
    if (typeKey(change.before) === typeKey(change.after)) return;
    refuseSelfMembership(change.after);
    copied.set(oid, change.after);
    graph ??= new DependencyGraph(draft.catalog);
    const uses = graph.dependentsOf({ kind: 'type', oid }).filter(({ typeOid }) => typeOid);
    // What was bound from a table's rules is kept for as long as this map is.
    if (uses.length > 0) draft.catalog = { ...draft.catalog, types: new Map(draft.catalog.types) };
    const holders = new Set(uses.map(({ dependent }) => holderOf(dependent)));
    for (const holder of holders) updateHolder(holder, change, draft);
    holders.forEach(spread);
  };
  [...draft.work.touched].forEach(spread);
}

function refuseSelfMembership(type: SqlType): void {
  if (!partsOfType(type).some((part) => holdsType(part, type.oid))) return;
  const message = `composite type ${describeType(type)} cannot be made a member of itself`;
  throw new SqlError('invalidTableDefinition', message);
}

function updateHolder(oid: number, change: Change, draft: Draft): void {
  const { catalog, statement } = draft;
  statement.lock(oid, 'access exclusive');
  const [relation, type, routine] = [
    catalog.relations.get(oid),
    catalog.types.get(oid),
    catalog.routines.get(oid),
  ];
  if (type) draft.putType(updated(type, change));
  if (routine) draft.catalog = withRoutine(catalog, updated(routine, change));
  if (!relation) return;
  const next = draft.put(updated(relation, change));
  if (next.kind !== 'index') return;
  statement.lock(next.table, 'access exclusive');
  if (fieldNumbers(change.before) !== fieldNumbers(change.after)) rebuildIndex(next, draft);
}

/** The order of records can change with their fields, but not with any name or label. */
function fieldNumbers(type: SqlType): string {
  const { shape } = type;
  const own =
    shape && 'fields' in shape ? shape.fields.map((it) => `${it.number}:${it.type.oid}`) : [];
  return `${own.join()}(${partsOfType(type).map(fieldNumbers).join()})`;
}

/** It knows no kind of object, only the three kinds of data that follow a type. */
function updated<T>(data: T, change: Change): T;
function updated(data: unknown, change: Change): unknown {
  if (typeof data !== 'object' || data === null || data instanceof Uint8Array) return data;
  if (Array.isArray(data)) return data.map((item: unknown) => updated(item, change));
  if (isType(data) && data.shape?.kind !== 'row') return typeAfter(data.oid, change.after) ?? data;
  if (isLiteral(data)) return updatedLiteral(data, change);
  const entries = Object.entries(data).map(([name, part]: [string, unknown]): [string, unknown] => [
    name,
    name === 'missingValue' ? part : updated(part, change),
  ]);
  const next: object = Object.fromEntries(entries);
  return hasMissingValue(next)
    ? { ...next, missingValue: adaptValue(next.missingValue, next.type) }
    : next;
}

/** The type or its array, whichever has the OID. */
function typeAfter(oid: number, type: SqlType): SqlType | undefined {
  if (ownerOidOf(oid) !== type.oid) return undefined;
  return oid === type.oid ? type : arrayTypeOf(type);
}

function updatedLiteral(literal: LiteralBinding, { before, after }: Change): LiteralBinding {
  const type = typeAfter(literal.typeOid, after);
  if (!type) return literal;
  const old = definitionOf(required(typeAfter(literal.typeOid, before), 'type'));
  const value = adaptValue(old.parse(literal.canonicalText, DEFAULT_FORMAT), type);
  return { ...literal, canonicalText: canonicalText(value, type) };
}

function isType(data: object): data is SqlType {
  return 'oid' in data && 'modifier' in data;
}

function isLiteral(data: object): data is LiteralBinding {
  return 'canonicalText' in data;
}

function hasMissingValue(data: object): data is { type: SqlType; missingValue: Datum } {
  return 'missingValue' in data && data.missingValue !== undefined;
}
