/** Lets transactions change the catalog at once, as long as they change different objects. */
import {
  type Catalog,
  findRelation,
  type Relation,
  type Schema,
  withoutRelation,
  withoutSchema,
  withRelation,
} from '../catalog/catalog.ts';
import { SqlError } from '../errors/sql-error.ts';

export function concurrentChange(detail: string): SqlError {
  const message = 'could not serialize access due to a concurrent schema change';
  const hint = 'The transaction might succeed if retried.';
  return new SqlError('serializationFailure', message, { detail, hint });
}

/** Makes the changes that led from `base` to `ours` in `theirs`, which also grew from `base`. */
export function mergeCatalogs(base: Catalog, ours: Catalog, theirs: Catalog): Catalog {
  const areTheirsUnchanged = theirs.relations === base.relations && theirs.schemas === base.schemas;
  const merged = areTheirsUnchanged ? ours : replay(base, ours, theirs);
  const version = Math.max(ours.version, theirs.version, merged.version) + 1;
  return { ...merged, version, nextOid: Math.max(ours.nextOid, theirs.nextOid) };
}

function replay(base: Catalog, ours: Catalog, theirs: Catalog): Catalog {
  let merged = theirs;
  for (const relation of relationsOnlyIn(base, ours)) merged = dropRelation(merged, relation, ours);
  for (const schema of schemasOnlyIn(base, ours)) merged = dropSchema(merged, schema);
  for (const schema of schemasOnlyIn(ours, base)) merged = addSchema(merged, schema);
  for (const relation of relationsOnlyIn(ours, base)) merged = addRelation(merged, relation);
  checkDependencies(merged);
  return merged;
}

/** A replaced relation counts as dropped and added. */
function relationsOnlyIn(catalog: Catalog, other: Catalog): Relation[] {
  return [...catalog.relations.values()].filter((it) => other.relations.get(it.oid) !== it);
}

function schemasOnlyIn(catalog: Catalog, other: Catalog): Schema[] {
  return [...catalog.schemas.values()].filter((it) => other.schemas.get(it.name)?.oid !== it.oid);
}

function dropRelation(catalog: Catalog, relation: Relation, ours: Catalog): Catalog {
  const current = catalog.relations.get(relation.oid);
  if (current === relation) return withoutRelation(catalog, relation);
  if (!current && !ours.relations.has(relation.oid)) return catalog;
  throw concurrentChange(`Another transaction changed or dropped "${relation.name}".`);
}

function dropSchema(catalog: Catalog, { oid, name }: Schema): Catalog {
  const current = catalog.schemas.get(name);
  if (current?.oid !== oid) return catalog;
  if (current.relations.size === 0) return withoutSchema(catalog, name);
  throw concurrentChange(`Another transaction created a relation in schema "${name}".`);
}

function addSchema(catalog: Catalog, { oid, name }: Schema): Catalog {
  if (catalog.schemas.has(name)) {
    throw new SqlError('duplicateSchema', `schema "${name}" already exists`);
  }
  const schemas = new Map(catalog.schemas).set(name, { oid, name, relations: new Map() });
  return { ...catalog, schemas };
}

function addRelation(catalog: Catalog, relation: Relation): Catalog {
  if (!catalog.schemas.has(relation.schema)) {
    throw concurrentChange(`Another transaction dropped schema "${relation.schema}".`);
  }
  if (findRelation(catalog, relation.schema, relation.name)) {
    throw new SqlError('duplicateTable', `relation "${relation.name}" already exists`);
  }
  return withRelation(catalog, relation);
}

function checkDependencies({ relations }: Catalog): void {
  for (const relation of relations.values()) {
    if (relation.kind !== 'view') continue;
    if (relation.query.relations.every(({ oid }) => relations.has(oid))) continue;
    throw concurrentChange(`View "${relation.name}" depends on a relation that is dropped.`);
  }
}
