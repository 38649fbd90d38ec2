import { deserialize, serialize } from 'node:v8';
import type { BlobCodec, DefinitionLookup } from '../definition.ts';
import { hashMember, mixHash } from '../members.ts';
import { Packer, Unpacker } from '../packing.ts';
import { type Field, type TypeShape, withModifier } from '../sql-type.ts';
import type { RecordDatum, Value } from '../value.ts';

function hashRecord({ fields, values }: RecordDatum, definitionOf: DefinitionLookup): number {
  const add = (hash: number, { type }: Field, at: number) =>
    mixHash(hash, hashMember(values[at], definitionOf(type)));
  return fields.reduce(add, 1);
}

/**
 * A composite's blob, which tables store: for each field that is not NULL, its number as a count,
 * and its packed value as sized bytes. So a stored value outlives the adding and dropping of fields.
 */
export function compositeCodec(
  fields: readonly Field[],
  definitionOf: DefinitionLookup,
): BlobCodec<RecordDatum> {
  const definitions = fields.map(({ type }) => definitionOf(type));
  const positions = new Map(fields.map(({ number }, position) => [number, position]));
  return {
    pack({ values }) {
      const packer = new Packer();
      values.forEach((value, position) => {
        if (value === null) return;
        const field = new Packer();
        field.value(value, definitions[position]);
        packer.count(fields[position].number);
        packer.bytes(field.finish());
      });
      return packer.finish();
    },
    unpack(bytes) {
      const values: Value[] = fields.map(() => null);
      for (const unpacker = new Unpacker(bytes); !unpacker.isDone;) {
        const position = positions.get(unpacker.count());
        if (position === undefined) {
          unpacker.bytes();
        } else {
          unpacker.count();
          values[position] = unpacker.value(definitions[position]);
        }
      }
      return { fields, values };
    },
    hash: (record) => hashRecord(record, definitionOf),
  };
}

/** Every row repeats these bytes, so only a shape takes the long general form. */
function packFields(fields: readonly Field[]): Uint8Array {
  const packer = new Packer();
  for (const { name, number, type } of fields) {
    packer.bytes(Buffer.from(name));
    for (const count of [number, type.oid, type.modifier + 1]) packer.count(count);
    packer.bytes(type.shape ? serialize(type.shape) : new Uint8Array());
  }
  return Uint8Array.from(packer.finish());
}

function unpackFields(header: Buffer): Field[] {
  const readShape: (bytes: Buffer) => TypeShape = deserialize;
  const fields: Field[] = [];
  for (const unpacker = new Unpacker(header); !unpacker.isDone;) {
    const name = unpacker.bytes().toString();
    const [number, oid, modifier] = [unpacker.count(), unpacker.count(), unpacker.count() - 1];
    const bytes = unpacker.bytes();
    const shape = bytes.length > 0 ? readShape(bytes) : undefined;
    fields.push({ name, number, type: withModifier({ oid, shape }, modifier) });
  }
  return fields;
}

/** The rows of one column nearly always have the same fields, so both directions are remembered. */
class FieldHeaders {
  private static readonly KEPT = 256;
  private readonly headers = new WeakMap<readonly Field[], Uint8Array>();
  private readonly fields = new Map<string, readonly Field[]>();

  headerOf(fields: readonly Field[]): Uint8Array {
    let header = this.headers.get(fields);
    if (!header) this.headers.set(fields, (header = packFields(fields)));
    return header;
  }

  fieldsOf(header: Buffer): readonly Field[] {
    const key = header.toString('latin1');
    const known = this.fields.get(key);
    if (known) return known;
    if (this.fields.size >= FieldHeaders.KEPT) this.fields.clear();
    const fields = unpackFields(header);
    this.fields.set(key, fields);
    return fields;
  }
}

/**
 * An anonymous record's blob, which no table stores: its fields as sized bytes, and then for each a
 * byte that is 1 for a value, and that value.
 */
export function anonymousCodec(definitionOf: DefinitionLookup): BlobCodec<RecordDatum> {
  const headers = new FieldHeaders();
  return {
    pack({ fields, values }) {
      const packer = new Packer();
      packer.bytes(headers.headerOf(fields));
      values.forEach((value, position) => {
        packer.byte(Number(value !== null));
        if (value !== null) packer.value(value, definitionOf(fields[position].type));
      });
      return packer.finish();
    },
    unpack(bytes) {
      const unpacker = new Unpacker(bytes);
      const fields = headers.fieldsOf(unpacker.bytes());
      const read = ({ type }: Field) =>
        unpacker.byte() ? unpacker.value(definitionOf(type)) : null;
      return { fields, values: fields.map(read) };
    },
    hash: (record) => hashRecord(record, definitionOf),
  };
}
