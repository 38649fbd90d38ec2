import { ALL_DIGITS, toSignificantDigits } from '../../types/float-text.ts';
import {
  classOf,
  roundNumeric,
  truncateNumeric,
  unscaledAt,
} from '../../types/numeric/arithmetic.ts';
import { digitCount, magnitudeOf, powerOfTen, shiftDigits } from '../../types/numeric/digits.ts';
import { formatNumeric, parseNumeric } from '../../types/numeric/text.ts';
import type { Numeric } from '../../types/value.ts';
import { numericToWhole } from '../numbers/conversions.ts';
import { isPlace, type Template, type Token } from './template.ts';

const ROMAN_WIDTH = 15;
const ROMAN_DIGITS = ['', 'a', 'aa', 'aaa', 'ab', 'b', 'ba', 'baa', 'baaa', 'ac'];

function romanNumeral(value: Numeric): string {
  const unscaled = numericToWhole(value, 'integer');
  if (unscaled < 1n || unscaled > 3999n) return '#'.repeat(ROMAN_WIDTH);
  const numerals = Array.from(`${unscaled}`.padStart(4, '0'), (digit, index) =>
    ROMAN_DIGITS[Number(digit)].replace(
      /./g,
      (role) => 'IVXLCDM'[6 - 2 * index + 'abc'.indexOf(role)],
    ),
  );
  return numerals.join('');
}

function ordinalSuffix(digits: string): string {
  return (
    (/1\d$/.test(digits) ? undefined : ['th', 'st', 'nd', 'rd'].at(Number(digits.at(-1)))) ?? 'th'
  );
}

function scientific(value: Numeric, { wholeDigits, fractionDigits }: Template): string {
  if (value.special) return ` ${'#'.repeat(wholeDigits)}.${'#'.repeat(fractionDigits + 4)}`;
  const scale = value.unscaled === 0n ? value.scale : digitCount(value.unscaled) - 1;
  const mantissa = formatNumeric(roundNumeric({ unscaled: value.unscaled, scale }, fractionDigits));
  const exponent = `${Math.abs(scale - value.scale)}`.padStart(2, '0');
  return `${value.unscaled < 0n ? '' : ' '}${mantissa}e${scale < value.scale ? '-' : '+'}${exponent}`;
}

/** One character for each of the template's places. A space marks a place that shows nothing. */
function fillPlaces(value: Numeric, template: Template): string {
  const { places, wholeDigits, keywords } = template;
  const text =
    value.special?.replace('-', '') ??
    formatNumeric({ unscaled: magnitudeOf(value.unscaled), scale: value.scale });
  const [whole, fraction = ''] = text.split('.');
  if (whole.length > wholeDigits) return places.replace(/\d/g, '#');
  const firstZero = places.slice(0, wholeDigits).indexOf('0');
  const kept = keywords.has('FM')
    ? fraction.replace(/0+$/, '').padEnd(places.lastIndexOf('0') - wholeDigits, '0')
    : fraction;
  const shown = whole === '0' && kept !== '' && firstZero < 0 ? '' : whole;
  const padded = shown
    .padStart(firstZero < 0 ? 0 : wholeDigits - firstZero, '0')
    .padStart(wholeDigits);
  return template.fractionDigits > 0 && text.includes('.') ? `${padded}.${kept}` : padded;
}

/** The signs that cling to the number's first and last character. */
function clingingSigns(
  { keywords, signFollows }: Template,
  negative: boolean,
): readonly [string, string] {
  const sign = negative ? '-' : '+';
  const blank = keywords.has('FM') ? '' : ' ';
  if (keywords.has('S')) return signFollows ? ['', sign] : [sign, ''];
  if (keywords.has('MI') || keywords.has('SG')) return ['', ''];
  if (keywords.has('PR')) return negative ? ['<', '>'] : [blank, blank];
  return [negative ? sign : blank, ''];
}

