/** Reads text by a template into loose fields. */
import { type ErrorFields, SqlError } from '../../../errors/sql-error.ts';
import { MONTH_NAMES, WEEKDAY_NAMES } from '../../../types/datetime/calendar.ts';
import { isInt32 } from '../../../types/datetime/interval.ts';
import {
  compileTemplate,
  isSeparator,
  type Literal,
  type Pattern,
  type PatternName,
  ROMAN_MONTHS,
} from './template.ts';

type Slot =
  | 'century'
  | 'year'
  | 'beforeChrist'
  | 'quarter'
  | 'month'
  | 'weekOfYear'
  | 'weekOfMonth'
  | 'dayOfYear'
  | 'day'
  | 'weekday'
  | 'julianDay'
  | 'afternoon'
  | 'hour'
  | 'minute'
  | 'second'
  | 'secondOfDay'
  | 'millisecond'
  | 'microsecond'
  | 'offsetHour'
  | 'offsetMinute';

/** A field of zero counts as absent. `weekday` is 1 for Sunday. */
export interface ScannedFields extends Partial<Record<Slot, number>> {
  convention?: 'gregorian' | 'iso';
  yearDigits?: number;
  twelveHourClock?: boolean;
  westOfUtc?: boolean;
  precision?: number;
}

/** Each number's field, and its width when another number follows at once. */
const NUMBERS: Readonly<Partial<Record<PatternName, readonly [Slot, number]>>> = {
  HH: ['hour', 2],
  HH12: ['hour', 2],
  HH24: ['hour', 2],
  MI: ['minute', 2],
  SS: ['second', 2],
  SSSS: ['secondOfDay', 4],
  SSSSS: ['secondOfDay', 5],
  MS: ['millisecond', 3],
  US: ['microsecond', 6],
  FF1: ['microsecond', 1],
  FF2: ['microsecond', 2],
  FF3: ['microsecond', 3],
  FF4: ['microsecond', 4],
  FF5: ['microsecond', 5],
  FF6: ['microsecond', 6],
  YYYY: ['year', 4],
  YYY: ['year', 3],
  YY: ['year', 2],
  Y: ['year', 1],
  IYYY: ['year', 4],
  IYY: ['year', 3],
  IY: ['year', 2],
  I: ['year', 1],
  CC: ['century', 2],
  Q: ['quarter', 1],
  MM: ['month', 2],
  WW: ['weekOfYear', 2],
  IW: ['weekOfYear', 2],
  W: ['weekOfMonth', 1],
  DDD: ['dayOfYear', 3],
  IDDD: ['dayOfYear', 3],
  DD: ['day', 2],
  D: ['weekday', 1],
  ID: ['weekday', 1],
  J: ['julianDay', 1],
  TZH: ['offsetHour', 2],
  TZM: ['offsetMinute', 2],
};

const shortened = (names: readonly string[]) => names.map((name) => name.slice(0, 3));

/** Each word's field, its choices, and the value of the first choice. */
const WORDS: Readonly<Partial<Record<PatternName, readonly [Slot, readonly string[], number]>>> = {
  AD: ['beforeChrist', ['AD', 'BC'], 0],
  BC: ['beforeChrist', ['AD', 'BC'], 0],
  'A.D.': ['beforeChrist', ['A.D.', 'B.C.'], 0],
  'B.C.': ['beforeChrist', ['A.D.', 'B.C.'], 0],
  AM: ['afternoon', ['AM', 'PM'], 0],
  PM: ['afternoon', ['AM', 'PM'], 0],
  'A.M.': ['afternoon', ['A.M.', 'P.M.'], 0],
  'P.M.': ['afternoon', ['A.M.', 'P.M.'], 0],
  MONTH: ['month', MONTH_NAMES, 1],
  MON: ['month', shortened(MONTH_NAMES), 1],
  RM: ['month', ROMAN_MONTHS, 1],
  DAY: ['weekday', WEEKDAY_NAMES, 1],
  DY: ['weekday', shortened(WEEKDAY_NAMES), 1],
};

