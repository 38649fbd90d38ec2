/** The order and the hash of the values inside arrays and records. */
import { SqlError } from '../errors/sql-error.ts';
import { trimPadding } from './characters.ts';
import type { TypeDefinition } from './definition.ts';
import { baseTypeOf, TypeOid } from './sql-type.ts';
import { isNumeric, type Numeric, type Value } from './value.ts';

export type Order = (left: Value, right: Value) => number;

const orders = new WeakMap<TypeDefinition, Order>();

/** NULL equals NULL, and comes after all else. `need` words the error for a type with no order. */
export function memberOrder(
  definition: TypeDefinition,
  need: 'an equality operator' | 'a comparison function' = 'a comparison function',
): Order {
  const known = orders.get(definition);
  if (known) return known;
  const compare = definition.compare?.bind(definition);
  if (!compare) {
    const message = `could not identify ${need} for type ${definition.displayName}`;
    throw new SqlError('undefinedFunction', message);
  }
  const order: Order = (left, right) =>
    left === null || right === null
      ? Number(left === null) - Number(right === null)
      : compare(left, right);
  orders.set(definition, order);
  return order;
}

export function mixHash(hash: number, word: number): number {
  const product = Math.imul(hash ^ word, 0x9e3779b1);
  return product ^ (product >>> 15);
}

/** 32 bits, the same for values that compare equal. */
export function hashMember(value: Value, definition: TypeDefinition): number {
  if (value === null) return 0x4c957f2d;
  if (definition.blob) return definition.blob.hash(value);
  if (typeof value === 'string') {
    return hashText(baseTypeOf(definition).oid === TypeOid.bpchar ? trimPadding(value) : value);
  }
  if (isNumeric(value)) return hashNumeric(value);
  return hashNumber(Number(value));
}

function hashText(text: string): number {
  let hash = 0x811c9dc5;
  for (let index = 0; index < text.length; index++) {
    hash = Math.imul(hash ^ text.charCodeAt(index), 0x01000193);
  }
  return hash | 0;
}

const float = new Float64Array(1);
const halves = new Int32Array(float.buffer);

function hashNumber(value: number): number {
  if ((value | 0) === value || Number.isNaN(value)) return value | 0;
  float[0] = value;
  return mixHash(halves[0], halves[1]);
}

function hashNumeric({ unscaled }: Numeric): number {
  return hashText(unscaled.toString().replace(/(?<!0)0+$/, ''));
}
