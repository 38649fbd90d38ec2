/** ISO 8601 dates and timestamps, which mean the same in every DateStyle. */
import { NO_MODIFIER } from '../../types/sql-type.ts';
import type { I32 } from '../../wasm/code.ts';
import { i32, i64 } from '../../wasm/instructions.ts';
import type { FieldParser, FieldScanner } from './field-scanner.ts';
import { timesPowerOfTen } from './parse-numbers.ts';

/** From 1 March of year 0 to 2000-01-01. */
const DAYS_TO_EPOCH = 730425;
const SECONDS_PER_DAY = 86400;
const MICROSECOND_DIGITS = 6;

function daysInMonth(year: I32, month: I32): I32 {
  const divides = (divisor: number) => i32.isZero(i32.remainderUnsigned(year, divisor));
  const isLeap = i32.select(divides(100), divides(400), divides(4));
  // Odd months are long up to July, and even ones from August.
  const isLong = i32.and(i32.add(month, i32.shiftRight(month, 3)), 1);
  return i32.select(i32.equal(month, 2), i32.add(isLeap, 28), i32.add(isLong, 30));
}

function readDays(field: FieldScanner): I32 {
  const { code } = field;
  const year = field.fixedDigits(4);
  const [month, day] = [2, 2].map((digits) => {
    field.require(field.accept('-'));
    return field.fixedDigits(digits);
  });
  field.require(year);
  field.requireBetween(month, 1, 12);
  field.requireBetween(day, 1, daysInMonth(year, month));
  // Years that start in March have their leap day last, and five months in each 153 days.
  const years = code.let(i32.subtract(year, i32.atMost(month, 2)));
  const months = i32.remainderUnsigned(i32.add(month, 9), 12);
  const every = (period: number) => i32.divideUnsigned(years, period);
  const terms = [
    i32.multiply(years, 365),
    i32.subtract(every(4), every(100)),
    every(400),
    i32.divideUnsigned(i32.add(i32.multiply(months, 153), 2), 5),
    i32.subtract(day, 1 + DAYS_TO_EPOCH),
  ];
  return code.let(terms.reduce((left, right) => i32.add(left, right)));
}

export const parseDate: FieldParser = (field) => {
  const days = readDays(field);
  field.requireEnd();
  return i64.extend(days);
};

function readSeconds(field: FieldScanner): I32 {
  const seconds = field.code.let(i32.constant(0));
  for (const [separators, highest] of [
    [' T', 23],
    [':', 59],
    [':', 59],
  ] as const) {
    field.require(field.accept(separators));
    const part = field.fixedDigits(2);
    field.requireBetween(part, 0, highest);
    field.code.set(seconds, i32.add(i32.multiply(seconds, 60), part));
  }
  return seconds;
}

export function timestampParser(modifier: number): FieldParser {
  const mostDigits = modifier === NO_MODIFIER ? MICROSECOND_DIGITS : modifier;
  return (field) => {
    const { code } = field;
    const days = i64.extend(readDays(field));
    const seconds = i64.add(i64.multiply(days, SECONDS_PER_DAY), i64.extend(readSeconds(field)));
    const fraction = code.let(i64.constant(0));
    const digits = code.let(i32.constant(0));
    code.if(field.accept('.'), () => {
      code.set(digits, field.digits(fraction));
      field.require(i32.and(i32.greater(digits, 0), i32.atMost(digits, mostDigits)));
    });
    field.requireEnd();
    const microseconds = timesPowerOfTen(fraction, i32.subtract(MICROSECOND_DIGITS, digits));
    return i64.add(i64.multiply(seconds, 10 ** MICROSECOND_DIGITS), microseconds);
  };
}
