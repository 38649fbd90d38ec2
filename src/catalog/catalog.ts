import { required } from '../errors/invariant.ts';
import type { SqlType } from '../types/sql-type.ts';
import type { Datum } from '../types/value.ts';
import type { Routine } from './routines.ts';
import type { UserType } from './types.ts';

export const SYSTEM_SCHEMA = 'pg_catalog';
export const PUBLIC_SCHEMA = 'public';
/** What every session calls its own temporary schema. */
export const TEMPORARY_SCHEMA = 'pg_temp';

/** As in PostgreSQL, lower OIDs are kept for built-in objects. */
export const FIRST_USER_OID = 16384;

export interface Schema {
  readonly oid: number;
  readonly name: string;
  /** The OIDs of its relations, by name. */
  readonly relations: ReadonlyMap<string, number>;
  /** It holds one session's temporary relations, and is never written to disk. */
  readonly temporary?: boolean;
  readonly comment?: string;
}

export interface RelationColumn {
  readonly name: string;
  readonly type: SqlType;
  readonly comment?: string;
}

/** A column under the name that it had when some SQL was written. */
export interface ColumnBinding {
  readonly name: string;
  /** A table column's number. A view's columns count from 1. */
  readonly number: number;
}

/** What a relation's name in stored SQL meant when it was written. */
export interface NameBinding {
  /** Where the name stands in the text, in bytes. */
  readonly location: number;
  readonly oid: number;
}

export interface RelationBinding extends NameBinding {
  /** Where the relation was at that time. */
  readonly schema: string;
  /** Its columns at that time. Later ones stay invisible, and unused ones may be gone. */
  readonly columns: readonly ColumnBinding[];
  /** The numbers of those that the SQL uses. */
  readonly usedColumns: readonly number[];
}

/** What an expression of a table's row knew the table and the columns that it uses by. */
export interface RowBinding {
  readonly schema: string;
  readonly table: string;
  readonly columns: readonly ColumnBinding[];
}

/** The fields that a composite type had when some SQL was written. Later ones stay invisible. */
export interface CompositeBinding {
  readonly oid: number;
  readonly fields: readonly ColumnBinding[];
  /** The numbers of those that the SQL uses. The others may be gone. */
  readonly usedFields: readonly number[];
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
  /** Strings that name a relation, as the argument of `nextval` does. */
  readonly quotedNames?: readonly NameBinding[];
  /** Calls of users' functions. Any other call is of a built-in one. */
  readonly routines?: readonly NameBinding[];
  /** Names of users' types. Any other name is of a built-in one. */
  readonly types?: readonly NameBinding[];
  readonly composites?: readonly CompositeBinding[];
  /** For a check, a generated column or a part of an index. */
  readonly row?: RowBinding;
  /** The OIDs of the primary keys that let it leave columns out of GROUP BY. */
  readonly groupingKeys?: readonly number[];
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
  readonly comment?: string;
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
  /** Declared UNLOGGED. It is logged all the same: this only limits foreign keys. */
  readonly unlogged?: boolean;
  readonly comment?: string;
}

/** Such as `fillfactor`, as declared. None has an effect. */
export type StorageParameters = ReadonlyMap<string, string>;

export interface Table extends RelationIdentity {
  readonly kind: 'table';
  /** Names its rows. Drawn from the OIDs, anew whenever the rows are replaced whole. */
  readonly storageId: number;
  readonly columns: readonly TableColumn[];
  readonly nextColumnNumber: number;
  readonly constraints: readonly Constraint[];
  /** Their OIDs. */
  readonly indexes: readonly number[];
  /** For a materialized view, whose rows only a refresh changes. */
  readonly materialized?: { readonly query: StoredSql; readonly isPopulated: boolean };
  /** The OID of the composite type whose fields its columns must be. */
  readonly ofType?: number;
  /** What every commit does to a temporary table. */
  readonly onCommit?: 'drop' | 'delete rows';
  readonly parameters?: StorageParameters;
}

export interface IndexKey {
  /** A column's number, or an expression of the table's columns. */
  readonly source: number | StoredSql;
  readonly type: SqlType;
  readonly descending: boolean;
  readonly nullsFirst: boolean;
  /** As declared, such as `text_pattern_ops`. All that are accepted give the type's own order. */
  readonly operatorClass?: string;
}

export interface Index extends RelationIdentity {
  readonly kind: 'index';
  /** Changes whenever the table's does. */
  readonly storageId: number;
  readonly table: number;
  readonly keys: readonly IndexKey[];
  /** The numbers of the columns of INCLUDE. The index depends on them, but doesn't hold them. */
  readonly included?: readonly number[];
  readonly predicate?: StoredSql;
  readonly unique: boolean;
  readonly nullsNotDistinct: boolean;
  /** As declared. An ordered index does all that a hash index does, and stands in for it. */
  readonly method?: 'hash';
  readonly parameters?: StorageParameters;
}

/** Its current value is not transactional, and so is kept by storage, under `storageId`. */
export interface Sequence extends RelationIdentity {
  readonly kind: 'sequence';
  /** Changes with its options and on RESTART, which can so be rolled back. */
  readonly storageId: number;
  /** Where the value under this `storageId` begins. */
  readonly initial: { readonly value: bigint; readonly isCalled: boolean };
  readonly type: SqlType;
  readonly start: bigint;
  readonly increment: bigint;
  readonly minimum: bigint;
  readonly maximum: bigint;
  readonly cycle: boolean;
  /** As declared. Sessions share one counter, so none holds values back. */
  readonly cache?: bigint;
  readonly ownedBy?: { readonly table: number; readonly column: number };
}

