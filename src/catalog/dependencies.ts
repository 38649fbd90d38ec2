/**
 * What depends on what. Nothing is stored for this: dependencies are read off the definitions, so
 * the two can't disagree. A new kind of object adds its address and its dependencies here, and its
 * description and removal in the binder's `definitions/objects.ts`.
 */
import { type Field, isBuiltInOid } from '../types/sql-type.ts';
import type {
  Catalog,
  Constraint,
  ForeignKey,
  Index,
  Relation,
  Sequence,
  StoredSql,
  Table,
  TableColumn,
} from './catalog.ts';
import { type Routine, supportFunctionsOf } from './routines.ts';
import { ownerOidOf, type UserType } from './types.ts';

/** An OID is unique among all kinds. A column, its default and a field go by their owner's. */
export type ObjectAddress =
  | { readonly kind: 'schema' | 'relation' | 'routine' | 'type'; readonly oid: number }
  | { readonly kind: 'column' | 'default' | 'field'; readonly oid: number; readonly column: number }
  | { readonly kind: 'domain-check'; readonly oid: number; readonly domain: number }
  | { readonly kind: 'constraint'; readonly oid: number; readonly table: number };

/** When an object is dropped, its `normal` dependents need CASCADE, and the others go silently. */
export type Strength = 'normal' | 'automatic';

export interface Dependency {
  readonly dependent: ObjectAddress;
  /** A constraint's OID is enough to find it, so a dependency needn't know its table. */
  readonly on: { readonly oid: number; readonly column?: number };
  readonly strength: Strength;
  /** Set when it needs a type that comes with the object, such as an array type or a row type. */
  readonly typeOid?: number;
  /** `on` in full, when the dependent is a part of it that can't be dropped by itself. */
  readonly whole?: ObjectAddress;
}

type Need = Omit<Dependency, 'dependent'>;

export function relationAddress({ oid }: Pick<Relation, 'oid'>): ObjectAddress {
  return { kind: 'relation', oid };
}

export function columnAddress({ oid }: Table, { number }: TableColumn): ObjectAddress {
  return { kind: 'column', oid, column: number };
}

export function constraintAddress(table: Table, { oid }: Constraint): ObjectAddress {
  return { kind: 'constraint', oid, table: table.oid };
}

/** The object that the address names, or that holds the part which it names. */
export function holderOf(address: ObjectAddress): number {
  if ('table' in address) return address.table;
  return 'domain' in address ? address.domain : address.oid;
}

export function addressKey(address: ObjectAddress): string {
  return `${address.kind} ${address.oid} ${'column' in address ? address.column : ''}`;
}

/** Finds the dependents of a catalog's objects. */
export class DependencyGraph {
  private readonly byTarget = new Map<number, Dependency[]>();
  private readonly wholes = new Map<string, ObjectAddress>();

  constructor(catalog: Catalog) {
    for (const relation of catalog.relations.values()) {
      for (const dependency of dependenciesOf(relation)) this.add(dependency);
    }
    for (const routine of catalog.routines.values()) {
      const address = { kind: 'routine', oid: routine.oid } as const;
      for (const dependency of of(address, needsOfRoutine(routine, catalog))) this.add(dependency);
    }
    for (const type of catalog.types.values()) {
      for (const dependency of ofType(type, catalog)) this.add(dependency);
    }
    for (const { oid, relations } of catalog.schemas.values()) {
      for (const member of relations.values()) {
        if (catalog.relations.get(member)?.kind === 'index') continue;
        this.add({ dependent: relationAddress({ oid: member }), on: { oid }, strength: 'normal' });
      }
    }
  }

  /** Those of a relation include those of its columns. */
  dependentsOf(address: ObjectAddress): readonly Dependency[] {
    if (address.kind === 'default') return [];
    const all = this.byTarget.get(address.oid) ?? [];
    return 'column' in address ? all.filter(({ on }) => on.column === address.column) : all;
  }

  wholeOf(part: ObjectAddress): ObjectAddress | undefined {
    return this.wholes.get(addressKey(part));
  }

