/** `to_char` of timestamps and intervals. */
import { SqlError } from '../../../errors/sql-error.ts';
import {
  calendarDate,
  dayNumber,
  dayOfYear,
  floorModulo,
  isoWeek,
  isoWeekday,
  isoYear,
  isoYearStart,
  JULIAN_DAY_OF_EPOCH,
  MONTH_NAMES,
  weekday,
  WEEKDAY_NAMES,
  yearOfEra,
} from '../../../types/datetime/calendar.ts';
import {
  DAYS_PER_MONTH,
  type IntervalFields,
  intervalFields,
} from '../../../types/datetime/interval.ts';
import { clockOf, dayOf, isFiniteTimestamp, timeOf } from '../../../types/datetime/timeline.ts';
import {
  offsetAtInstant,
  secondsOf,
  shift,
  twoDigits,
  type Zone,
} from '../../../types/datetime/zone.ts';
import type { Interval } from '../../../types/value.ts';
import { compileTemplate, type Pattern, type PatternName, ROMAN_MONTHS } from './template.ts';

interface Subject extends IntervalFields {
  readonly isInterval: boolean;
  readonly days: number;
  readonly offset: number;
  readonly abbreviation: () => string;
}

/** A number's least count of digits, and its value. */
type NumberPattern = readonly [digits: number, read: (subject: Subject) => number];

const shownYear = ({ isInterval, year }: Subject) => (isInterval ? year : yearOfEra(year));
const shownIsoYear = (subject: Subject) => shownYear({ ...subject, year: isoYear(subject.days) });
const twelveHour = ({ hour }: Subject) => hour % 12 || 12;
const secondOfDay = ({ hour, minute, second }: Subject) => hour * 3600 + minute * 60 + second;
const weekOf = (day: number) => Math.trunc((day - 1) / 7) + 1;

function fraction(digits: number): NumberPattern {
  return [digits, ({ microsecond }) => Math.trunc(microsecond / 10 ** (6 - digits))];
}

function lastDigits(digits: number, year: (subject: Subject) => number): NumberPattern {
  return [digits, (subject) => year(subject) % 10 ** digits];
}

function daysIntoYear({ isInterval, year, month, day, days }: Subject): number {
  return isInterval ? (year * 12 + month) * DAYS_PER_MONTH + day : dayOfYear(days);
}

function century({ isInterval, year }: Subject): number {
  return isInterval ? Math.trunc(year / 100) : Math.ceil(year / 100) - Number(year <= 0);
}

const NUMBERS: Readonly<Partial<Record<PatternName, NumberPattern>>> = {
  HH: [2, twelveHour],
  HH12: [2, twelveHour],
  HH24: [2, ({ hour }) => hour],
  MI: [2, ({ minute }) => minute],
  SS: [2, ({ second }) => second],
  SSSS: [1, secondOfDay],
  SSSSS: [1, secondOfDay],
  MS: fraction(3),
  US: fraction(6),
  FF1: fraction(1),
  FF2: fraction(2),
  FF3: fraction(3),
  FF4: fraction(4),
  FF5: fraction(5),
  FF6: fraction(6),
  YYYY: [4, shownYear],
  YYY: lastDigits(3, shownYear),
  YY: lastDigits(2, shownYear),
  Y: lastDigits(1, shownYear),
  IYYY: [4, shownIsoYear],
  IYY: lastDigits(3, shownIsoYear),
  IY: lastDigits(2, shownIsoYear),
  I: lastDigits(1, shownIsoYear),
  CC: [2, century],
  Q: [1, ({ month }) => Math.trunc((month - 1) / 3) + 1],
  MM: [2, ({ month }) => month],
  WW: [2, (subject) => weekOf(daysIntoYear(subject))],
  IW: [2, ({ days }) => isoWeek(days)],
  W: [1, ({ day }) => weekOf(day)],
  DDD: [3, daysIntoYear],
  IDDD: [3, ({ days }) => days - isoYearStart(isoYear(days)) + 1],
  DD: [2, ({ day }) => day],
  D: [1, ({ days }) => weekday(days) + 1],
  ID: [1, ({ days }) => isoWeekday(days)],
  J: [1, ({ days }) => days + JULIAN_DAY_OF_EPOCH],
};

/** These keep their zeros under FM, which would otherwise change their value. */
const FRACTIONS = /^(MS|US|FF\d)$/;
/** In these a minus sign takes the place of a digit. */
const SIGN_WITHIN_WIDTH = /^(MS|US|FF\d|DDD?|WW|IY+)$/;
const NEEDS_CALENDAR = /^(A\.?D\.?|B\.?C\.?|MON(TH)?|DA?Y|I?D|TZ[HM]?|OF)$/;

function ordinal(digits: string, { suffix }: Pattern): string {
  if (!suffix) return digits;
  const ending =
    digits.at(-2) === '1' ? 'th' : (['th', 'st', 'nd', 'rd'][Number(digits.at(-1))] ?? 'th');
  return digits + (suffix === 'TH' ? ending.toUpperCase() : ending);
}

