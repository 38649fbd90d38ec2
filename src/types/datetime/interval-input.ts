/** Intervals written with units (`1 day 2 hours ago`) or as the SQL standard does (`1-2 3 4:05`). */
import type { FormatContext } from '../definition.ts';
import { roundToEven } from '../float-arithmetic.ts';
import { NO_MODIFIER } from '../sql-type.ts';
import type { Interval } from '../value.ts';
import { InputErrors } from './input-errors.ts';
import { parseIsoInterval } from './interval-iso-input.ts';
import { fieldsOf } from './interval-modifier.ts';
import { type Amount, IntervalSum } from './interval-sum.ts';
import { BIG_HOUR, MINUTE, SECOND } from './timeline.ts';
import { findUnit, type Unit } from './units.ts';

/** A number, a clock time or a `years-months` pair, with the unit written after it. */
interface Term {
  readonly sign: string;
  readonly digits: string;
  unit?: Unit;
}

interface Quantity {
  readonly amount: Amount;
  readonly unit: Unit;
  /** The units that no other term may then give. */
  readonly covers: readonly Unit[];
}

const LONGEST_INPUT = 1000;
/** A term, a word, or something that is not just punctuation between them. */
const TOKEN = /(?:([-+])\s*(?=\d))?(\d+:[\d:.]*|\d+[-/][-/\d]*|[\d.]+)|([a-z]+)|[-+]|[^\s!-~]/g;
const SECOND_UNITS: readonly Unit[] = ['second', 'millisecond', 'microsecond'];

function readTerms(text: string, errors: InputErrors): { terms: Term[]; ago: boolean } {
  const terms: Term[] = [];
  let ago = false;
  for (const [, sign = '', digits, word = ''] of text.toLowerCase().matchAll(TOKEN)) {
    const [unit, last] = [findUnit(word), terms.at(-1)];
    if (digits) terms.push({ sign, digits });
    else if (word === 'ago' && (!last || last.unit || /[-:]/.test(last.digits))) ago = true;
    else if (!unit) throw errors.syntax();
    else if (last) last.unit ??= unit;
  }
  if (terms.length === 0) throw errors.syntax();
  return { terms, ago };
}

/** Two fields are hours and minutes, unless a fraction or the modifier makes the last seconds. */
function readClock(digits: string, modifier: number, errors: InputErrors): Quantity {
  const match = /^(\d+):(\d*)(?::(\d*))?(\.\d*)?$/.exec(digits);
  if (!match) throw errors.syntax();
  const [, first, second, third, fraction] = match;
  const endsInSeconds = fraction !== undefined || fieldsOf(modifier).join() === 'minute,second';
  const [hours, minutes, seconds] =
    third === undefined && endsInSeconds ? ['0', first, second] : [first, second, third ?? '0'];
  if (Number(minutes) > 59 || Number(seconds) > 60) throw errors.fieldOverflow();
  const microseconds = roundToEven(Number(`0${fraction ?? ''}`) * SECOND);
  const rest = Number(minutes) * MINUTE + Number(seconds) * SECOND + microseconds;
  const amount = { whole: BigInt(hours) * BIG_HOUR + BigInt(rest), fraction: 0 };
  return { amount, unit: 'microsecond', covers: ['hour', 'minute', ...SECOND_UNITS] };
}

function readYearsAndMonths(digits: string, errors: InputErrors): Quantity {
  const match = /^(\d+)-(\d*)(.*)$/.exec(digits);
  if (Number(match?.[2]) > 11) throw errors.fieldOverflow();
  if (match?.[3] !== '') throw errors.syntax();
  const whole = BigInt(match[1]) * 12n + BigInt(match[2]);
  return { amount: { whole, fraction: 0 }, unit: 'month', covers: ['month'] };
}

function readNumber(digits: string, unit: Unit, errors: InputErrors): Quantity {
  const match = /^(\d*)(\.\d*)?$/.exec(digits);
  if (!match) throw errors.syntax();
  const amount = { whole: BigInt(match[1]), fraction: Number(`0${match[2] ?? ''}`) };
  const covers = unit === 'second' && amount.fraction !== 0 ? SECOND_UNITS : [unit];
  return { amount, unit, covers };
}

/** A bare number is in the modifier's last field if it ends the text, and days before hours. */
function impliedUnit(next: Term | undefined, modifier: number, errors: InputErrors): Unit {
  if (!next) return fieldsOf(modifier).at(-1) ?? 'second';
  if (next.digits.includes(':') || next.unit === 'hour') return 'day';
  throw errors.syntax();
}

function readQuantity(
  term: Term,
  next: Term | undefined,
  modifier: number,
  errors: InputErrors,
): Quantity {
  if (term.digits.includes(':')) return readClock(term.digits, modifier, errors);
  if (term.digits.includes('-')) return readYearsAndMonths(term.digits, errors);
  term.unit ??= impliedUnit(next, modifier, errors);
  return readNumber(term.digits, term.unit, errors);
}

export function parseInterval(
  text: string,
  { intervalStyle }: Pick<FormatContext, 'intervalStyle'>,
  modifier = NO_MODIFIER,
): Interval {
  const errors = new InputErrors('interval', text);
  if (text.length > LONGEST_INPUT) throw errors.syntax();
  if (text.startsWith('P')) return parseIsoInterval(text, errors);
  const { terms, ago } = readTerms(text, errors);
  // In the standard, a lone leading sign holds for all the fields.
  const sharesSign = intervalStyle === 'sql_standard' && terms.slice(1).every(({ sign }) => !sign);
  const sum = new IntervalSum(errors);
  const given = new Set<Unit>();
  // From the end, because a term's unit may follow from that of the next.
  for (let index = terms.length - 1; index >= 0; index--) {
    const { amount, unit, covers } = readQuantity(terms[index], terms[index + 1], modifier, errors);
    const negative = terms[sharesSign ? 0 : index].sign === '-';
    sum.add(negative ? { whole: -amount.whole, fraction: -amount.fraction } : amount, unit);
    if (covers.some((covered) => given.has(covered))) throw errors.syntax();
    for (const covered of covers) given.add(covered);
  }
  if (ago) sum.negate();
  return sum.total();
}