  private add(dependency: Dependency): void {
    if (dependency.whole) this.wholes.set(addressKey(dependency.dependent), dependency.whole);
    const known = this.byTarget.get(dependency.on.oid);
    if (known) known.push(dependency);
    else this.byTarget.set(dependency.on.oid, [dependency]);
  }
}

const dependenciesOfRelations = new WeakMap<Relation, readonly Dependency[]>();

/** Those of the relation and of its columns, defaults and constraints, but for its schema. */
export function dependenciesOf(relation: Relation): readonly Dependency[] {
  const dependencies = dependenciesOfRelations.get(relation) ?? gather(relation);
  dependenciesOfRelations.set(relation, dependencies);
  return dependencies;
}

export function foreignKeysTo(
  catalog: Catalog,
  tableOid: number,
): { table: Table; constraint: ForeignKey }[] {
  return [...catalog.relations.values()]
    .filter((relation) => relation.kind === 'table')
    .flatMap((table) =>
      table.constraints
        .filter((constraint) => constraint.kind === 'foreign-key')
        .filter(({ referencedTable }) => referencedTable === tableOid)
        .map((constraint) => ({ table, constraint })),
    );
}

function gather(relation: Relation): Dependency[] {
  const address = relationAddress(relation);
  switch (relation.kind) {
    case 'table':
      return [
        ...of(address, relation.materialized ? needsOfSql(relation.materialized.query) : []),
        ...of(address, relation.ofType ? onType(relation.ofType) : []),
        ...relation.columns.flatMap((column) => [
          ...of(columnAddress(relation, column), onType(column.type.oid)),
          ...ofColumn(relation, column),
        ]),
        ...relation.constraints.flatMap((constraint) => ofConstraint(relation, constraint)),
      ];
    case 'view':
      return of(address, [
        ...relation.columns.flatMap(({ type }) => onType(type.oid)),
        ...needsOfSql(relation.query),
      ]);
    case 'index':
      return of(address, needsOfIndex(relation));
    case 'sequence':
      return of(address, needsOfSequence(relation));
  }
}

function of(dependent: ObjectAddress, needs: readonly Need[]): Dependency[] {
  return needs.map((need) => ({ ...need, dependent }));
}

function partOf(whole: ObjectAddress, relationOid: number): Dependency {
  const dependent = relationAddress({ oid: relationOid });
  return { dependent, on: whole, strength: 'automatic', whole };
}

function onColumns(oid: number, columns: readonly number[], strength: Strength): Need[] {
  return [
    { on: { oid }, strength },
    ...columns.map((column) => ({ on: { oid, column }, strength })),
  ];
}

/** The columns of its own table that an expression of a row uses. */
export function rowColumnsOf(stored: StoredSql | undefined): number[] {
  return stored?.row?.columns.map(({ number }) => number) ?? [];
}

export function columnsUsedBy({ keys, included = [], predicate }: Index): number[] {
  const inKeys = keys.flatMap(({ source }) =>
    typeof source === 'number' ? [source] : rowColumnsOf(source),
  );
  return [...inKeys, ...included, ...rowColumnsOf(predicate)];
}

function needsOfSql({
  relations,
  quotedNames = [],
  routines = [],
  groupingKeys = [],
  literals,
  types = [],
  composites = [],
}: StoredSql): Need[] {
  const oids = [
    ...[...quotedNames, ...routines].map(({ oid }) => ownerOidOf(oid)),
    ...groupingKeys,
  ];
  return [
    ...relations.flatMap(({ oid, usedColumns }) => onColumns(oid, usedColumns, 'normal')),
    ...oids.map((oid): Need => ({ on: { oid }, strength: 'normal' })),
    ...[...types.map(({ oid }) => oid), ...literals.map(({ typeOid }) => typeOid)].flatMap(onType),
    ...composites.flatMap(({ oid, usedFields }) => onColumns(oid, usedFields, 'normal')),
  ];
}

function onType(typeOid: number): Need[] {
  if (isBuiltInOid(typeOid)) return [];
  return [{ on: { oid: ownerOidOf(typeOid) }, strength: 'normal', typeOid }];
}

