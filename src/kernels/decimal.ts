/** Generated code for numerics. `vectors/decimal.ts` gives their layout. */
import { compareNumeric } from '../types/numeric/arithmetic.ts';
import {
  INDIRECT_TAG,
  nearestFloat,
  RECORD_LENGTH,
  RECORD_TEXT,
  unpackNumeric,
} from '../vectors/decimal.ts';
import type { F64, I32, I64, Operand } from '../wasm/code.ts';
import { type FunctionBuilder, hostRoutine, routine } from '../wasm/function-builder.ts';
import { element, f64, i32, i64 } from '../wasm/instructions.ts';
import { copyToRegion } from './bytes.ts';
import { expectForm, type Item } from './item.ts';
import { FLOAT_POWERS_OF_TEN } from './tables.ts';

export const scaleOf = (word: I64): I32 => i32.and(i32.wrap(word), 0xff);
export const unscaledOf = (word: I64): I64 => i64.shiftRight(word, 8);
export const isIndirect = (word: I64): I32 => i32.equal(scaleOf(word), INDIRECT_TAG);
const recordOf = (word: I64): I32 => i32.wrap(i64.shiftRightUnsigned(word, 32));

export function pack(unscaled: I64, scale: Operand<'i32'>): I64 {
  return i64.or(i64.shiftLeft(unscaled, 8), i64.extendUnsigned(scale));
}

/** Any numeric item as a packed word. */
export function packedWord(code: FunctionBuilder, item: Item): I64 {
  if (item.form === 'exact') return code.let(pack(item.value, item.scale));
  return expectForm(item, 'packed').value;
}

export function fitsBits(value: I64, bits: number): I32 {
  const half = 1n << BigInt(bits - 1);
  return i64.lessUnsigned(i64.add(value, half), 2n * half);
}

const nearestFloatOnHost = hostRoutine(['i64'], 'f64', (word) => nearestFloat(unpackNumeric(word)));

const nearestFloatOfWord = routine(['i64'], 'f64', (code) => {
  const word = code.parameter('i64');
  code.if(isIndirect(word), () => code.return(f64.load(recordOf(word))));
  const unscaled = code.let(unscaledOf(word));
  // A quotient of two exact floats is correctly rounded.
  code.if(fitsBits(unscaled, 54), () => {
    const divisor = f64.load(element(FLOAT_POWERS_OF_TEN, scaleOf(word), 8));
    code.return(f64.divide(f64.convert(unscaled), divisor));
  });
  code.return(code.call(nearestFloatOnHost, word));
});

export function nearestFloatOf(code: FunctionBuilder, item: Item): F64 {
  if (item.form === 'exact' && item.bits <= 54) {
    return code.let(f64.divide(f64.convert(item.value), Number(`1e${item.scale}`)));
  }
  return code.let(code.call(nearestFloatOfWord, packedWord(code, item)));
}

const compareOnHost = hostRoutine(['i64', 'i64'], 'i32', (left, right) =>
  compareNumeric(unpackNumeric(left), unpackNumeric(right)),
);

/** Two different values with this few digits never round to one float. */
const DISTINCT_AS_FLOAT_BITS = 50;

/** (left, right): negative, zero or positive. */
export const compareWords = routine(['i64', 'i64'], 'i32', (code) => {
  const words = [code.parameter('i64'), code.parameter('i64')];
  const [left, right] = words;
  const isDirect = (word: I64) => i32.isZero(isIndirect(word));
  code.if(i32.and(i32.equal(scaleOf(left), scaleOf(right)), isDirect(left)), () =>
    code.return(i32.subtract(i64.greater(left, right), i64.less(left, right))),
  );
  const [first, second] = words.map((word) => code.let(code.call(nearestFloatOfWord, word)));
  const order = code.let(i32.subtract(f64.greater(first, second), f64.less(first, second)));
  const isShort = (word: I64) =>
    i32.and(isDirect(word), fitsBits(unscaledOf(word), DISTINCT_AS_FLOAT_BITS));
  code.if(i32.or(order, i32.and(isShort(left), isShort(right))), () => code.return(order));
  code.return(code.call(compareOnHost, left, right));
});

/** A packed word that stays valid as long as the region with this handle. */
export function retainWord(code: FunctionBuilder, word: I64, region: I32): I64 {
  const retained = code.let(word);
  code.if(isIndirect(word), () => {
    const size = i32.add(i32.load(recordOf(word), RECORD_LENGTH), RECORD_TEXT);
    const copy = i64.extendUnsigned(code.call(copyToRegion, region, recordOf(word), size));
    code.set(retained, i64.or(i64.shiftLeft(copy, 32), INDIRECT_TAG));
  });
  return retained;
}
