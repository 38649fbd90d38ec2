import { required } from '../errors/invariant.ts';
import type { SqlType } from '../types/sql-type.ts';
import type { Datum } from '../types/value.ts';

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
  /** From 1. Unlike its position, it stays when other columns go, and is never used again. */
  readonly number: number;
  readonly notNull: boolean;
  readonly default?: StoredSql;
  readonly generated?: StoredSql;
  readonly identity?: { readonly always: boolean; readonly sequence: number };
  /** Its value in the rows that were stored before it was added. Absent for NULL. */
  readonly missingValue?: Datum;
}

export interface Deferral {
  readonly deferrable: boolean;
  readonly initiallyDeferred: boolean;
}

interface ConstraintIdentity {
  readonly oid: number;
  readonly name: string;
}

export interface CheckConstraint extends ConstraintIdentity {
  readonly kind: 'check';
  readonly expression: StoredSql;
  /** False after NOT VALID: older rows may break it. */
  readonly validated: boolean;
}

export interface KeyConstraint extends ConstraintIdentity, Deferral {
  readonly kind: 'primary-key' | 'unique';
  /** The OID of the unique index that keeps it. */
  readonly index: number;
}

export type ReferentialAction = 'no action' | 'restrict' | 'cascade' | 'set null' | 'set default';

export interface ForeignKey extends ConstraintIdentity, Deferral {
  readonly kind: 'foreign-key';
  /** Column numbers, paired with `referencedColumns`. */
  readonly columns: readonly number[];
  readonly referencedTable: number;
  readonly referencedColumns: readonly number[];
  /** A unique index on just the referenced columns, in any order. */
  readonly referencedIndex: number;
  readonly matchFull: boolean;
  readonly onUpdate: ReferentialAction;
  readonly onDelete: ReferentialAction;
  /** The columns that ON DELETE SET NULL or SET DEFAULT names. Absent for all. */
  readonly deleteSets?: readonly number[];
  readonly validated: boolean;
}

export type Constraint = CheckConstraint | KeyConstraint | ForeignKey;

interface RelationIdentity {
  readonly oid: number;
  /** The schema's name. */
  readonly schema: string;
  readonly name: string;
  /** It belongs to one session, and is never written to the log or a checkpoint. */
  readonly temporary?: boolean;
}

export interface Table extends RelationIdentity {
  readonly kind: 'table';
  /** Names its rows. Drawn from the OIDs, anew whenever the rows are replaced whole. */
  readonly storageId: number;
  readonly columns: readonly TableColumn[];
  readonly nextColumnNumber: number;
  readonly constraints: readonly Constraint[];
  /** Their OIDs. */
  readonly indexes: readonly number[];
}

export interface IndexKey {
  /** A column's number, or an expression of the table's columns. */
  readonly source: number | StoredSql;
  readonly type: SqlType;
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}

export interface Index extends RelationIdentity {
  readonly kind: 'index';
  /** Changes whenever the table's does. */
  readonly storageId: number;
  readonly table: number;
  readonly keys: readonly IndexKey[];
  readonly predicate?: StoredSql;
  readonly unique: boolean;
  readonly nullsNotDistinct: boolean;
}

/** Its current value is not transactional, and so is kept by storage, under `storageId`. */
export interface Sequence extends RelationIdentity {
  readonly kind: 'sequence';
  /** Changes on RESTART, which can so be rolled back. */
  readonly storageId: number;
  /** Where the value under this `storageId` begins. */
  readonly initial: { readonly value: bigint; readonly isCalled: boolean };
  readonly type: SqlType;
  readonly start: bigint;
  readonly increment: bigint;
  readonly minimum: bigint;
  readonly maximum: bigint;
  readonly cycle: boolean;
  readonly ownedBy?: { readonly table: number; readonly column: number };
}

export interface View extends RelationIdentity {
  readonly kind: 'view';
  readonly columns: readonly RelationColumn[];
  /** Its `relations` are what the view depends on. */
  readonly query: StoredSql;
}

export type Relation = Table | View | Index | Sequence;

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
