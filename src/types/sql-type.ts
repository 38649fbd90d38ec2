/** PostgreSQL's OIDs of the built-in types. */
export const TypeOid = {
  bool: 16,
  bytea: 17,
  name: 19,
  int8: 20,
  int2: 21,
  int4: 23,
  text: 25,
  oid: 26,
  json: 114,
  float4: 700,
  float8: 701,
  unknown: 705,
  bpchar: 1042,
  varchar: 1043,
  date: 1082,
  time: 1083,
  timestamp: 1114,
  timestamptz: 1184,
  interval: 1186,
  timetz: 1266,
  numeric: 1700,
  regclass: 2205,
  regtype: 2206,
  record: 2249,
  any: 2276,
  void: 2278,
  recordArray: 2287,
  uuid: 2950,
  jsonb: 3802,
} as const;

export const NO_MODIFIER = -1;

/** The type of a column or an expression. `definitionOf` gives its behaviour. */
export interface SqlType {
  readonly oid: number;
  /** PostgreSQL's `typmod`, in its encoding. Every value of the expression conforms to it. */
  readonly modifier: number;
  /** What a user's type is made of. A built-in type, or an array of one, needs none. */
  readonly shape?: TypeShape;
}

/** A `SqlType` or a `TypeDefinition`. The OID alone doesn't say what a user's type is. */
export type TypeReference = Pick<SqlType, 'oid' | 'shape'>;

/** Plain data, so that a plan carries all that a worker needs to know of its types. */
export type TypeShape = ArrayShape | EnumShape | CompositeShape | DomainShape | RowShape;

export interface ArrayShape {
  readonly kind: 'array';
  /** Without a modifier: the array has that. */
  readonly element: SqlType;
}

interface NamedShape {
  readonly name: string;
  /** As SQL would write it. */
  readonly displayName: string;
  readonly arrayOid: number;
}

export interface EnumShape extends NamedShape {
  readonly kind: 'enum';
  /** In the order of their keys. Tables store the keys, so they never change. */
  readonly members: readonly { readonly label: string; readonly key: number }[];
}

export interface Field {
  readonly name: string;
  /** From 1. Stored values go by it, so it is never used again for another field. */
  readonly number: number;
  readonly type: SqlType;
}

export interface CompositeShape extends NamedShape {
  readonly kind: 'composite';
  readonly fields: readonly Field[];
  /** For a typed table's row, the OID of the type that it can be cast to. */
  readonly ofType?: number;
}

export interface DomainShape extends NamedShape {
  readonly kind: 'domain';
  readonly base: SqlType;
}

/** An anonymous `record` whose fields the binder knows. Its values are like any other record's. */
export interface RowShape {
  readonly kind: 'row';
  readonly fields: readonly Field[];
}

export function sqlType(oid: number, modifier = NO_MODIFIER): SqlType {
  return { oid, modifier };
}

export function withModifier({ oid, shape }: TypeReference, modifier: number): SqlType {
  return shape ? { oid, modifier, shape } : { oid, modifier };
}

/** The same type with no modifier. */
export function plainType(type: TypeReference): SqlType {
  return withModifier(type, NO_MODIFIER);
}

/** What lies under all domains, with its modifier. Any other type is its own base. */
export function baseTypeOf<Type extends TypeReference>(type: Type): Type | SqlType {
  return type.shape?.kind === 'domain' ? baseTypeOf(type.shape.base) : type;
}

/** Those of a composite, or of an anonymous record where they are known. */
export function fieldsOf({ shape }: TypeReference): readonly Field[] | undefined {
  return shape && 'fields' in shape ? shape.fields : undefined;
}

/** The same, under any domains. */
export function knownFieldsOf(type: TypeReference): readonly Field[] | undefined {
  return fieldsOf(baseTypeOf(type));
}

export function rowTypeOf(columns: readonly Pick<Field, 'name' | 'type'>[]): SqlType {
  const fields = columns.map(({ name, type }, index) => ({ name, type, number: index + 1 }));
  return { ...RECORD, shape: { kind: 'row', fields } };
}

/** The types that a user's type is directly made of. */
export function partsOfType({ shape }: TypeReference): readonly SqlType[] {
  if (!shape || shape.kind === 'enum') return [];
  if ('fields' in shape) return shape.fields.map(({ type }) => type);
  return [shape.kind === 'array' ? shape.element : shape.base];
}

/** A composite or an anonymous record, also under a domain. */
export function isRecordType(type: TypeReference): boolean {
  const { oid, shape } = baseTypeOf(type);
  return oid === TypeOid.record || shape?.kind === 'composite';
}

const FIRST_USER_OID = 16384;

export function isBuiltInOid(oid: number): boolean {
  return oid < FIRST_USER_OID;
}

export const BOOLEAN = sqlType(TypeOid.bool);
export const INTEGER = sqlType(TypeOid.int4);
export const BIGINT = sqlType(TypeOid.int8);
export const NUMERIC = sqlType(TypeOid.numeric);
export const TEXT = sqlType(TypeOid.text);
export const BYTEA = sqlType(TypeOid.bytea);
export const RECORD = sqlType(TypeOid.record);
