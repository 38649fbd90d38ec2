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
  any: 2276,
  void: 2278,
} as const;

export const NO_MODIFIER = -1;

/** The type of a column or an expression. `definitionOf` gives its behaviour. */
export interface SqlType {
  readonly oid: number;
  /** PostgreSQL's `typmod`, in its encoding. Every value of the expression conforms to it. */
  readonly modifier: number;
}

export function sqlType(oid: number, modifier = NO_MODIFIER): SqlType {
  return { oid, modifier };
}

export const BOOLEAN = sqlType(TypeOid.bool);
export const INTEGER = sqlType(TypeOid.int4);
export const BIGINT = sqlType(TypeOid.int8);
export const NUMERIC = sqlType(TypeOid.numeric);
export const TEXT = sqlType(TypeOid.text);
export const BYTEA = sqlType(TypeOid.bytea);