const GREGORIAN = /^(Y.*|MM|MON.*|RM|W+|D+)$/;
const TWELVE_HOUR = /^(HH|HH12|[AP]\.?M\.?)$/;
const FIXED_WIDTH_HINT = 'If your source string is not fixed-width, try using the "FM" modifier.';

export function badFormat(message: string, fields?: ErrorFields): SqlError {
  return new SqlError('invalidDatetimeFormat', message, fields);
}

function invalidValue(
  value: string,
  { spelling }: Pattern,
  detail: string,
  hint?: string,
): SqlError {
  return badFormat(`invalid value "${value}" for "${spelling}"`, { detail, hint });
}

function startsWithDigit(piece: Pattern | Literal | undefined): boolean {
  if (piece?.kind !== 'pattern') return /\d/.test(piece?.character ?? '');
  return piece.name === 'Y,YYY' || (piece.name in NUMBERS && piece.name !== 'TZH');
}

/** A year of under four digits is the one that ends in them and is nearest to 2020. */
function nearestYear(year: number): number {
  if (year < 100) return year + (year < 70 ? 2000 : 1900);
  return year < 1000 ? year + (year < 520 ? 2000 : 1000) : year;
}

class TemplateScanner {
  readonly fields: ScannedFields = {};
  private position = 0;
  /** After FX, every space and separator of the template takes exactly one character. */
  private exact = false;
  /** Characters skipped since the last field, less those that the template accounts for. */
  private surplus = 0;

  constructor(private readonly text: string) {}

  scan(template: string): void {
    const pieces = compileTemplate(template);
    for (const [index, piece] of pieces.entries()) {
      if (this.position >= this.text.length) return;
      this.exact ||= piece.kind === 'pattern' && piece.name === 'FX';
      if (index === 0 || piece.kind === 'pattern') this.skipSpaces();
      if (piece.kind === 'pattern') this.scanPattern(piece, startsWithDigit(pieces[index + 1]));
      else this.skipLiteral(piece);
    }
  }

  private take(pattern: RegExp): string {
    const taken = pattern.exec(this.text.slice(this.position))?.[0] ?? '';
    this.position += taken.length;
    return taken;
  }

  private skipSpaces(): void {
    if (!this.exact) this.surplus += this.take(/^\s*/).length;
  }

  private skipLiteral({ kind }: Literal): void {
    const matches =
      kind === 'separator' ? isSeparator(this.text.charAt(this.position)) : this.surplus <= 0;
    if (this.exact || matches) this.take(/^./su);
    else this.surplus--;
  }

  private scanPattern(pattern: Pattern, digitFollows: boolean): void {
    const { name, spelling } = pattern;
    const [number, word] = [NUMBERS[name], WORDS[name]];
    this.noteConvention(name);
    this.fields.twelveHourClock ||= TWELVE_HOUR.test(name);
    if (name === 'TZH') this.scanOffsetSign();
    if (number) this.scanNumber(pattern, ...number, digitFollows);
    else if (word) this.scanWord(pattern, ...word);
    else if (name === 'Y,YYY') this.scanYearWithComma(pattern);
    else if (name !== 'FX') {
      throw new SqlError(
        'featureNotSupported',
        `formatting field "${spelling}" is only supported in to_char`,
      );
    }
    if (pattern.suffix && !word) this.take(/^.{0,2}/su);
    this.surplus = 0;
    this.skipSpaces();
  }

  private noteConvention(name: PatternName): void {
    if (!name.startsWith('I') && !GREGORIAN.test(name)) return;
    const convention = name.startsWith('I') ? 'iso' : 'gregorian';
    if ((this.fields.convention ??= convention) === convention) return;
    const hint = 'Do not mix Gregorian and ISO week date conventions in a formatting template.';
    throw badFormat('invalid combination of date conventions', { hint });
  }

