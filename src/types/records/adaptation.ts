import { mapElements } from '../arrays/dimensions.ts';
import { DEFAULT_FORMAT } from '../definition.ts';
import { definitionOf, elementTypeOf, parseValue } from '../registry.ts';
import { baseTypeOf, type Field, fieldsOf, type SqlType } from '../sql-type.ts';
import { type Datum, isArray, isRecord, type RecordDatum, type Value } from '../value.ts';

/** A value that was made before its type was altered, with the fields that the type has now. */
export function adaptValue(value: Datum, type: SqlType): Datum {
  const base = baseTypeOf(type);
  const [element, fields] = [elementTypeOf(base), fieldsOf(base)];
  if (element && isArray(value)) return mapElements(value, (each) => adaptValue(each, element));
  if (!fields || !isRecord(value)) return value;
  return { fields, values: fields.map((field) => adaptField(value, field)) };
}

function adaptField({ fields, values }: RecordDatum, { number, type }: Field): Value {
  const at = fields.findIndex((field) => field.number === number);
  const value = at < 0 ? null : values[at];
  if (value === null) return null;
  const old = fields[at].type;
  if (old.oid === type.oid) return adaptValue(value, type);
  return parseValue(definitionOf(old).format(value, DEFAULT_FORMAT), type, DEFAULT_FORMAT);
}