function fillNumber(pattern: Pattern, [digits, read]: NumberPattern, subject: Subject): string {
  const { name, prefix } = pattern;
  const value = read(subject);
  const padded = prefix !== 'FM' || FRACTIONS.test(name);
  const width = value < 0 && SIGN_WITHIN_WIDTH.test(name) ? digits - 1 : digits;
  const size = `${Math.abs(value)}`.padStart(padded ? width : 0, '0');
  return ordinal(value < 0 ? `-${size}` : size, pattern);
}

function withComma(year: number): string {
  const digits = `${Math.abs(year)}`.padStart(4, '0');
  return `${year < 0 ? '-' : ''}${digits.slice(0, -3)},${digits.slice(-3)}`;
}

function inCase(word: string, { name, spelling }: Pattern): string {
  if (spelling === name) return word.toUpperCase();
  return spelling === name.toLowerCase() ? word.toLowerCase() : word;
}

function fillName(word: string, pattern: Pattern): string {
  return inCase(word, pattern).padEnd(pattern.prefix ? 0 : 'September'.length);
}

/** An interval's negative months count back from December. */
function romanMonth({ year, month }: Subject, pattern: Pattern): string {
  if (month === 0 && year === 0) return '';
  const index = month < 0 || (month === 0 && year < 0) ? month : month - 1;
  return inCase(ROMAN_MONTHS[floorModulo(index, 12)], pattern).padEnd(
    pattern.prefix === 'FM' ? 0 : 4,
  );
}

function fillOffset({ name, prefix }: Pattern, offset: number): string {
  const [hours, minutes] = [
    Math.floor(Math.abs(offset) / 3600),
    Math.floor(Math.abs(offset) / 60) % 60,
  ];
  const sign = offset < 0 ? '-' : '+';
  if (name === 'TZM') return twoDigits(minutes);
  if (name === 'TZH') return sign + twoDigits(hours);
  const rest = offset % 3600 === 0 ? '' : `:${twoDigits(minutes)}`;
  return `${sign}${prefix === 'FM' ? hours : twoDigits(hours)}${rest}`;
}

function fillWord(pattern: Pattern, subject: Subject): string {
  const { year, month, days, hour } = subject;
  switch (pattern.name) {
    case 'AD':
    case 'BC':
      return inCase(year > 0 ? 'AD' : 'BC', pattern);
    case 'A.D.':
    case 'B.C.':
      return inCase(year > 0 ? 'A.D.' : 'B.C.', pattern);
    case 'AM':
    case 'PM':
      return inCase(hour % 24 < 12 ? 'AM' : 'PM', pattern);
    case 'A.M.':
    case 'P.M.':
      return inCase(hour % 24 < 12 ? 'A.M.' : 'P.M.', pattern);
    case 'MONTH':
      return fillName(MONTH_NAMES[month - 1], pattern);
    case 'MON':
      return inCase(MONTH_NAMES[month - 1].slice(0, 3), pattern);
    case 'DAY':
      return fillName(WEEKDAY_NAMES[weekday(days)], pattern);
    case 'DY':
      return inCase(WEEKDAY_NAMES[weekday(days)].slice(0, 3), pattern);
    case 'RM':
      return romanMonth(subject, pattern);
    case 'Y,YYY':
      return ordinal(withComma(shownYear(subject)), pattern);
    case 'TZ':
      return inCase(subject.abbreviation(), pattern);
    case 'TZH':
    case 'TZM':
    case 'OF':
      return fillOffset(pattern, subject.offset);
    default:
      return ''; // FX matters only to input.
  }
}

function fillPattern(pattern: Pattern, subject: Subject): string {
  if (subject.isInterval && NEEDS_CALENDAR.test(pattern.name)) {
    const hint = 'Intervals are not tied to specific calendar dates.';
    throw new SqlError(
      'invalidDatetimeFormat',
      'invalid format specification for an interval value',
      { hint },
    );
  }
  if (pattern.name === 'Q' && subject.month === 0) return '';
  const number = NUMBERS[pattern.name];
  return number ? fillNumber(pattern, number, subject) : fillWord(pattern, subject);
}

function fill(template: string, subject: Subject): string | null {
  if (template === '') return null;
  return compileTemplate(template)
    .map((piece) => (piece.kind === 'pattern' ? fillPattern(piece, subject) : piece.character))
    .join('');
}

export function fillTimestamp(template: string, timestamp: bigint, zone?: Zone): string | null {
  if (!isFiniteTimestamp(timestamp)) return null;
  const offset = zone ? offsetAtInstant(zone, timestamp) : 0;
  const local = shift(timestamp, offset);
  const days = dayOf(local);
  const abbreviation = () => zone?.abbreviationAt(secondsOf(timestamp)) ?? '';
  const fields = { ...calendarDate(days), ...clockOf(timeOf(local)) };
  return fill(template, { ...fields, isInterval: false, days, offset, abbreviation });
}

export function fillInterval(template: string, interval: Interval): string | null {
  const fields = intervalFields(interval);
  const days = dayNumber(fields.year, fields.month, fields.day);
  return fill(template, { ...fields, isInterval: true, days, offset: 0, abbreviation: () => '' });
}
