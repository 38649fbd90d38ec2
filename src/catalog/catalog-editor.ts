import { required } from '../errors/invariant.ts';
import type { Catalog, Relation, Schema } from './catalog.ts';

/**
 * Makes many small changes for the price of one: it copies each of a catalog's maps once, and then
 * changes its own copy. So of the catalogs that it gives, only the last may be kept.
 */
export class CatalogEditor {
  private relations?: Map<number, Relation>;
  private schemas?: Map<string, Schema>;
  private readonly names = new Map<number, Map<string, number>>();

  /** Adds a relation, or replaces the one with its OID, whose name and schema may differ. */
  put(catalog: Catalog, relation: Relation): Catalog {
    const { oid, schema, name } = relation;
    const old = catalog.relations.get(oid);
    const relations = (this.relations = ownCopy(catalog.relations, this.relations));
    relations.set(oid, relation);
    const next = { ...catalog, version: catalog.version + 1, relations };
    if (old?.schema === schema && old.name === name) return next;
    const schemas = (this.schemas = ownCopy(catalog.schemas, this.schemas));
    if (old) this.namesIn(old.schema, schemas).delete(old.name);
    this.namesIn(schema, schemas).set(name, oid);
    return { ...next, schemas };
  }

  private namesIn(name: string, schemas: Map<string, Schema>): Map<string, number> {
    const schema = required(schemas.get(name), 'schema');
    const relations = ownCopy(schema.relations, this.names.get(schema.oid));
    this.names.set(schema.oid, relations);
    schemas.set(name, { ...schema, relations });
    return relations;
  }
}

function ownCopy<Key, Value>(map: ReadonlyMap<Key, Value>, own?: Map<Key, Value>): Map<Key, Value> {
  return own && own === map ? own : new Map(map);
}
