/** Any SQL value as JSON text. */
import { SqlError } from '../../errors/sql-error.ts';
import type { FormatContext, TypeDefinition } from '../../types/definition.ts';
import { quoteJson } from '../../types/json/reader.ts';
import { definitionOf } from '../../types/registry.ts';
import { baseTypeOf, TypeOid } from '../../types/sql-type.ts';
import {
  type ArrayDatum,
  type Datum,
  isArray,
  isRecord,
  type RecordDatum,
  type Value,
} from '../../types/value.ts';
import { elementOf } from '../polymorphism.ts';

const { int2, int4, int8, float4, float8, numeric, date, timestamp, timestamptz } = TypeOid;
const NUMBERS: readonly number[] = [int2, int4, int8, float4, float8, numeric];
const MOMENTS: readonly number[] = [date, timestamp, timestamptz];
const DOCUMENTS: readonly number[] = [TypeOid.json, TypeOid.jsonb];

/** @param separator Between the outermost elements or fields. */
export function toJson(
  value: Value,
  declared: TypeDefinition,
  context: FormatContext,
  separator = ',',
): string {
  if (value === null) return 'null';
  const type = definitionOf(baseTypeOf(declared));
  if (isArray(value)) return arrayToJson(value, elementOf(type), context, separator);
  if (isRecord(value)) return recordToJson(value, context, separator);
  const text = scalarText(value, type, context);
  // NaN and the infinities are not numbers in JSON.
  const isNumber = NUMBERS.includes(type.oid) && /\d$/.test(text);
  return isNumber || typeof value === 'boolean' || DOCUMENTS.includes(type.oid)
    ? text
    : quoteJson(text);
}

export function toKey(value: Value, declared: TypeDefinition, context: FormatContext): string {
  if (value === null) throw new SqlError('invalidParameterValue', 'key must not be null');
  const type = definitionOf(baseTypeOf(declared));
  if (!isStructured(type) && !DOCUMENTS.includes(type.oid))
    return quoteJson(scalarText(value, type, context));
  throw new SqlError(
    'invalidParameterValue',
    'key value must be scalar, not array, composite, or json',
  );
}

export function isStructured(type: TypeDefinition): boolean {
  return type.category === 'array' || type.category === 'composite' || type.oid === TypeOid.record;
}

function scalarText(value: Datum, type: TypeDefinition, context: FormatContext): string {
  if (typeof value === 'boolean') return String(value);
  if (!MOMENTS.includes(type.oid)) return type.format(value, context);
  const iso = type.format(
    value,
    context.dateStyle === 'ISO' ? context : { ...context, dateStyle: 'ISO' },
  );
  return iso.replace(/ (?=\d)/, 'T').replace(/(T[\d:.]+[+-]\d\d)(?!:)/, '$1:00');
}

function arrayToJson(
  { dimensions, elements }: ArrayDatum,
  type: TypeDefinition,
  context: FormatContext,
  separator: string,
): string {
  let items = elements.map((element) => toJson(element, type, context));
  for (const { length } of dimensions.slice(1).reverse()) {
    const inner = items;
    items = Array.from(
      { length: inner.length / length },
      (_, at) => `[${inner.slice(at * length, (at + 1) * length).join()}]`,
    );
  }
  return `[${items.join(separator)}]`;
}

function recordToJson(
  { fields, values }: RecordDatum,
  context: FormatContext,
  separator: string,
): string {
  const members = fields.map(
    ({ name, type }, at) => `${quoteJson(name)}:${toJson(values[at], definitionOf(type), context)}`,
  );
  return `{${members.join(separator)}}`;
}
