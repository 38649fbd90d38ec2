/**
 * Signed integers of 1, 2, 4 or 8 bytes, in packs of 512 that each take as few bits as they need:
 *
 *     | bits, plus 128 for differences | base: 8 bytes | each value less the base, low bit first |
 *
 * A pack holds the differences between neighbours when those are narrower, as they are for sorted
 * keys and for the offsets of text. All arithmetic wraps at 64 bits.
 */
import { smaller } from '../../kernels/bytes.ts';
import { loadInteger, storeInteger } from '../../kernels/item.ts';
import { type KernelBuilder, KernelCache } from '../../kernels/kernel.ts';
import type { Address } from '../../memory/heap.ts';
import type { I32, I64 } from '../../wasm/code.ts';
import type { FunctionBuilder, Local } from '../../wasm/function-builder.ts';
import { i32, i64 } from '../../wasm/instructions.ts';

const PACK_LENGTH = 512;
const DIFFERENCES = 128;
const BASE = 1;
const HEADER_SIZE = 9;
/** One load reaches this many bits at any place in a byte. Wider values take all 64. */
const MOST_UNALIGNED_BITS = 56;
const WORD_SIZE = 8;

export interface Integers {
  readonly data: Address;
  readonly count: number;
  readonly width: number;
}

interface PackingInput extends Integers {
  readonly packed: Address;
}

/** Also leaves room for the last word that `packIntegers` writes. */
export function packedBound({ count, width }: Integers): number {
  return count * width + Math.ceil(count / PACK_LENGTH) * HEADER_SIZE + WORD_SIZE;
}

/** Generates a loop over one pack's items. */
type ForEachItem = (generate: (item: I32) => void) => void;

/** Returns the number of packed bytes that `generate` has moved its cursor over. */
function forEachPack(
  code: KernelBuilder<PackingInput>,
  width: number,
  generate: (forEachItem: ForEachItem, cursor: Local<'i32'>) => void,
): void {
  const data = code.argument((input) => input.data);
  const end = code.argument((input) => input.data + input.count * width);
  const packed = code.argument((input) => input.packed);
  const cursor = code.let(packed);
  const generatePack = (first: I32) => {
    const last = code.let(smaller(i32.add(first, PACK_LENGTH * width), end));
    generate((generateItem) => code.for(first, last, generateItem, width), cursor);
  };
  code.for(data, end, generatePack, PACK_LENGTH * width);
  code.return(i32.subtract(cursor, packed));
}

/** The least and the greatest of some values. */
class Range {
  readonly low: Local<'i64'>;
  private readonly high: Local<'i64'>;

  constructor(private readonly code: FunctionBuilder) {
    this.low = code.let(i64.constant(2n ** 63n - 1n));
    this.high = code.let(i64.constant(-(2n ** 63n)));
  }

  include(value: I64): void {
    const { code, low, high } = this;
    code.set(low, i64.select(i64.less(value, low), value, low));
    code.set(high, i64.select(i64.greater(value, high), value, high));
  }

  bits(): I32 {
    const { code, low, high } = this;
    const bits = code.let(i32.subtract(64, i32.wrap(i64.leadingZeros(i64.subtract(high, low)))));
    return code.let(i32.select(i32.greater(bits, MOST_UNALIGNED_BITS), 64, bits));
  }
}

/** Chooses a pack's form and base. `before` is the value before its first. */
function choosePacking(code: FunctionBuilder, forEachValue: ForEachValue, before: I64) {
  const [values, differences] = [new Range(code), new Range(code)];
  const previous = code.let(before);
  forEachValue((value) => {
    values.include(value);
    differences.include(code.let(i64.subtract(value, previous)));
    code.set(previous, value);
  });
  const [valueBits, differenceBits] = [values.bits(), differences.bits()];
  const differs = code.let(i32.less(differenceBits, valueBits));
  return {
    form: code.let(i32.select(differs, i32.add(differenceBits, DIFFERENCES), valueBits)),
    base: code.let(i64.select(differs, differences.low, values.low)),
  };
}

