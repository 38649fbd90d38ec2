import { expectForm, type Item } from '../../kernels/item.ts';
import type { Call } from '../../plan/expression.ts';
import { TypeOid } from '../../types/sql-type.ts';
import type { F64 } from '../../wasm/code.ts';
import { f64, i32, i64 } from '../../wasm/instructions.ts';
import { addDays } from './dates.ts';
import {
  addBounded,
  addScales,
  largerScale,
  multiplyBounded,
  rescale,
  RESULT_BITS,
  toResult,
  toScaled,
} from './exact.ts';
import type { CallSite, Operation } from './generation.ts';

export const isFloat = (oid: number) => oid === TypeOid.float4 || oid === TypeOid.float8;
const isNumber = (oid: number) => isFloat(oid) || RESULT_BITS.has(oid);
const isInteger = (oid: number) => RESULT_BITS.has(oid) && oid !== TypeOid.numeric;

function allTypes(call: Call, test: (oid: number) => boolean): boolean {
  return [call, ...call.operands].every(({ type }) => test(type.oid));
}

const floatsOf = (items: readonly Item[]) => items.map((item) => expectForm(item, 'float').value);

/** An infinite or undefined result may be an error, which the scalar implementation words. */
function floatResult(site: CallSite, exact: F64): Item & { value: F64 } {
  const value = site.code.let(site.type.oid === TypeOid.float4 ? f64.roundToSingle(exact) : exact);
  site.failIf(i32.isZero(f64.less(f64.absolute(value), Infinity)));
  return { form: 'float', type: site.type, value };
}

function floatProduct(site: CallSite, exact: F64, factors: readonly F64[]): Item {
  const result = floatResult(site, exact);
  const underflowed = factors.reduce(
    (soFar, factor) => i32.and(soFar, f64.notEqual(factor, 0)),
    f64.equal(result.value, 0),
  );
  site.failIf(underflowed);
  return result;
}

function sum(sign: 1 | -1): Operation {
  return {
    covers: (call) => allTypes(call, (oid) => isNumber(oid) || oid === TypeOid.date),
    generate(site, items) {
      if (items.some(({ type }) => type.oid === TypeOid.date)) return addDays(site, items, sign);
      if (isFloat(site.type.oid)) {
        const [left, right] = floatsOf(items);
        return floatResult(site, (sign > 0 ? f64.add : f64.subtract)(left, right));
      }
      const operands = items.map((item) => toScaled(site, item));
      const scale = largerScale(site, operands[0], operands[1]);
      const [left, right] = operands.map((operand) => rescale(site, operand, scale));
      return toResult(site, { ...addBounded(site, left, right, sign), scale });
    },
  };
}

export const add = sum(1);
export const subtract = sum(-1);

export const multiply: Operation = {
  covers: (call) => allTypes(call, isNumber),
  generate(site, items) {
    if (isFloat(site.type.oid)) {
      const [left, right] = floatsOf(items);
      return floatProduct(site, f64.multiply(left, right), [left, right]);
    }
    const [left, right] = items.map((item) => toScaled(site, item));
    const scale = addScales(site, left, right);
    return toResult(site, { ...multiplyBounded(site, left, right), scale });
  },
};

function divideIntegers(
  site: CallSite,
  items: readonly Item[],
  kind: 'divide' | 'remainder',
): Item {
  const [left, right] = items.map((item) => expectForm(item, 'exact'));
  // The instruction traps on 0, and may on -1.
  site.failIf(i64.atMostUnsigned(i64.add(right.value, 1), 1));
  const divisor = site.isNull ? i64.select(site.isNull, 1, right.value) : right.value;
  const value = site.code.let(i64[kind](left.value, divisor));
  return toResult(site, { value, bits: left.bits, scale: 0 });
}

/** A quotient of numerics has too many digits for a kernel. */
export const divide: Operation = {
  covers: (call) => allTypes(call, isInteger) || allTypes(call, isFloat),
  generate(site, items) {
    if (!isFloat(site.type.oid)) return divideIntegers(site, items, 'divide');
    const [left, right] = floatsOf(items);
    return floatProduct(site, f64.divide(left, right), [left]);
  },
};

export const modulo: Operation = {
  covers: (call) => allTypes(call, isInteger),
  generate: (site, items) => divideIntegers(site, items, 'remainder'),
};

function signChange(kind: 'negate' | 'absolute'): Operation {
  return {
    covers: (call) => allTypes(call, isNumber),
    generate(site, [item]) {
      if (item.form === 'float') return { ...item, value: site.code.let(f64[kind](item.value)) };
      const operand = toScaled(site, item);
      const negated = addBounded(site, { value: i64.constant(0), bits: 1 }, operand, -1);
      const absolute = i64.select(i64.less(operand.value, 0), negated.value, operand.value);
      const value = kind === 'negate' ? negated.value : site.code.let(absolute);
      return toResult(site, { value, bits: negated.bits, scale: operand.scale });
    },
  };
}

export const negate = signChange('negate');
export const absolute = signChange('absolute');
