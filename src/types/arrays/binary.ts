/** The protocol's form: a header, a length and a lower bound for each dimension, and the elements. */
import { SqlError } from '../../errors/sql-error.ts';
import { BinaryReader, binaryValue, binaryWords, invalidBinary } from '../binary-reader.ts';
import type { TypeDefinition } from '../definition.ts';
import { isBuiltInOid } from '../sql-type.ts';
import type { ArrayDatum, Value } from '../value.ts';
import { checkDimensionCount, checkedSize, shapedAs } from './dimensions.ts';

export function formatBinaryArray(
  { dimensions, elements }: ArrayDatum,
  element: TypeDefinition,
): Uint8Array {
  const bounds = dimensions.flatMap(({ length, lower }) => [length, lower]);
  const header = [dimensions.length, Number(elements.includes(null)), element.oid, ...bounds];
  const values = elements.flatMap((value) => binaryValue(value, element));
  return Buffer.concat([binaryWords(header), ...values]);
}

export function parseBinaryArray(bytes: Buffer, element: TypeDefinition): ArrayDatum {
  const reader = new BinaryReader(bytes);
  const count = reader.int32();
  if (count < 0) throw invalidBinary(`invalid number of dimensions: ${count}`);
  checkDimensionCount(count);
  if (![0, 1].includes(reader.int32())) throw invalidBinary('invalid array flags');
  checkElementOid(reader.oid(), element);
  const dimensions = Array.from({ length: count }, () => ({
    length: reader.int32(),
    lower: reader.int32(),
  }));
  const elements: Value[] = [];
  for (let left = checkedSize(dimensions); left > 0; left--) elements.push(reader.value(element));
  return reader.finish(shapedAs(dimensions, elements));
}

/** The OID of a user's type may be that of another database, from which the data was copied. */
function checkElementOid(given: number, { oid, displayName }: TypeDefinition): void {
  if (given === oid || !isBuiltInOid(given) || !isBuiltInOid(oid)) return;
  const message = `binary data has array element type ${given} instead of expected ${oid} (${displayName})`;
  throw new SqlError('datatypeMismatch', message);
}
