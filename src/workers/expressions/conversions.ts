import { required } from '../../errors/invariant.ts';
import { isIndirect, nearestFloatOf } from '../../kernels/decimal.ts';
import { expectForm, type Item } from '../../kernels/item.ts';
import { LARGEST_INTEGER_POWER } from '../../kernels/tables.ts';
import { TypeOid } from '../../types/sql-type.ts';
import { f64, i32, i64 } from '../../wasm/instructions.ts';
import { isFloat } from './arithmetic.ts';
import { dateToTimestamp, timestampToDate } from './dates.ts';
import { narrow, RESULT_BITS, toResult, toScaled } from './exact.ts';
import type { CallSite, Operation } from './generation.ts';

type Conversion = (site: CallSite, item: Item) => Item;

/** Integers up to here are exact as floats. */
const FLOAT_BITS = 54;

/** To an integer, halves round away from zero. */
function betweenExact(site: CallSite, item: Item): Item {
  const { value, bits, scale } = toScaled(site, item);
  if (typeof scale !== 'number' || scale === 0 || scale > LARGEST_INTEGER_POWER) {
    if (scale !== 0) site.failIf(i32.notEqual(scale, 0));
    return toResult(site, { value, bits, scale: 0 });
  }
  const unit = 10n ** BigInt(scale);
  const half = i64.select(i64.less(value, 0), -unit / 2n, unit / 2n);
  const rounded = site.code.let(i64.divide(i64.add(value, half), unit));
  return toResult(site, { value: rounded, bits, scale: 0 });
}

function integerToFloat(site: CallSite, item: Item): Item {
  const exact = f64.convert(narrow(site, expectForm(item, 'exact'), FLOAT_BITS).value);
  const value = site.code.let(site.type.oid === TypeOid.float4 ? f64.roundToSingle(exact) : exact);
  return { form: 'float', type: site.type, value };
}

function numericToFloat(site: CallSite, item: Item): Item {
  if (item.form === 'packed') site.failIf(isIndirect(item.value));
  return { form: 'float', type: site.type, value: nearestFloatOf(site.code, item) };
}

function floatToInteger(site: CallSite, item: Item): Item {
  const rounded = site.code.let(f64.nearest(expectForm(item, 'float').value));
  site.failIf(i32.isZero(f64.less(f64.absolute(rounded), 2 ** 62)));
  return toResult(site, { value: site.code.let(i64.truncate(rounded)), bits: 64, scale: 0 });
}

function conversionOf(source: number, target: number): Conversion | undefined {
  const { date, timestamp, numeric, float4, float8 } = TypeOid;
  if (source === date && target === timestamp) return dateToTimestamp;
  if (source === timestamp && target === date) return timestampToDate;
  if (source === float4 && target === float8) return ({ type }, item) => ({ ...item, type });
  if (source === numeric && target === float8) return numericToFloat;
  if (RESULT_BITS.has(source) && RESULT_BITS.has(target) && source !== target) return betweenExact;
  if (source === numeric || target === numeric) return undefined;
  if (RESULT_BITS.has(source) && isFloat(target)) return integerToFloat;
  return isFloat(source) && RESULT_BITS.has(target) ? floatToInteger : undefined;
}

export const convert: Operation = {
  covers: ({ operands, type }) => conversionOf(operands[0].type.oid, type.oid) !== undefined,
  generate: (site, [item]) =>
    required(conversionOf(item.type.oid, site.type.oid), 'conversion')(site, item),
};
