import { required } from '../../errors/invariant.ts';
import { expectForm, type Item } from '../../kernels/item.ts';
import type { Call } from '../../plan/expression.ts';
import { TypeOid } from '../../types/sql-type.ts';
import type { I32, I64 } from '../../wasm/code.ts';
import type { FunctionBuilder } from '../../wasm/function-builder.ts';
import { i32, i64 } from '../../wasm/instructions.ts';
import { addBounded, narrow } from './exact.ts';
import { type CallSite, constantText, type Operation } from './generation.ts';

const MICROSECONDS_PER_DAY = 86_400_000_000n;

/** Kernels take dates within about 2,900 years of 2000: far from the infinities and the range's ends. */
const DAY_BITS = 21;
const TIMESTAMP_BITS = 57;

const daysOf = (site: CallSite, item: Item) => narrow(site, expectForm(item, 'exact'), DAY_BITS);

export function addDays(site: CallSite, [left, right]: readonly Item[], sign: 1 | -1): Item {
  const days = addBounded(site, daysOf(site, left), daysOf(site, right), sign);
  return { form: 'exact', type: site.type, scale: 0, ...days };
}

export function dateToTimestamp(site: CallSite, item: Item): Item {
  const value = site.code.let(i64.multiply(daysOf(site, item).value, MICROSECONDS_PER_DAY));
  return { form: 'exact', type: site.type, value, scale: 0, bits: 64 };
}

export function timestampToDate(site: CallSite, item: Item): Item {
  const { value } = narrow(site, expectForm(item, 'exact'), TIMESTAMP_BITS);
  const floored = i64.select(
    i64.less(value, 0),
    i64.subtract(value, MICROSECONDS_PER_DAY - 1n),
    value,
  );
  const days = site.code.let(i64.divide(floored, MICROSECONDS_PER_DAY));
  return { form: 'exact', type: site.type, value: days, scale: 0, bits: DAY_BITS };
}

/** From 1 March of the year 0 to 2000-01-01. Years that start in March end with their leap day. */
const DAYS_TO_EPOCH = 730_425;
const DAYS_PER_400_YEARS = 146_097;
const DAYS_PER_4_YEARS = 1461;
const DAYS_PER_5_MONTHS = 153;
const FIRST_DAY_OF_YEAR_1 = -730_119;

function calendarOf(code: FunctionBuilder, days: I64) {
  const { add, multiply, divideUnsigned: divide, remainderUnsigned: remainder } = i32;
  const quarterDays = code.let(add(multiply(add(i32.wrap(days), DAYS_TO_EPOCH), 4), 3));
  const century = divide(quarterDays, DAYS_PER_400_YEARS);
  const inCentury = code.let(i32.or(remainder(quarterDays, DAYS_PER_400_YEARS), 3));
  const dayOfYear = divide(remainder(inCentury, DAYS_PER_4_YEARS), 4);
  const fifthDays = code.let(add(multiply(dayOfYear, 5), 2));
  const sinceMarch = code.let(divide(fifthDays, DAYS_PER_5_MONTHS));
  const inNextYear = i32.atLeast(sinceMarch, 10);
  const month = i32.subtract(add(sinceMarch, 3), multiply(inNextYear, 12));
  return new Map<string, I32>([
    ['year', add(add(multiply(century, 100), divide(inCentury, DAYS_PER_4_YEARS)), inNextYear)],
    ['quarter', divide(add(month, 2), 3)],
    ['month', month],
    ['day', add(divide(remainder(fifthDays, DAYS_PER_5_MONTHS), 5), 1)],
  ]);
}

const CALENDAR_FIELDS = ['year', 'quarter', 'month', 'day'];

const fieldOf = (call: Call) => constantText(call, 0)?.toLowerCase() ?? '';

export const extract: Operation = {
  constantOperand: 0,
  covers: (call) => call.type.oid === TypeOid.numeric && CALENDAR_FIELDS.includes(fieldOf(call)),
  generate(site, [item]) {
    const date = item.type.oid === TypeOid.date ? item : timestampToDate(site, item);
    const days = daysOf(site, date).value;
    site.failIf(i64.less(days, FIRST_DAY_OF_YEAR_1));
    const field = required(calendarOf(site.code, days).get(fieldOf(site.call)), 'calendar field');
    const value = site.code.let(i64.extendUnsigned(field));
    return { form: 'exact', type: site.type, value, scale: 0, bits: 16 };
  },
};
