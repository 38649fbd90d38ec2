import { SqlError } from '../errors/sql-error.ts';
import { invalidSyntax, trimSpace } from './input.ts';
import { compareNumeric } from './numeric/arithmetic.ts';
import { parseNumeric } from './numeric/text.ts';

/** What differs between the two float types. */
export interface FloatFormat {
  readonly displayName: string;
  /** The decimal digits that always survive a round trip through the type. */
  readonly digits: number;
  /** From here up, neighbouring values are at least 2 apart. */
  readonly sparseFrom: number;
  readonly round: (value: number) => number;
  /** The nearest value to a well-formed decimal. */
  readonly read: (decimal: string) => number;
}

export const DOUBLE: FloatFormat = {
  displayName: 'double precision',
  digits: 15,
  sparseFrom: 2 ** 53,
  round: (value) => value,
  read: Number,
};

export const SINGLE: FloatFormat = {
  displayName: 'real',
  digits: 6,
  sparseFrom: 2 ** 24,
  round: Math.fround,
  read: readSingle,
};

/** The most digits that `toExponential` gives after the point. */
export const ALL_DIGITS = 100;

/** Rounding twice goes wrong when the double lies midway between two singles: the digits decide. */
function readSingle(decimal: string): number {
  const double = Number(decimal);
  const single = Math.fround(double);
  const other = 2 * double - single;
  if (single === double || !Number.isFinite(other) || Math.fround(other) !== other) return single;
  const side = compareNumeric(
    parseNumeric(decimal),
    parseNumeric(double.toExponential(ALL_DIGITS)),
  );
  return side === Math.sign(other - single) ? other : single;
}

const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
const NOT_ZERO = /^[^e]*[1-9]/i;

function parseSpecial(text: string, format: FloatFormat): number {
  const word = trimSpace(text);
  if (/^[+-]?nan$/i.test(word)) return NaN;
  if (/^[+-]?inf(?:inity)?$/i.test(word)) return word.startsWith('-') ? -Infinity : Infinity;
  throw invalidSyntax(format.displayName, text);
}

export function parseFloatText(text: string, format: FloatFormat): number {
  const decimal = trimSpace(text);
  if (!DECIMAL.test(decimal)) return parseSpecial(text, format);
  const value = format.read(decimal);
  if (!Number.isFinite(value) || (value === 0 && NOT_ZERO.test(decimal))) {
    const message = `"${decimal}" is out of range for type ${format.displayName}`;
    throw new SqlError('numericValueOutOfRange', message);
  }
  return value;
}

/** A finite value in exponent form. Exact ties go to the even digit, as C's `printf` has it. */
export function toSignificantDigits(value: number, digits: number): string {
  if (/[02468]\.?5e/.test(value.toExponential(digits))) {
    const [mantissa, exponent] = value.toExponential(ALL_DIGITS).split('e');
    const end = mantissa.indexOf('.') + digits;
    const isTie = /^50*$/.test(mantissa.slice(end));
    if (isTie) return `${mantissa.slice(0, digits === 1 ? end - 1 : end)}e${exponent}`;
  }
  return value.toExponential(digits - 1);
}

/** PostgreSQL never prints a decimal midway between two floats, though it would read back right. */
function isMidway(decimal: string, value: number, format: FloatFormat): boolean {
  if (Math.abs(value) < format.sparseFrom) return false;
  const { unscaled, scale } = parseNumeric(decimal);
  if (scale > 0 || unscaled === BigInt(value)) return false;
  const mirrored = 2n * unscaled - BigInt(value);
  const neighbour = format.round(Number(mirrored));
  return Number.isFinite(neighbour) && BigInt(neighbour) === mirrored;
}

function shortestDigits(value: number, format: FloatFormat): string {
  let decimal = format === DOUBLE ? value.toExponential() : toSignificantDigits(value, 1);
  for (
    let digits = 2;
    format.read(decimal) !== value || isMidway(decimal, value, format);
    digits++
  ) {
    decimal = toSignificantDigits(value, digits);
  }
  return decimal;
}

/** Lays out an exponent form as `%g` does: plainly while the exponent is from -4 to below `limit`. */
function layOut(decimal: string, limit: number): string {
  const [mantissa, exponentText] = decimal.split('e');
  const exponent = Number(exponentText);
  const sign = mantissa.startsWith('-') ? '-' : '';
  const digits = mantissa.replace(/[-.]/g, '').replace(/0+$/, '');
  if (exponent < -4 || exponent >= limit) {
    const power = exponentText[0] + exponentText.slice(1).padStart(2, '0');
    return `${sign}${withPoint(digits, 1)}e${power}`;
  }
  if (exponent < 0) return `${sign}0.${'0'.repeat(-exponent - 1)}${digits}`;
  return sign + withPoint(digits.padEnd(exponent + 1, '0'), exponent + 1);
}

function withPoint(digits: string, position: number): string {
  return digits.length > position
    ? `${digits.slice(0, position)}.${digits.slice(position)}`
    : digits;
}

export function formatFloat(value: number, format: FloatFormat, extraDigits: number): string {
  if (!Number.isFinite(value)) return `${value}`;
  if (value === 0) return Object.is(value, -0) ? '-0' : '0';
  if (extraDigits <= 0) {
    const digits = Math.max(format.digits + extraDigits, 1);
    return layOut(toSignificantDigits(value, digits), digits);
  }
  const magnitude = Math.abs(value);
  if (format === DOUBLE && magnitude >= 1e-4 && magnitude < 1e15) return `${value}`;
  return layOut(shortestDigits(value, format), format.digits);
}
