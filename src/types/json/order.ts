/** The order of jsonb values, and a hash that agrees with it. */
import { compareText } from '../characters.ts';
import { mixHash } from '../members.ts';
import { compareNumeric } from '../numeric/arithmetic.ts';
import { parseNumeric } from '../numeric/text.ts';
import { isContainer, type Jsonb, kindOf, partsOf, scalarText } from './binary.ts';

const RANKS = { null: 0, string: 1, number: 2, boolean: 3, array: 4, object: 5 };

/** As in PostgreSQL, an empty array comes first of all, but only at the top. */
export function compareJsonb(left: Jsonb, right: Jsonb): number {
  return Number(isEmptyArray(right)) - Number(isEmptyArray(left)) || compareParts(left, right);
}

function isEmptyArray(value: Jsonb): boolean {
  return value.length === 2 && kindOf(value) === 'array';
}

export function compareParts(left: Jsonb, right: Jsonb): number {
  const kind = kindOf(left);
  if (kind !== kindOf(right)) return RANKS[kind] - RANKS[kindOf(right)];
  if (!isContainer(left)) {
    const [first, second] = [scalarText(left), scalarText(right)];
    if (kind !== 'number' || first === second) return compareText(first, second);
    return compareNumeric(parseNumeric(first), parseNumeric(second));
  }
  const [lefts, rights] = [partsOf(left), partsOf(right)];
  let order = lefts.length - rights.length;
  for (let at = 0; order === 0 && at < lefts.length; at++)
    order = compareParts(lefts[at], rights[at]);
  return order;
}

export function hashJsonb(value: Jsonb): number {
  if (isContainer(value)) return partsOf(value).map(hashJsonb).reduce(mixHash, value[0]);
  // Equal numbers may differ in their trailing zeros, but not as floats.
  const bytes = kindOf(value) === 'number' ? Buffer.from(String(Number(scalarText(value)))) : value;
  return bytes.reduce(mixHash, 0);
}