/** Writes a template's tokens in turn, for one value. */
class Writer {
  private readonly filled: string;
  private readonly blank: string;
  /** As in PostgreSQL, the output ends at a place for which the value has no character. */
  private readonly runsOut: boolean;
  private place = 0;

  constructor(
    private readonly value: Numeric,
    private readonly negative: boolean,
    private readonly template: Template,
  ) {
    this.filled = template.keywords.has('RN') ? '' : fillPlaces(value, template);
    this.blank = template.keywords.has('FM') ? '' : ' ';
    const isTrimmed = template.keywords.has('FM') && this.filled.includes('.');
    this.runsOut = this.filled !== '' && this.filled.length < template.places.length && !isTrimmed;
  }

  write({ keyword, text }: Token): string {
    if (this.runsOut && this.place > this.filled.length) return '';
    if (keyword === undefined) return text;
    if (isPlace(keyword)) return this.nextPlace();
    const written = this.symbol(keyword);
    return text === keyword ? written.toUpperCase() : written.toLowerCase();
  }

  private nextPlace(): string {
    const place = this.place++;
    if (place >= this.filled.length) return '';
    if (this.filled[place] === ' ') return this.blank;
    const [before, after] = clingingSigns(this.template, this.negative);
    const isFirst = place === 0 || this.filled[place - 1] === ' ';
    const isLast = place === this.filled.length - 1 && !this.runsOut;
    return (isFirst ? before : '') + this.filled[place] + (isLast ? after : '');
  }

  private symbol(keyword: string): string {
    switch (keyword) {
      case ',':
        return /[^ .]/.test(this.filled.charAt(this.place - 1)) ? ',' : this.blank;
      case 'L':
        // The C locale has no currency symbol.
        return ' ';
      case 'MI':
        return this.negative ? '-' : this.blank;
      case 'PL':
        return this.negative ? this.blank : '+';
      case 'SG':
        return this.negative ? '-' : '+';
      case 'RN':
        return romanNumeral(this.value).padStart(ROMAN_WIDTH, this.blank);
      case 'TH':
        return !this.negative && /^ *\d+$/.test(this.filled) ? ordinalSuffix(this.filled) : '';
      default:
        return '';
    }
  }
}

function write(value: Numeric, negative: boolean, template: Template): string {
  const writer = new Writer(value, negative, template);
  return template.tokens.map((token) => writer.write(token)).join('');
}

export function writeNumber(value: Numeric, template: Template): string {
  if (template.keywords.has('EEEE')) return scientific(value, template);
  const shifted = { ...value, unscaled: shiftDigits(value.unscaled, template.shift) };
  const rounded = roundNumeric(shifted, template.fractionDigits);
  return write(rounded, classOf(rounded) < 0, template);
}

/** Floats round as `printf` does: ties go to the even digit. */
function roundTiesToEven(value: Numeric, scale: number): Numeric {
  const rounded = roundNumeric(value, scale);
  const isTie =
    scale < value.scale &&
    2n * magnitudeOf(unscaledAt(rounded, value.scale) - value.unscaled) ===
      powerOfTen(value.scale - scale);
  return isTie && rounded.unscaled % 2n !== 0n ? truncateNumeric(value, scale) : rounded;
}

/** A float shows no fraction beyond its `significantDigits`, and keeps its sign when shown as zero. */
export function writeFloat(value: number, template: Template, significantDigits: number): string {
  if (!Number.isFinite(value)) return writeNumber(parseNumeric(`${value}`), template);
  if (template.keywords.has('EEEE')) {
    const digits = Math.min(template.fractionDigits + 1, ALL_DIGITS);
    return scientific(parseNumeric(toSignificantDigits(value, digits)), template);
  }
  const exact = parseNumeric((value * 10 ** template.shift).toExponential(ALL_DIGITS));
  const wholeDigits = digitCount(roundNumeric(exact, 0).unscaled);
  const scale = Math.min(template.fractionDigits, Math.max(significantDigits - wholeDigits, 0));
  return write(roundTiesToEven(exact, scale), value < 0, template);
}
