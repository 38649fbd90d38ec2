/** One view of json and jsonb, so that each function that both have is written once. */
import { SqlError } from '../../errors/sql-error.ts';
import type { TypeDefinition } from '../../types/definition.ts';
import {
  fieldOf,
  isContainer,
  type Jsonb,
  kindOf,
  membersOf,
  partsOf,
  scalarText,
} from '../../types/json/binary.ts';
import { jsonbType, jsonType } from '../../types/json/definitions.ts';
import { type JsonKind, JsonReader } from '../../types/json/reader.ts';
import { formatJsonb, parseJsonb } from '../../types/json/text.ts';
import type { Datum } from '../../types/value.ts';

export interface Dialect<T extends Datum> {
  /** Its name also begins those of its functions. */
  readonly type: TypeDefinition<T>;
  kind(value: T): JsonKind;
  /** Of an array. */
  elements(value: T): T[];
  /** Of an object. */
  members(value: T): [string, T][];
  /** Of an object. The last of equal keys counts. */
  field(value: T, key: string): T | undefined;
  /** A string without its quotes, nothing for null, and anything else as JSON. */
  text(value: T): string | null;
  toJson(value: T): string;
  /** The text is known to be valid. */
  fromJson(text: string): T;
}

export const json: Dialect<string> = {
  type: jsonType,
  kind: (value) => new JsonReader(value).kind(),
  elements(value) {
    const reader = new JsonReader(value);
    return reader.elements(() => reader.raw());
  },
  members(value) {
    const reader = new JsonReader(value);
    return reader.members(() => reader.raw());
  },
  field: (value, key) => json.members(value).findLast(([name]) => name === key)?.[1],
  text(value) {
    const reader = new JsonReader(value);
    if (reader.kind() === 'null') return null;
    return reader.kind() === 'string' ? reader.string() : reader.raw();
  },
  toJson: (value) => value,
  fromJson: (text) => text,
};

export const jsonb: Dialect<Jsonb> = {
  type: jsonbType,
  kind: kindOf,
  elements: partsOf,
  members: membersOf,
  field: fieldOf,
  text(value) {
    if (kindOf(value) === 'null') return null;
    return isContainer(value) ? formatJsonb(value) : scalarText(value);
  },
  toJson: (value) => formatJsonb(value),
  fromJson: parseJsonb,
};

/** Gives the value back, if it is of the kind that the function takes. */
export function expectKind<T extends Datum>(
  dialect: Dialect<T>,
  value: T,
  wanted: 'array' | 'object',
  functionName: string,
): T {
  const kind = dialect.kind(value);
  if (kind === wanted) return value;
  const found = kind === 'array' || kind === 'object' ? `an ${kind}` : 'a scalar';
  throw new SqlError('invalidParameterValue', `cannot call ${functionName} on ${found}`);
}

/** A step of a path as an array's index, if it is one. */
export function indexOf(step: string): number | undefined {
  const index = /^\s*[+-]?\d+$/.test(step) ? Number(step) : NaN;
  return (index | 0) === index ? index : undefined;
}