  private set(slot: Slot, value: number, { spelling }: Pattern): void {
    if (this.fields[slot] && this.fields[slot] !== value) {
      const detail = 'This value contradicts a previous setting for the same field type.';
      throw badFormat(`conflicting values for "${spelling}" field in formatting string`, {
        detail,
      });
    }
    this.fields[slot] = value;
  }

  /** A minus that was skipped as one separator too many is the sign. */
  private scanOffsetSign(): void {
    const skipped = this.surplus > 0 ? this.text[this.position - 1] : '';
    this.fields.westOfUtc = (this.take(/^[-+ ]/) || skipped) === '-';
  }

  private takeDigits(pattern: Pattern, width: number, isFixed: boolean): string {
    this.take(/^\s*/);
    const field = this.text.slice(this.position, this.position + width);
    const requires = `Field requires ${width} characters, but only`;
    if (isFixed && field.length < width) {
      const fields = { detail: `${requires} ${field.length} remain.`, hint: FIXED_WIDTH_HINT };
      throw badFormat(`source string too short for "${pattern.spelling}" formatting field`, fields);
    }
    const digits = /^[-+]?\d+/.exec(isFixed ? field : this.text.slice(this.position))?.[0];
    if (!digits) throw invalidValue(field, pattern, 'Value must be an integer.');
    if (isFixed && digits.length < width) {
      throw invalidValue(
        field,
        pattern,
        `${requires} ${digits.length} could be parsed.`,
        FIXED_WIDTH_HINT,
      );
    }
    if (!isInt32(Number(digits))) {
      const message = `value for "${pattern.spelling}" in source string is out of range`;
      const detail = 'Value must be in the range -2147483648 to 2147483647.';
      throw new SqlError('datetimeFieldOverflow', message, { detail });
    }
    this.position += digits.length;
    return digits;
  }

  private scanNumber(pattern: Pattern, slot: Slot, width: number, digitFollows: boolean): void {
    const isFixed = digitFollows && pattern.prefix !== 'FM' && !pattern.suffix;
    const digits = this.takeDigits(pattern, width, isFixed);
    let value = Number(digits);
    if (slot === 'millisecond') value *= 10 ** Math.max(3 - digits.length, 0);
    if (slot === 'microsecond') value *= 10 ** Math.max(6 - digits.length, 0);
    if (slot === 'year' && width < 4 && digits.length < 4) value = nearestYear(value);
    if (slot === 'year') this.fields.yearDigits = width;
    if (pattern.name === 'ID') value = value >= 7 ? 1 : value + 1;
    if (pattern.name.startsWith('FF')) this.fields.precision = width;
    this.set(slot, value, pattern);
  }

  private scanYearWithComma(pattern: Pattern): void {
    const [thousands, units] = this.take(/^\s*[-+]?\d{1,6},\d{1,3}/).split(',');
    if (!units) throw badFormat('invalid input string for "Y,YYY"');
    this.set('year', Number(thousands) * 1000 + Number(units), pattern);
    this.fields.yearDigits = 4;
  }

  /** Roman numerals that start with another come after it, so the last match is the longest. */
  private scanWord(pattern: Pattern, slot: Slot, choices: readonly string[], first: number): void {
    const rest = this.text.slice(this.position);
    const index = choices.findLastIndex(
      (choice) => rest.slice(0, choice.length).toLowerCase() === choice.toLowerCase(),
    );
    if (index < 0) {
      const detail = 'The given value did not match any of the allowed values for this field.';
      throw invalidValue(rest.split(/\s/, 1)[0], pattern, detail);
    }
    this.position += choices[index].length;
    this.set(slot, first + index, pattern);
  }
}

export function scanByTemplate(text: string, template: string): ScannedFields {
  const scanner = new TemplateScanner(text);
  scanner.scan(template);
  return scanner.fields;
}
