/** Users' types: those that are made by a statement, and the row types of tables and views. */
import { quoteIdentifier } from '../functions/strings/quoting.ts';
import { arrayTypeOf, findTypeByOid } from '../types/registry.ts';
import {
  type EnumShape,
  type Field,
  isBuiltInOid,
  NO_MODIFIER,
  type SqlType,
  sqlType,
  type TypeShape,
} from '../types/sql-type.ts';
import {
  type Catalog,
  type CheckConstraint,
  findRelation,
  type Relation,
  type StoredSql,
  type Table,
  type View,
} from './catalog.ts';

interface TypeIdentity {
  readonly oid: number;
  /** The schema's name. */
  readonly schema: string;
  readonly name: string;
  /** It lies in a session's temporary schema. */
  readonly temporary?: boolean;
  readonly comment?: string;
}

export interface EnumType extends TypeIdentity {
  readonly kind: 'enum';
  readonly members: EnumShape['members'];
}

export interface CompositeType extends TypeIdentity {
  readonly kind: 'composite';
  readonly fields: readonly (Field & { readonly comment?: string })[];
  readonly nextFieldNumber: number;
}

export interface Domain extends TypeIdentity {
  readonly kind: 'domain';
  readonly base: SqlType;
  readonly notNull: boolean;
  readonly default?: StoredSql;
  readonly checks: readonly CheckConstraint[];
}

export type UserType = EnumType | CompositeType | Domain;

/** What defines a type. A row type has its relation's OID and name. */
export type TypeOwner = UserType | Table | View;

/** An array type is no object of its own: its OID is this much above its element's. */
const ARRAY_OID_OFFSET = 2 ** 30;

/** The OID of the object that a user's type, or an array of it, comes and goes with. */
export function ownerOidOf(typeOid: number): number {
  return typeOid % ARRAY_OID_OFFSET;
}

export function hasRowType(relation: Relation | undefined): relation is Table | View {
  return relation?.kind === 'table' || relation?.kind === 'view';
}

export function findTypeOwner(catalog: Catalog, oid: number): TypeOwner | undefined {
  const relation = catalog.relations.get(oid);
  return hasRowType(relation) ? relation : catalog.types.get(oid);
}

export function findDomain({ types }: Catalog, oid: number): Domain | undefined {
  const type = types.get(oid);
  return type?.kind === 'domain' ? type : undefined;
}

const indexes = new WeakMap<Catalog['types'], Map<string, UserType>>();

export function findNamedType(
  catalog: Catalog,
  schema: string,
  name: string,
): TypeOwner | undefined {
  const relation = findRelation(catalog, schema, name);
  if (hasRowType(relation)) return relation;
  const { types } = catalog;
  let index = indexes.get(types);
  if (!index) {
    index = new Map([...types.values()].map((type) => [`${type.schema}\0${type.name}`, type]));
    indexes.set(types, index);
  }
  return index.get(`${schema}\0${name}`);
}

/** Any type that a client can name by its OID. */
export function typeWithOid(catalog: Catalog, oid: number): SqlType | undefined {
  if (isBuiltInOid(oid)) return findTypeByOid(oid) && sqlType(oid);
  const owner = findTypeOwner(catalog, ownerOidOf(oid));
  const type = owner && (owner.oid === oid ? typeOf(owner) : arrayTypeOf(typeOf(owner)));
  return type?.oid === oid ? type : undefined;
}

const described = new WeakMap<TypeOwner, SqlType>();

/** The same object each time, so that its definition is built once. */
export function typeOf(owner: TypeOwner): SqlType {
  let type = described.get(owner);
  if (!type) {
    type = { oid: owner.oid, modifier: NO_MODIFIER, shape: shapeOf(owner) };
    described.set(owner, type);
  }
  return type;
}

function shapeOf(owner: TypeOwner): TypeShape {
  const { oid, name } = owner;
  const named = { name, displayName: quoteIdentifier(name), arrayOid: oid + ARRAY_OID_OFFSET };
  switch (owner.kind) {
    case 'enum':
      return { kind: 'enum', ...named, members: owner.members };
    case 'domain':
      return { kind: 'domain', ...named, base: owner.base };
    case 'composite':
      return { kind: 'composite', ...named, fields: owner.fields.map(asField) };
    case 'table':
      return {
        kind: 'composite',
        ...named,
        fields: owner.columns.map(asField),
        ofType: owner.ofType,
      };
    case 'view': {
      const fields = owner.columns.map((column, at) => asField({ ...column, number: at + 1 }));
      return { kind: 'composite', ...named, fields };
    }
  }
}

function asField({ name, number, type }: Field): Field {
  return { name, number, type };
}

/** Adds a type, or replaces the one with its OID. */
export function withType(catalog: Catalog, type: UserType): Catalog {
  const types = new Map(catalog.types).set(type.oid, type);
  return { ...catalog, version: catalog.version + 1, types };
}

export function withoutTypes(catalog: Catalog, oids: readonly number[]): Catalog {
  if (oids.length === 0) return catalog;
  const types = new Map([...catalog.types].filter(([oid]) => !oids.includes(oid)));
  return { ...catalog, version: catalog.version + 1, types };
}
