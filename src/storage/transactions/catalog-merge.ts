/**
 * Lets transactions change the catalog at once. Each locks the objects that it changes and the names
 * that it gives, so that their changes never meet, and can be merged object by object.
 */
import type { Catalog, Relation, Schema } from '../../catalog/catalog.ts';
import { required } from '../../errors/invariant.ts';
import type { LockKey } from '../locks/lock-manager.ts';
import type { TableLockMode } from '../locks/modes.ts';

/** An object that was made has no `before`, and one that was dropped has no `after`. */
export interface Difference<T> {
  readonly before?: T;
  readonly after?: T;
}

export interface ObjectLock {
  readonly key: LockKey;
  readonly mode: TableLockMode;
}

export function changedRelations(before: Catalog, after: Catalog): Difference<Relation>[] {
  return changedObjects(before.relations, after.relations);
}

function changedObjects<T>(
  before: ReadonlyMap<number, T>,
  after: ReadonlyMap<number, T>,
): Difference<T>[] {
  return before === after ? [] : differences(before, after, Object.is);
}

/** A schema's list of names follows from the relations, and is no change of its own. */
function changedSchemas(before: Catalog, after: Catalog): Difference<Schema>[] {
  const byOid = ({ schemas }: Catalog) => new Map([...schemas.values()].map((it) => [it.oid, it]));
  const own = (schema: Schema) => JSON.stringify({ ...schema, relations: undefined });
  const isSame = (left: Schema, right: Schema) => left === right || own(left) === own(right);
  return differences(byOid(before), byOid(after), isSame);
}

function differences<T>(
  earlier: ReadonlyMap<number, T>,
  later: ReadonlyMap<number, T>,
  isSame: (left: T, right: T) => boolean,
): Difference<T>[] {
  const found: Difference<T>[] = [];
  for (const [oid, before] of earlier) {
    const after = later.get(oid);
    if (!after || !isSame(before, after)) found.push({ before, after });
  }
  for (const [oid, after] of later) if (!earlier.has(oid)) found.push({ after });
  return found;
}

/** What a transaction must hold to go from one catalog to the other. */
export function locksForChange(earlier: Catalog, later: Catalog): ObjectLock[] {
  const locks: ObjectLock[] = [];
  const own = (key: string) => locks.push({ key, mode: 'exclusive' });
  for (const { before, after } of changedSchemas(earlier, later)) {
    for (const schema of [before, after]) if (schema) own(`schema "${schema.name}"`);
  }
  // A table is also a type, so the two kinds share their names.
  const types = changedObjects(earlier.types, later.types);
  for (const { before } of types) if (before) own(`the definition of type ${before.oid}`);
  const relations = changedRelations(earlier, later);
  for (const { before } of relations) if (before) own(`the definition of relation ${before.oid}`);
  for (const { before, after } of [...relations, ...types]) {
    if (!after || (before?.schema === after.schema && before.name === after.name)) continue;
    locks.push({ key: `schema "${after.schema}"`, mode: 'share' });
    own(`the name "${after.schema}"."${after.name}"`);
  }
  for (const { before, after } of changedObjects(earlier.routines, later.routines)) {
    if (before) own(`the definition of routine ${before.oid}`);
    if (!after || (before?.schema === after.schema && before.name === after.name)) continue;
    locks.push({ key: `schema "${after.schema}"`, mode: 'share' });
    own(`the routine name "${after.schema}"."${after.name}"`);
  }
  return locks;
}

/** Makes the changes that led from `base` to `ours` in `theirs`, which also grew from `base`. */
export function mergeCatalogs(base: Catalog, ours: Catalog, theirs: Catalog): Catalog {
  const areTheirsUnchanged = theirs.relations === base.relations && theirs.schemas === base.schemas;
  const merged = areTheirsUnchanged ? ours : replay(base, ours, theirs);
  const version = Math.max(ours.version, theirs.version) + 1;
  const routines = mergeObjects(base.routines, ours.routines, theirs.routines);
  const types = mergeObjects(base.types, ours.types, theirs.types);
  return { ...merged, routines, types, version, nextOid: Math.max(ours.nextOid, theirs.nextOid) };
}

function mergeObjects<T extends { readonly oid: number }>(
  base: ReadonlyMap<number, T>,
  ours: ReadonlyMap<number, T>,
  theirs: ReadonlyMap<number, T>,
): ReadonlyMap<number, T> {
  if (ours === base) return theirs;
  const merged = new Map(theirs);
  for (const { before, after } of changedObjects(base, ours)) {
    if (after) merged.set(after.oid, after);
    else if (before) merged.delete(before.oid);
  }
  return merged;
}

function replay(base: Catalog, ours: Catalog, theirs: Catalog): Catalog {
  const relations = new Map(theirs.relations);
  for (const { before, after } of changedRelations(base, ours)) {
    if (after) relations.set(after.oid, after);
    else if (before) relations.delete(before.oid);
  }
  const schemas = new Map(theirs.schemas);
  const changed = changedSchemas(base, ours);
  for (const { before } of changed) if (before) schemas.delete(before.name);
  for (const { after } of changed) if (after) schemas.set(after.name, after);
  return { ...theirs, relations, schemas: withNames(schemas, relations) };
}

function withNames(schemas: Catalog['schemas'], relations: Catalog['relations']) {
  const named = new Map(
    [...schemas].map(([name, it]) => [name, { ...it, relations: new Map<string, number>() }]),
  );
  for (const { schema, name, oid } of relations.values()) {
    required(named.get(schema), `schema ${schema}`).relations.set(name, oid);
  }
  return named;
}
