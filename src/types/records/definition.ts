import { SqlError } from '../../errors/sql-error.ts';
import { BinaryReader, binaryValue, binaryWords } from '../binary-reader.ts';
import { type DefinitionLookup, fitModifier, type TypeDefinition } from '../definition.ts';
import { memberOrder, type Order } from '../members.ts';
import { type CompositeShape, type Field, isBuiltInOid, TypeOid } from '../sql-type.ts';
import type { RecordDatum, Value } from '../value.ts';
import { anonymousCodec, compositeCodec } from './codec.ts';
import { formatRecord, parseRecord } from './text.ts';

function refuseInput(): never {
  const message = 'input of anonymous composite types is not implemented';
  throw new SqlError('featureNotSupported', message);
}

/** The type `record`. Its output and its order serve any record, since a datum names its fields. */
export function defineRecord(definitionOf: DefinitionLookup): TypeDefinition<RecordDatum> {
  return {
    oid: TypeOid.record,
    name: 'record',
    displayName: 'record',
    category: 'pseudo',
    length: -1,
    layout: 'blob',
    blob: anonymousCodec(definitionOf),
    contextual: true,
    parse: refuseInput,
    format: ({ fields, values }, context) =>
      formatRecord(
        values.map((value, at) =>
          value === null ? null : definitionOf(fields[at].type).format(value, context),
        ),
      ),
    parseBinary: refuseInput,
    formatBinary: ({ fields, values }) =>
      Buffer.concat([
        binaryWords([fields.length]),
        ...fields.flatMap(({ type }, at) => [
          binaryWords([type.oid]),
          ...binaryValue(values[at], definitionOf(type)),
        ]),
      ]),
    compare: (left, right) => compareRecords(left, right, definitionOf),
  };
}

export function defineComposite(
  oid: number,
  shape: CompositeShape,
  definitionOf: DefinitionLookup,
): TypeDefinition<RecordDatum> {
  const { name, displayName, fields } = shape;
  const definitions = fields.map(({ type }) => definitionOf(type));
  const fitted = (value: Value, at: number) =>
    value === null ? null : fitModifier(value, definitions[at], fields[at].type.modifier, false);
  const record = defineRecord(definitionOf);
  return {
    ...record,
    oid,
    shape,
    name,
    displayName,
    category: 'composite',
    blob: compositeCodec(fields, definitionOf),
    usesNames: definitions.some(({ usesNames }) => usesNames),
    parse(text, context) {
      const read = (part: string | null, at: number) =>
        part === null ? null : definitions[at].parse(part, context, fields[at].type.modifier);
      return { fields, values: parseRecord(text, fields.length).map(read).map(fitted) };
    },
    parseBinary: (bytes) => ({ fields, values: readBinary(bytes, definitions).map(fitted) }),
    compare: definitions.every((each) => each.compare !== undefined)
      ? orderOfFields(fields, definitions)
      : undefined,
  };
}

/** Statistics keep values from before an ALTER TYPE. A field that doesn't fit counts as NULL. */
function orderOfFields(fields: readonly Field[], definitions: readonly TypeDefinition[]) {
  const orders = definitions.map((definition) => memberOrder(definition));
  const valueAt = (record: RecordDatum, at: number): Value =>
    record.fields.at(at)?.type.oid === fields[at].type.oid ? record.values[at] : null;
  return (left: RecordDatum, right: RecordDatum): number => {
    for (let at = 0; at < orders.length; at++) {
      const side = orders[at](valueAt(left, at), valueAt(right, at));
      if (side !== 0) return side;
    }
    return 0;
  };
}

function readBinary(bytes: Buffer, definitions: readonly TypeDefinition[]): Value[] {
  const reader = new BinaryReader(bytes);
  const count = reader.int32();
  if (count !== definitions.length) {
    throw mismatch(`wrong number of columns: ${count}, expected ${definitions.length}`);
  }
  const values = definitions.map((definition, at) => {
    const [given, { oid, displayName }] = [reader.oid(), definition];
    if (given === oid || !isBuiltInOid(given) || !isBuiltInOid(oid))
      return reader.value(definition);
    throw mismatch(
      `binary data has type ${given} instead of expected ${oid} (${displayName}) in record column ${at + 1}`,
    );
  });
  return reader.finish(values);
}

/** As in PostgreSQL, a difference in shape is an error only if no earlier field decides. */
export function compareRecords(
  left: RecordDatum,
  right: RecordDatum,
  definitionOf: DefinitionLookup,
  orderOf: (definition: TypeDefinition) => Order = memberOrder,
): number {
  const nameOf = ({ type }: Field) => definitionOf(type).displayName;
  const shared = Math.min(left.fields.length, right.fields.length);
  for (let at = 0; at < shared; at++) {
    const [own, other] = [left.fields[at], right.fields[at]];
    if (own.type.oid !== other.type.oid) {
      const types = `${nameOf(own)} and ${nameOf(other)}`;
      throw mismatch(`cannot compare dissimilar column types ${types} at record column ${at + 1}`);
    }
    const side = orderOf(definitionOf(own.type))(left.values[at], right.values[at]);
    if (side !== 0) return side;
  }
  if (left.fields.length === right.fields.length) return 0;
  throw mismatch('cannot compare record types with different numbers of columns');
}

function mismatch(message: string): SqlError {
  return new SqlError('datatypeMismatch', message);
}
