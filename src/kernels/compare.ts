/** Generated comparisons of two items of one type. They agree with the type's own `compare`. */
import { required } from '../errors/invariant.ts';
import { bytesAt, toAddress } from '../memory/heap.ts';
import { definitionOf, elementTypeOf } from '../types/registry.ts';
import { baseTypeOf, NO_MODIFIER, plainType, type SqlType } from '../types/sql-type.ts';
import type { F64, I32, I64 } from '../wasm/code.ts';
import { type FunctionBuilder, hostRoutine } from '../wasm/function-builder.ts';
import { f64, i32, i64 } from '../wasm/instructions.ts';
import { canReadElements, forEachPair, viewArray } from './arrays.ts';
import { compareBytes, equalBytes, significantBytes } from './bytes.ts';
import { compareWords, packedWord } from './decimal.ts';
import { anyNull, type BytesItem, expectForm, type Item, unlessNull } from './item.ts';

export function bitsOfPowerOfTen(exponent: number): number {
  return Math.ceil(exponent * Math.log2(10));
}

/** An integer in the order of the float: NaN last, and both zeroes the same. */
export function orderedBits(code: FunctionBuilder, value: F64): I64 {
  const bits = code.let(i64.reinterpret(f64.add(value, 0)));
  const ordered = i64.xor(bits, i64.shiftRightUnsigned(i64.shiftRight(bits, 63), 1));
  return code.let(i64.select(f64.equal(value, value), ordered, 2n ** 63n - 1n));
}

/** Two integers that compare as the items do, where there are such. */
export function asIntegers(code: FunctionBuilder, left: Item, right: Item): [I64, I64] | undefined {
  if (left.form === 'boolean' && right.form === 'boolean') {
    return [i64.extendUnsigned(left.value), i64.extendUnsigned(right.value)];
  }
  if (left.form === 'float' && right.form === 'float') {
    return [orderedBits(code, left.value), orderedBits(code, right.value)];
  }
  if (left.form !== 'exact' || right.form !== 'exact') return undefined;
  const scale = Math.max(left.scale, right.scale);
  if ([left, right].some((item) => item.bits + bitsOfPowerOfTen(scale - item.scale) > 64)) {
    return undefined;
  }
  const [first, second] = [left, right].map((item) =>
    item.scale === scale ? item.value : i64.multiply(item.value, 10n ** BigInt(scale - item.scale)),
  );
  return [first, second];
}

/** Negative, zero or positive; and anything if an item is NULL. */
export function compareItems(code: FunctionBuilder, left: Item, right: Item): I32 {
  const integers = asIntegers(code, left, right);
  if (integers) return code.let(i32.subtract(i64.greater(...integers), i64.less(...integers)));
  if (left.form !== 'bytes') {
    return code.let(code.call(compareWords, packedWord(code, left), packedWord(code, right)));
  }
  const other = expectForm(right, 'bytes');
  if (definitionOf(left.type).blob) return compareBlobs(code, left, other);
  return compareBytes(code, significantBytes(code, left), significantBytes(code, other));
}

function compareBlobs(code: FunctionBuilder, left: BytesItem, right: BytesItem): I32 {
  const definition = definitionOf(left.type);
  const codec = required(definition.blob, 'blob codec');
  const compare = required(definition.compare?.bind(definition), 'order of a type');
  const read = (address: number, length: number) =>
    codec.unpack(bytesAt(toAddress(address), length));
  const onHost = hostRoutine(['i32', 'i32', 'i32', 'i32'], 'i32', (...parts) =>
    Math.sign(compare(read(parts[0], parts[1]), read(parts[2], parts[3]))),
  );
  const order = code.let(i32.constant(0));
  const askHost = () =>
    code.set(order, code.call(onHost, left.address, left.length, right.address, right.length));
  const element = elementTypeOf(plainType(baseTypeOf(left.type)));
  unlessNull(code, anyNull(code, [left, right]), () => {
    if (!element || !canReadElements(element)) return askHost();
    code.set(order, compareElements(code, [left, right], element));
    // Equal elements in different bytes may lie in different dimensions.
    code.if(i32.isZero(order), () => code.if(i32.isZero(equalBytes(code, left, right)), askHost));
  });
  return order;
}

function compareElements(code: FunctionBuilder, arrays: readonly Item[], type: SqlType): I32 {
  const views = arrays.map((array) => viewArray(code, array));
  const order = code.let(i32.constant(0));
  code.block((done) => {
    forEachPair(code, views, type, ([left, right]) => {
      const [first, second] = [left, right].map(({ isNull }) => isNull ?? i32.constant(0));
      const present = compareItems(code, left, right);
      code.set(order, i32.select(i32.or(first, second), i32.subtract(first, second), present));
      code.jump(done, order);
    });
    code.set(order, i32.subtract(views[0].size, views[1].size));
  });
  return order;
}

/** 1 or 0; and either if an item is NULL. */
export function equalItems(code: FunctionBuilder, left: Item, right: Item): I32 {
  const integers = asIntegers(code, left, right);
  if (integers) return i64.equal(...integers);
  const { blob } = definitionOf(left.type);
  if (left.form !== 'bytes' || right.form !== 'bytes' || (blob && !blob.isCanonical)) {
    return i32.isZero(compareItems(code, left, right));
  }
  // Equal values that are padded to one length have equal padding.
  const { modifier } = left.type;
  if (modifier !== NO_MODIFIER && modifier === right.type.modifier) {
    return equalBytes(code, left, right);
  }
  return equalBytes(code, significantBytes(code, left), significantBytes(code, right));
}

/** Equality in which NULL equals NULL and nothing else. */
export function notDistinct(code: FunctionBuilder, left: Item, right: Item): I32 {
  const equal = equalItems(code, left, right);
  const isNull = anyNull(code, [left, right]);
  if (!isNull) return equal;
  const bothNull = left.isNull && right.isNull ? i32.and(left.isNull, right.isNull) : 0;
  return i32.select(isNull, bothNull, equal);
}
