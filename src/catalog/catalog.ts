import { required } from '../errors/invariant.ts';
import type { SqlType } from '../types/sql-type.ts';

export const SYSTEM_SCHEMA = 'pg_catalog';
export const PUBLIC_SCHEMA = 'public';

/** As in PostgreSQL, lower OIDs are kept for built-in objects. */
export const FIRST_USER_OID = 16384;

export interface Schema {
  readonly oid: number;
  readonly name: string;
  /** The OIDs of its relations, by name. */
  readonly relations: ReadonlyMap<string, number>;
}

export interface RelationColumn {
  readonly name: string;
  readonly type: SqlType;
}

/** What a relation's name in stored SQL meant when it was written. */
export interface RelationBinding {
  /** Where the name stands in the text, in bytes. */
  readonly location: number;
  readonly oid: number;
  /** The relation's columns at that time, by position. Later ones stay invisible. */
  readonly columnNames: readonly string[];
}

/** What a literal in stored SQL meant, as text that reads the same under the default settings. */
export interface LiteralBinding {
  readonly location: number;
  readonly typeOid: number;
  readonly canonicalText: string;
}

/**
 * SQL kept as text, which outlives any plan format, with all that freezes its meaning. It is bound
 * afresh at each use.
 */
export interface StoredSql {
  /** A whole statement. For an expression, a SELECT of just that. */
  readonly text: string;
  readonly relations: readonly RelationBinding[];
  /** Literals such as `'now'`, whose value depends on when and where they are read. */
  readonly literals: readonly LiteralBinding[];
}

export interface TableColumn extends RelationColumn {
  readonly notNull: boolean;
  readonly default?: StoredSql;
}

interface RelationIdentity {
  readonly oid: number;
  /** The schema's name. */
  readonly schema: string;
  readonly name: string;
}

export interface Table extends RelationIdentity {
  readonly kind: 'table';
  readonly columns: readonly TableColumn[];
}

export interface View extends RelationIdentity {
  readonly kind: 'view';
  readonly columns: readonly RelationColumn[];
  /** Its `relations` are what the view depends on. */
  readonly query: StoredSql;
}

export type Relation = Table | View;

/** One database's definitions. Immutable plain data: every change gives a new value. */
export interface Catalog {
  /** Grows with every change. Two transactions can reach one number: compare by identity. */
  readonly version: number;
  readonly nextOid: number;
  readonly schemas: ReadonlyMap<string, Schema>;
  readonly relations: ReadonlyMap<number, Relation>;
}

export function initialCatalog(): Catalog {
  const schemas: Schema[] = [
    { oid: 11, name: SYSTEM_SCHEMA, relations: new Map() },
    { oid: 2200, name: PUBLIC_SCHEMA, relations: new Map() },
  ];
  return {
    version: 0,
    nextOid: FIRST_USER_OID,
    schemas: new Map(schemas.map((schema) => [schema.name, schema])),
    relations: new Map(),
  };
}

export function findRelation(catalog: Catalog, schema: string, name: string): Relation | undefined {
  const oid = catalog.schemas.get(schema)?.relations.get(name);
  return oid === undefined ? undefined : catalog.relations.get(oid);
}

export function findTable(catalog: Catalog, oid: number): Table | undefined {
  const relation = catalog.relations.get(oid);
  return relation?.kind === 'table' ? relation : undefined;
}

export function allTables(catalog: Catalog): Table[] {
  return [...catalog.relations.values()].filter((relation) => relation.kind === 'table');
}

/** The first schema of the path that exists, where new relations go. */
export function currentSchema(catalog: Catalog, searchPath: readonly string[]): string | null {
  return searchPath.find((name) => catalog.schemas.has(name)) ?? null;
}

/** The views that name this relation themselves. */
export function dependentViews(catalog: Catalog, oid: number): View[] {
  return [...catalog.relations.values()]
    .filter((relation) => relation.kind === 'view')
    .filter((view) => view.query.relations.some((binding) => binding.oid === oid));
}

export function withSchema(catalog: Catalog, name: string): Catalog {
  const schema: Schema = { oid: catalog.nextOid, name, relations: new Map() };
  return {
    ...catalog,
    version: catalog.version + 1,
    nextOid: catalog.nextOid + 1,
    schemas: new Map(catalog.schemas).set(name, schema),
  };
}

/** The schema must be empty. */
export function withoutSchema(catalog: Catalog, name: string): Catalog {
  const schemas = new Map(catalog.schemas);
  schemas.delete(name);
  return { ...catalog, version: catalog.version + 1, schemas };
}

/** Adds a relation, whose OID is `catalog.nextOid`, or replaces one of the same OID and name. */
export function withRelation(catalog: Catalog, relation: Relation): Catalog {
  const schema = required(catalog.schemas.get(relation.schema), 'schema');
  const names = new Map(schema.relations).set(relation.name, relation.oid);
  return {
    version: catalog.version + 1,
    nextOid: Math.max(catalog.nextOid, relation.oid + 1),
    schemas: new Map(catalog.schemas).set(schema.name, { ...schema, relations: names }),
    relations: new Map(catalog.relations).set(relation.oid, relation),
  };
}

export function withoutRelation(catalog: Catalog, relation: Relation): Catalog {
  const schema = required(catalog.schemas.get(relation.schema), 'schema');
  const names = new Map(schema.relations);
  const relations = new Map(catalog.relations);
  names.delete(relation.name);
  relations.delete(relation.oid);
  return {
    ...catalog,
    version: catalog.version + 1,
    schemas: new Map(catalog.schemas).set(schema.name, { ...schema, relations: names }),
    relations,
  };
}