export interface View extends RelationIdentity {
  readonly kind: 'view';
  readonly columns: readonly RelationColumn[];
  /** Its `relations` are what the view depends on. */
  readonly query: StoredSql;
  readonly checkOption?: 'local' | 'cascaded';
}

export type Relation = Table | View | Index | Sequence;

/** One database's definitions. Immutable plain data: every change gives a new value. */
export interface Catalog {
  /** Grows with every change. Two transactions can reach one number: compare by identity. */
  readonly version: number;
  readonly nextOid: number;
  readonly schemas: ReadonlyMap<string, Schema>;
  readonly relations: ReadonlyMap<number, Relation>;
  readonly routines: ReadonlyMap<number, Routine>;
  readonly types: ReadonlyMap<number, UserType>;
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
    routines: new Map(),
    types: new Map(),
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

export type RelationKind = Relation['kind'] | 'materialized view';

/** The kind as SQL knows it. To all that stores or reads rows, a materialized view is a table. */
export function relationKindOf(relation: Relation): RelationKind {
  return relation.kind === 'table' && relation.materialized ? 'materialized view' : relation.kind;
}

export function allTables(catalog: Catalog): Table[] {
  return [...catalog.relations.values()].filter((relation) => relation.kind === 'table');
}

export function indexesOf(catalog: Catalog, table: Table): Index[] {
  return table.indexes.map((oid) => required(findIndex(catalog, oid), 'index'));
}

export function findIndex(catalog: Catalog, oid: number): Index | undefined {
  const relation = catalog.relations.get(oid);
  return relation?.kind === 'index' ? relation : undefined;
}

export function primaryKeyOf(table: Table): KeyConstraint | undefined {
  return table.constraints.filter(isKey).find(({ kind }) => kind === 'primary-key');
}

export function isKey(constraint: Constraint): constraint is KeyConstraint {
  return constraint.kind === 'primary-key' || constraint.kind === 'unique';
}

/** The constraint that the index keeps, if any. */
export function keyKeptBy(table: Table, indexOid: number): KeyConstraint | undefined {
  return table.constraints.filter(isKey).find(({ index }) => index === indexOid);
}

/** The numbers of the columns that are keys by themselves, and not within an expression. */
export function plainKeyColumns({ keys }: Index): number[] {
  return keys.flatMap(({ source }) => (typeof source === 'number' ? [source] : []));
}

/** The sequences of the table's serial and identity columns, and any other that it owns. */
export function sequencesOwnedBy(catalog: Catalog, tableOid: number): Sequence[] {
  return [...catalog.relations.values()]
    .filter((relation) => relation.kind === 'sequence')
    .filter(({ ownedBy }) => ownedBy?.table === tableOid);
}

export function columnNumbered(table: Table, number: number): TableColumn {
  return required(table.columns[positionOf(table, number)], 'column');
}

/** The position of the column with this number, or -1 if it has been dropped. */
export function positionOf(table: Table, columnNumber: number): number {
  return table.columns.findIndex(({ number }) => number === columnNumber);
}

/** The name of the schema that holds a session's temporary relations, once it has any. */
export function temporarySchemaOf(processId: number): string {
  return `${TEMPORARY_SCHEMA}_${processId}`;
}

/** The first schema of the path that exists, where new relations go. */
export function currentSchema(catalog: Catalog, searchPath: readonly string[]): string | null {
  return searchPath.find((name) => catalog.schemas.has(name)) ?? null;
}

/** Adds a schema, or replaces the one of the same name. */
export function withSchema(catalog: Catalog, schema: Schema): Catalog {
  return {
    ...catalog,
    version: catalog.version + 1,
    nextOid: Math.max(catalog.nextOid, schema.oid + 1),
    schemas: new Map(catalog.schemas).set(schema.name, schema),
  };
}

/** The schema must be empty. */
export function withoutSchema(catalog: Catalog, name: string): Catalog {
  const schemas = new Map(catalog.schemas);
  schemas.delete(name);
  return { ...catalog, version: catalog.version + 1, schemas };
}

/** Adds a relation, or replaces one of the same OID and name. */
export function withRelation(catalog: Catalog, relation: Relation): Catalog {
  const schema = required(catalog.schemas.get(relation.schema), 'schema');
  const withName = (): Catalog['schemas'] => {
    const names = new Map(schema.relations).set(relation.name, relation.oid);
    return new Map(catalog.schemas).set(schema.name, { ...schema, relations: names });
  };
  return {
    ...catalog,
    version: catalog.version + 1,
    nextOid: Math.max(catalog.nextOid, relation.oid + 1),
    schemas: schema.relations.get(relation.name) === relation.oid ? catalog.schemas : withName(),
    relations: new Map(catalog.relations).set(relation.oid, relation),
  };
}

export function withoutRelation(catalog: Catalog, relation: Relation): Catalog {
  return withoutRelations(catalog, [relation]);
}

export function withoutRelations(catalog: Catalog, removed: readonly Relation[]): Catalog {
  const schemas = new Map(catalog.schemas);
  const relations = new Map(catalog.relations);
  for (const name of new Set(removed.map(({ schema }) => schema))) {
    const schema = required(schemas.get(name), 'schema');
    const names = new Map(schema.relations);
    for (const relation of removed) if (relation.schema === name) names.delete(relation.name);
    schemas.set(name, { ...schema, relations: names });
  }
  for (const { oid } of removed) relations.delete(oid);
  return { ...catalog, version: catalog.version + 1, schemas, relations };
}