type ForEachValue = (generate: (value: I64) => void) => void;

/** `carried` masks the previous value: all of it counts in a pack of differences, else none. */
function describeForm(code: FunctionBuilder, form: I32): { bits: I32; carried: I64 } {
  return {
    bits: code.let(i32.and(form, DIFFERENCES - 1)),
    carried: code.let(i64.select(i32.and(form, DIFFERENCES), -1, 0)),
  };
}

function generatePacking(code: KernelBuilder<PackingInput>, width: number): void {
  const previous = code.let(i64.constant(0));
  forEachPack(code, width, (forEachItem, output) => {
    const forEachValue: ForEachValue = (generate) =>
      forEachItem((item) => generate(code.let(loadInteger(item, width))));
    const { form, base } = choosePacking(code, forEachValue, previous);
    const { bits, carried } = describeForm(code, form);
    code.emit(i32.store8(output, form));
    code.emit(i64.store(output, base, BASE));
    code.increment(output, HEADER_SIZE);
    const [pending, pendingBits] = [code.let(i64.constant(0)), code.let(i32.constant(0))];
    forEachValue((value) => {
      const rest = i64.subtract(i64.subtract(value, base), i64.and(previous, carried));
      code.set(pending, i64.or(pending, i64.shiftLeft(rest, i64.extendUnsigned(pendingBits))));
      code.set(previous, value);
      code.emit(i64.store(output, pending));
      code.increment(pendingBits, bits);
      const wholeBytes = code.let(i32.shiftRightUnsigned(pendingBits, 3));
      code.increment(output, wholeBytes);
      // In halves, since a shift by 64 does nothing.
      const half = code.let(i64.extendUnsigned(i32.shiftLeft(wholeBytes, 2)));
      code.set(pending, i64.shiftRightUnsigned(i64.shiftRightUnsigned(pending, half), half));
      code.set(pendingBits, i32.and(pendingBits, 7));
    });
    code.increment(output, i32.notEqual(pendingBits, 0));
  });
}

function generateUnpacking(code: KernelBuilder<PackingInput>, width: number): void {
  const value = code.let(i64.constant(0));
  forEachPack(code, width, (forEachItem, input) => {
    const { bits, carried } = describeForm(code, code.let(i32.load8Unsigned(input)));
    const base = code.let(i64.load(input, BASE));
    const lowBits = i64.subtract(i64.shiftLeft(1, i64.extendUnsigned(bits)), 1);
    const mask = code.let(i64.select(i32.equal(bits, 64), -1, lowBits));
    const bit = code.let(i32.constant(8 * HEADER_SIZE));
    forEachItem((item) => {
      const word = i64.load(i32.add(input, i32.shiftRightUnsigned(bit, 3)));
      const rest = i64.and(i64.shiftRightUnsigned(word, i64.extendUnsigned(i32.and(bit, 7))), mask);
      code.set(value, i64.add(i64.add(rest, base), i64.and(value, carried)));
      code.emit(storeInteger(item, value, width));
      code.increment(bit, bits);
    });
    code.increment(input, i32.shiftRightUnsigned(i32.add(bit, 7), 3));
  });
}

const kernels = new KernelCache<PackingInput>();

/** Gives the number of bytes written. */
export function packIntegers(integers: Integers, packed: Address): number {
  const { width } = integers;
  const { run } = kernels.get(`pack ${width}`, (code) => generatePacking(code, width));
  return run({ ...integers, packed });
}

/** Gives the number of bytes read. */
export function unpackIntegers(integers: Integers, packed: Address): number {
  const { width } = integers;
  const { run } = kernels.get(`unpack ${width}`, (code) => generateUnpacking(code, width));
  return run({ ...integers, packed });
}
