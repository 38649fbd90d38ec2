import { NO_MODIFIER, type TypeReference, type TypeShape } from './sql-type.ts';
import type { Datum } from './value.ts';

/**
 * How vectors hold a type's values, and so what scalar code sees. Kernels order and hash all
 * layouts but `blob` by themselves, so a type's `compare` must agree with the order given here.
 *
 * | Layout    | Datum     | Order                                                  |
 * | --------- | --------- | ------------------------------------------------------ |
 * | `boolean` | `boolean` | false first                                            |
 * | `int32`   | `number`  | signed. Dates are days from 2000-01-01                 |
 * | `int64`   | `bigint`  | signed. Timestamps are microseconds from 2000-01-01    |
 * | `float64` | `number`  | NaN last and equal to itself; -0 equals 0              |
 * | `numeric` | `Numeric` | by value; NaN last and equal to itself                 |
 * | `text`    | `string`  | by UTF-8 bytes; `bpchar` without its trailing spaces   |
 * | `blob`    | any       | the definition's `compare` and `blob.hash`             |
 */
export type Layout = 'boolean' | 'int32' | 'int64' | 'float64' | 'numeric' | 'text' | 'blob';

/** PostgreSQL's `typcategory`, which steers the resolution of functions and operators. */
export type TypeCategory =
  | 'array'
  | 'boolean'
  | 'composite'
  | 'datetime'
  | 'enum'
  | 'internal'
  | 'numeric'
  | 'pseudo'
  | 'string'
  | 'timespan'
  | 'user'
  | 'unknown';

/** The kinds of object that have a type of identifier, such as `regclass`. */
export type ObjectKind = 'class' | 'type' | 'namespace' | 'role' | 'proc' | 'procedure';

/** The catalog's names, as SQL would write them. */
export interface ObjectNames {
  oidOf(kind: ObjectKind, name: string): number;
  nameOf(kind: ObjectKind, oid: number, modifier?: number): string | undefined;
}

/** What text input and output depend on. Plain data, but for `session`. */
export interface FormatContext {
  readonly timeZone: string;
  readonly dateStyle: 'ISO' | 'SQL' | 'Postgres' | 'German';
  readonly dateOrder: 'MDY' | 'DMY' | 'YMD';
  readonly intervalStyle: 'postgres' | 'postgres_verbose' | 'sql_standard' | 'iso_8601';
  readonly extraFloatDigits: number;
  readonly byteaOutput: 'hex' | 'escape';
  /** The meaning of `now`, as a timestamptz. */
  readonly transactionStart: bigint;
  /** Absent on workers. Only the types that say `usesNames` need it. */
  readonly session?: { readonly names: ObjectNames };
}

export const DEFAULT_FORMAT: Omit<FormatContext, 'session'> = {
  timeZone: 'UTC',
  dateStyle: 'ISO',
  dateOrder: 'MDY',
  intervalStyle: 'postgres',
  extraFloatDigits: 1,
  byteaOutput: 'hex',
  transactionStart: 0n,
};

export interface ModifierRules<T extends Datum> {
  /** Checks the numbers in `numeric(15, 2)` and gives the modifier. */
  encode(numbers: readonly number[]): number;
  /** The type's whole name with the modifier, such as `character varying(25)`. */
  describe(modifier: number): string;
  /** Rounds or pads. What doesn't fit is an error, unless an explicit cast may cut it. */
  apply(value: T, modifier: number, explicit: boolean): T;
}

export interface BlobCodec<T extends Datum> {
  /** Equal values have the same bytes, so kernels can hash and match them without unpacking. */
  readonly isCanonical?: boolean;
  pack(value: T): Uint8Array;
  /** The bytes are borrowed: the value must not keep them. */
  unpack(bytes: Uint8Array): T;
  /** 32 bits, the same for values that compare equal. */
  hash(value: T): number;
}

/**
 * In one call, the parameters of a family all stand for one element type, or for arrays of it.
 * `exact` arguments must have that very type, and `compatible` ones are cast to a common one.
 */
export interface Polymorphism {
  readonly family: 'exact' | 'compatible';
  readonly role: 'element' | 'array' | 'nonarray' | 'enum';
}

/** Everything about one type. */
export interface TypeDefinition<T extends Datum = Datum> {
  readonly oid: number;
  readonly shape?: TypeShape;
  /** The catalog's name, such as `int4`. */
  readonly name: string;
  /** The name in messages, such as `integer`. */
  readonly displayName: string;
  readonly category: TypeCategory;
  readonly preferred?: boolean;
  /** PostgreSQL's `typlen`, which row descriptions carry. */
  readonly length: number;
  readonly layout: Layout;
  /** Present exactly when the layout is `blob`. */
  readonly blob?: BlobCodec<T>;
  readonly modifiers?: ModifierRules<T>;
  /** Present exactly for arrays. A domain over an array is not one. */
  readonly element?: TypeDefinition;
  readonly polymorphism?: Polymorphism;
  /** Whether `parse` and `format` read their context, so that their result may not be kept. */
  readonly contextual?: boolean;
  /** Whether `parse` and `format` ask the catalog, and so only work on the session's thread. */
  readonly usesNames?: boolean;
  /** The modifier only guides reading, as in `interval '3' month`; the caller applies it. */
  parse(text: string, context: FormatContext, modifier?: number): T;
  format(value: T, context: FormatContext): string;
  parseBinary(bytes: Buffer): T;
  formatBinary(value: T): Uint8Array;
  /** Absent for a type with no equality, which can't be sorted or grouped. */
  compare?(left: T, right: T): number;
}

/** The registry's `definitionOf`, for the types that it builds from others. */
export type DefinitionLookup = (type: TypeReference) => TypeDefinition;

export function fitModifier(
  value: Datum,
  { modifiers }: TypeDefinition,
  modifier: number,
  explicit: boolean,
): Datum {
  return modifiers && modifier !== NO_MODIFIER ? modifiers.apply(value, modifier, explicit) : value;
}
