import { SqlError } from '../../errors/sql-error.ts';
import { binaryForm, exactly } from '../input.ts';
import type { Numeric } from '../value.ts';
import { truncateNumeric } from './arithmetic.ts';
import {
  GROUP_DIGITS,
  INFINITY,
  leadingGroup,
  magnitudeOf,
  MAX_SCALE,
  NEGATIVE_INFINITY,
  NOT_A_NUMBER,
  shiftDigits,
} from './digits.ts';

// The binary form is 16-bit words: the number of groups, the first one's weight, the sign, the
// scale, and then the groups in base 10000, without zero groups at either end.
const HEADER_BYTES = 8;
const SIGNS = { positive: 0, negative: 0x4000, NaN: 0xc000, Infinity: 0xd000, '-Infinity': 0xf000 };
const SPECIALS = new Map([
  [SIGNS.NaN, NOT_A_NUMBER],
  [SIGNS.Infinity, INFINITY],
  [SIGNS['-Infinity'], NEGATIVE_INFINITY],
]);

function groupsOf({ unscaled, scale }: Numeric): number[] {
  const padding = (GROUP_DIGITS - (scale % GROUP_DIGITS)) % GROUP_DIGITS;
  const digits = magnitudeOf(unscaled).toString() + '0'.repeat(padding);
  const groups: number[] = [];
  for (let end = digits.length; end > 0; end -= GROUP_DIGITS) {
    const group = Number(digits.slice(Math.max(end - GROUP_DIGITS, 0), end));
    if (group !== 0 || groups.length > 0) groups.push(group);
  }
  return groups.reverse();
}

export function formatBinaryNumeric(value: Numeric): Uint8Array {
  const groups = groupsOf(value);
  const sign = SIGNS[value.special ?? (value.unscaled < 0n ? 'negative' : 'positive')];
  const words = [groups.length, leadingGroup(value).weight & 0xffff, sign, value.scale, ...groups];
  return binaryForm(words.length * 2, (bytes) => {
    words.forEach((word, index) => bytes.writeUInt16BE(word, index * 2));
  });
}

function invalidPart(part: string): SqlError {
  return new SqlError('invalidBinaryRepresentation', `invalid ${part} in external "numeric" value`);
}

function readGroups(bytes: Buffer): bigint {
  let digits = '0';
  for (let offset = HEADER_BYTES; offset < bytes.length; offset += 2) {
    const group = bytes.readUInt16BE(offset);
    if (group >= 10 ** GROUP_DIGITS) throw invalidPart('digit');
    digits += `${group}`.padStart(GROUP_DIGITS, '0');
  }
  return BigInt(digits);
}

export function parseBinaryNumeric(bytes: Buffer): Numeric {
  const count = bytes.length < HEADER_BYTES ? 0 : bytes.readUInt16BE(0);
  exactly(HEADER_BYTES + count * 2, bytes);
  const [weight, sign, scale] = [
    bytes.readInt16BE(2),
    bytes.readUInt16BE(4),
    bytes.readUInt16BE(6),
  ];
  if (!Object.values(SIGNS).includes(sign)) throw invalidPart('sign');
  if (scale > MAX_SCALE) throw invalidPart('scale');
  const digits = sign === SIGNS.negative ? -readGroups(bytes) : readGroups(bytes);
  const fractionDigits = (count - 1 - weight) * GROUP_DIGITS;
  const unscaled = shiftDigits(digits, Math.max(-fractionDigits, 0));
  return (
    SPECIALS.get(sign) ?? truncateNumeric({ unscaled, scale: Math.max(fractionDigits, 0) }, scale)
  );
}
