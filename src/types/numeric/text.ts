import { invalidSyntax, trimSpace } from '../input.ts';
import type { Numeric } from '../value.ts';
import {
  INFINITY,
  makeNumeric,
  MAX_SCALE,
  MAX_WHOLE_DIGITS,
  NEGATIVE_INFINITY,
  NOT_A_NUMBER,
  numericOverflow,
  shiftDigits,
  ZERO,
} from './digits.ts';

/** So many characters hold no more digits than a double does exactly. */
const SHORT_LENGTH = 15;
const MAX_EXPONENT = 2 ** 30 - 2;
const DECIMAL = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:e[ \t-\r]*([+-]?\d+))?$/i;

/** Reads the usual form, such as `-12.50`, in one pass. */
function parseShort(text: string): Numeric | undefined {
  const start = text.charCodeAt(0) === 0x2d ? 1 : 0;
  let unscaled = 0;
  let point = -1;
  for (let index = start; index < text.length; index++) {
    const code = text.charCodeAt(index);
    if (code >= 0x30 && code <= 0x39) unscaled = unscaled * 10 + (code - 0x30);
    else if (code === 0x2e && point < 0 && index > start) point = index;
    else return undefined;
  }
  if (text.length === start) return undefined;
  const scale = point < 0 ? 0 : text.length - point - 1;
  return { unscaled: BigInt(start === 1 ? -unscaled : unscaled), scale };
}

function parseSpecial(text: string): Numeric {
  const word = trimSpace(text);
  if (/^nan$/i.test(word)) return NOT_A_NUMBER;
  if (/^[+-]?inf(?:inity)?$/i.test(word)) return word[0] === '-' ? NEGATIVE_INFINITY : INFINITY;
  throw invalidSyntax('numeric', text);
}

function parseLong(text: string): Numeric {
  const match = DECIMAL.exec(trimSpace(text));
  if (!match) return parseSpecial(text);
  const [, sign, whole, fraction = '', exponent = '0'] = match;
  const scale = fraction.length - Number(exponent);
  if (scale > MAX_SCALE || Number(exponent) > MAX_EXPONENT) throw numericOverflow();
  const digits = (whole + fraction).replace(/^0+/, '');
  if (digits === '') return scale > 0 ? { unscaled: 0n, scale } : ZERO;
  if (digits.length - scale > MAX_WHOLE_DIGITS) throw numericOverflow();
  return makeNumeric(shiftDigits(BigInt(sign + digits), Math.max(-scale, 0)), Math.max(scale, 0));
}

export function parseNumeric(text: string): Numeric {
  return (text.length <= SHORT_LENGTH ? parseShort(text) : undefined) ?? parseLong(text);
}

export function formatNumeric({ unscaled, scale, special }: Numeric): string {
  if (special) return special;
  const text = unscaled.toString();
  if (scale === 0) return text;
  const signLength = unscaled < 0n ? 1 : 0;
  const point = text.length - scale;
  if (point > signLength) return `${text.slice(0, point)}.${text.slice(point)}`;
  return `${text.slice(0, signLength)}0.${text.slice(signLength).padStart(scale, '0')}`;
}