function ofType(type: UserType, { schemas }: Catalog): Dependency[] {
  const { oid } = type;
  const address = { kind: 'type', oid } as const;
  const schema = schemas.get(type.schema);
  const own = of(address, schema ? onColumns(schema.oid, [], 'normal') : []);
  if (type.kind === 'enum') return own;
  if (type.kind === 'composite') {
    const ofField = ({ number, type }: Field) =>
      of({ kind: 'field', oid, column: number }, onType(type.oid));
    return [...own, ...type.fields.flatMap(ofField)];
  }
  return [
    ...own,
    ...of(address, [...onType(type.base.oid), ...(type.default ? needsOfSql(type.default) : [])]),
    ...type.checks.flatMap((check) =>
      of({ kind: 'domain-check', oid: check.oid, domain: oid }, [
        ...onColumns(oid, [], 'automatic'),
        ...needsOfSql(check.expression),
      ]),
    ),
  ];
}

function needsOfIndex(index: Index): Need[] {
  const expressions = [...index.keys.map(({ source }) => source), index.predicate];
  return [
    ...onColumns(index.table, columnsUsedBy(index), 'automatic'),
    ...index.keys.flatMap(({ type }) => onType(type.oid)),
    ...expressions.filter((source) => typeof source === 'object').flatMap(needsOfSql),
  ];
}

/** Nothing is known of what a body given as text uses. */
function needsOfRoutine(routine: Routine, { schemas }: Catalog): Need[] {
  const { parameters, result, schema } = routine;
  const isAggregate = routine.kind === 'aggregate';
  const states = isAggregate ? [routine.state, routine.moving?.state ?? routine.state] : [];
  const types = [...parameters.map(({ type }) => type), result, ...states];
  const body = !isAggregate && 'statements' in routine.body ? routine.body.statements : [];
  const oids = [schemas.get(schema)?.oid, ...(isAggregate ? supportFunctionsOf(routine) : [])];
  return [
    ...oids
      .filter((oid) => typeof oid === 'number')
      .map((oid): Need => ({ on: { oid }, strength: 'normal' })),
    ...types.flatMap(({ oid }) => onType(oid)),
    ...[...parameters.flatMap((parameter) => parameter.default ?? []), ...body].flatMap(needsOfSql),
  ];
}

function needsOfSequence({ ownedBy }: Sequence): Need[] {
  return ownedBy ? onColumns(ownedBy.table, [ownedBy.column], 'automatic') : [];
}

function ofColumn(table: Table, column: TableColumn): Dependency[] {
  const { oid } = table;
  const { number, generated, identity } = column;
  if (identity) return [partOf(columnAddress(table, column), identity.sequence)];
  if (generated) {
    const sources = rowColumnsOf(generated).map((source): Need => ({
      on: { oid, column: source },
      strength: 'normal',
    }));
    return of(columnAddress(table, column), [...sources, ...needsOfSql(generated)]);
  }
  if (!column.default) return [];
  const needs = [...onColumns(oid, [number], 'automatic'), ...needsOfSql(column.default)];
  return of({ kind: 'default', oid, column: number }, needs);
}

function ofConstraint(table: Table, constraint: Constraint): Dependency[] {
  const address = constraintAddress(table, constraint);
  switch (constraint.kind) {
    case 'check':
      return of(address, [
        ...onColumns(table.oid, rowColumnsOf(constraint.expression), 'automatic'),
        ...needsOfSql(constraint.expression),
      ]);
    case 'foreign-key':
      return of(address, [
        ...onColumns(table.oid, constraint.columns, 'automatic'),
        ...onColumns(constraint.referencedTable, constraint.referencedColumns, 'normal'),
        { on: { oid: constraint.referencedIndex }, strength: 'normal' },
      ]);
    default:
      // A dropped column takes the index with it, and the index takes the key.
      return [
        partOf(address, constraint.index),
        { dependent: address, on: { oid: constraint.index }, strength: 'automatic' },
      ];
  }
}
