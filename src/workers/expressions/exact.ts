/** Checked arithmetic on integers and numerics. Checks that the operands' widths rule out are left out. */
import { bitsOfPowerOfTen } from '../../kernels/compare.ts';
import { fitsBits, isIndirect, pack, scaleOf, unscaledOf } from '../../kernels/decimal.ts';
import { expectForm, type Item } from '../../kernels/item.ts';
import { INTEGER_POWERS_OF_TEN, LARGEST_INTEGER_POWER } from '../../kernels/tables.ts';
import { TypeOid } from '../../types/sql-type.ts';
import { DECIMAL_BITS, LARGEST_DIRECT_SCALE } from '../../vectors/decimal.ts';
import { type I32, type I64, toCode } from '../../wasm/code.ts';
import { element, f64, i32, i64 } from '../../wasm/instructions.ts';
import type { CallSite } from './generation.ts';

export interface Bounded {
  readonly value: I64;
  readonly bits: number;
}

export interface Scaled extends Bounded {
  /** Code when it differs from row to row. */
  readonly scale: number | I32;
}

/** The exact types, with the bits that a kernel's result may have. */
export const RESULT_BITS: ReadonlyMap<number, number> = new Map([
  [TypeOid.int2, 16],
  [TypeOid.int4, 32],
  [TypeOid.int8, 64],
  [TypeOid.numeric, DECIMAL_BITS],
]);

export function toScaled({ code, failIf }: CallSite, item: Item): Scaled {
  if (item.form === 'exact') return item;
  const word = expectForm(item, 'packed').value;
  failIf(isIndirect(word));
  return { value: code.let(unscaledOf(word)), scale: code.let(scaleOf(word)), bits: DECIMAL_BITS };
}

/** The call's result, checked against its type's range. */
export function toResult(site: CallSite, { scale, ...unchecked }: Scaled): Item {
  const { code, type, isNull, failIf } = site;
  const { value, bits } = narrow(site, unchecked, RESULT_BITS.get(type.oid) ?? 64);
  if (typeof scale === 'number' && scale <= LARGEST_DIRECT_SCALE) {
    return { form: 'exact', type, value, bits, scale };
  }
  failIf(i32.greater(scale, LARGEST_DIRECT_SCALE));
  const word = pack(value, scale);
  return { form: 'packed', type, value: code.let(isNull ? i64.select(isNull, 0, word) : word) };
}

export function narrow({ failIf }: CallSite, { value, bits }: Bounded, limit: number): Bounded {
  if (bits > limit) failIf(i32.isZero(fitsBits(value, limit)));
  return { value, bits: Math.min(bits, limit) };
}

export function addBounded(site: CallSite, left: Bounded, right: Bounded, sign: 1 | -1): Bounded {
  const value = site.code.let((sign > 0 ? i64.add : i64.subtract)(left.value, right.value));
  const bits = Math.max(left.bits, right.bits) + 1;
  if (bits > 64) {
    const flipped = i64.xor(left.value, value);
    const other = i64.xor(right.value, sign > 0 ? value : left.value);
    site.failIf(i64.less(i64.and(flipped, other), 0));
  }
  return { value, bits: Math.min(bits, 64) };
}

export function multiplyBounded(site: CallSite, left: Bounded, right: Bounded): Bounded {
  const value = site.code.let(i64.multiply(left.value, right.value));
  const bits = left.bits + right.bits;
  if (bits <= 64) return { value, bits };
  // The float product is close enough to tell, given a bit to spare.
  const estimate = f64.multiply(f64.convert(left.value), f64.convert(right.value));
  site.failIf(f64.atLeast(f64.absolute(estimate), 2 ** 62));
  return { value, bits: 64 };
}

export function addScales(site: CallSite, left: Scaled, right: Scaled): number | I32 {
  return typeof left.scale === 'number' && typeof right.scale === 'number'
    ? left.scale + right.scale
    : site.code.let(i32.add(left.scale, right.scale));
}

export function largerScale(site: CallSite, left: Scaled, right: Scaled): number | I32 {
  return typeof left.scale === 'number' && typeof right.scale === 'number'
    ? Math.max(left.scale, right.scale)
    : site.code.let(i32.select(i32.greater(left.scale, right.scale), left.scale, right.scale));
}

/** The unscaled value at a scale that is no smaller than its own. */
export function rescale(site: CallSite, operand: Scaled, scale: number | I32): Bounded {
  if (typeof scale === 'number' && typeof operand.scale === 'number') {
    const digits = scale - operand.scale;
    if (digits === 0) return operand;
    if (digits <= LARGEST_INTEGER_POWER) {
      const factor = { value: i64.constant(10n ** BigInt(digits)), bits: bitsOfPowerOfTen(digits) };
      return multiplyBounded(site, operand, factor);
    }
  }
  const digits = site.code.let(i32.subtract(toCode('i32', scale), operand.scale));
  site.failIf(i32.greater(digits, LARGEST_INTEGER_POWER));
  const factor = site.code.let(i64.load(element(INTEGER_POWERS_OF_TEN, digits, 8)));
  return multiplyBounded(site, operand, { value: factor, bits: 64 });
}
