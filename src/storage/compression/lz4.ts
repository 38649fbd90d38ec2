/**
 * The LZ4 block format, as kernels that work in the heap. A block is a list of sequences:
 *
 *     | token | more literal length | literals | match distance: 2 bytes | more match length |
 *
 * The token's halves start the two lengths, and the last sequence ends after its literals.
 */
import { smaller } from '../../kernels/bytes.ts';
import { fixedKernel } from '../../kernels/kernel.ts';
import type { Address } from '../../memory/heap.ts';
import type { I32 } from '../../wasm/code.ts';
import type { FunctionBuilder, Label, Local } from '../../wasm/function-builder.ts';
import { element, fillMemory, i32, i64, v128 } from '../../wasm/instructions.ts';

/** Both kernels may write this many bytes past the end of their output. */
export const OVERRUN = 16;

const SHORTEST_MATCH = 4;
const FARTHEST_MATCH = 65535;
/** In a token, this length says that more bytes follow; in those, the other does. */
const LONG = 15;
const LONGER = 255;
/** The format ends a block with literals, and starts no match near its end. */
const LAST_LITERALS = 5;
const LAST_MATCH_MARGIN = 12;

const HASH_BITS = 14;
const HASHED_BYTES = 6;
const HASH_FACTOR = 0x9e3779b97f4a7c15n;
export const MATCH_TABLE_BYTES = 4 * 2 ** HASH_BITS;
/** The search takes longer steps after every 2⁶ misses, so noise is passed over quickly. */
const PATIENCE_BITS = 6;

type Cursor = Local<'i32'>;

export function compressedBound(length: number): number {
  return length + Math.ceil(length / LONGER) + 1 + OVERRUN;
}

/** The source, if it lies before the target, is at least `OVERRUN` bytes before it. */
function copyInSteps(code: FunctionBuilder, target: I32, source: I32, length: I32): void {
  const copyStep = (offset: I32) =>
    code.emit(v128.store(i32.add(target, offset), v128.load(i32.add(source, offset))));
  code.emit(v128.store(target, v128.load(source)));
  code.for(OVERRUN, length, copyStep, OVERRUN);
}

function writeByte(code: FunctionBuilder, output: Cursor, byte: I32): void {
  code.emit(i32.store8(output, byte));
  code.increment(output);
}

function writeLongLength(code: FunctionBuilder, output: Cursor, length: I32): void {
  code.if(i32.atLeastUnsigned(length, LONG), () => {
    const rest = code.let(i32.subtract(length, LONG));
    code.while(i32.atLeastUnsigned(rest, LONGER), () => {
      writeByte(code, output, i32.constant(LONGER));
      code.increment(rest, -LONGER);
    });
    writeByte(code, output, rest);
  });
}

/** With the token, which also starts the length of the match that follows. */
function writeLiterals(code: FunctionBuilder, output: Cursor, from: I32, to: I32, match: I32) {
  const length = code.let(i32.subtract(to, from));
  writeByte(code, output, i32.or(i32.shiftLeft(smaller(length, LONG), 4), smaller(match, LONG)));
  writeLongLength(code, output, length);
  copyInSteps(code, output, from, length);
  code.increment(output, length);
}

interface Search {
  readonly source: I32;
  /** By hash, the offset at which some bytes were last seen. */
  readonly table: I32;
  readonly next: Cursor;
  readonly lastStart: I32;
  readonly exhausted: Label;
}

/** Moves `next` to bytes that were seen before, and gives where. */
function findMatch(code: FunctionBuilder, search: Search): Cursor {
  const { source, table, next, lastStart, exhausted } = search;
  const earlier = code.declare('i32');
  const misses = code.let(i32.constant(2 ** PATIENCE_BITS));
  code.loop((found) => {
    code.jump(exhausted, i32.greaterUnsigned(next, lastStart));
    const word = code.let(i64.load(next));
    const mixed = i64.multiply(i64.shiftLeft(word, 64 - 8 * HASHED_BYTES), HASH_FACTOR);
    const slot = code.let(
      element(table, i32.wrap(i64.shiftRightUnsigned(mixed, 64 - HASH_BITS)), 4),
    );
    code.set(earlier, i32.add(source, i32.load(slot)));
    code.emit(i32.store(slot, i32.subtract(next, source)));
    const isNear = i32.atMostUnsigned(i32.subtract(next, earlier), FARTHEST_MATCH);
    code.jump(found, i32.and(isNear, i32.equal(i32.load(earlier), i32.wrap(word))));
    code.increment(next, i32.shiftRightUnsigned(misses, PATIENCE_BITS));
    code.increment(misses);
  });
  return earlier;
}

function matchLength(code: FunctionBuilder, next: I32, earlier: I32, longest: I32): I32 {
  const length = code.let(i32.constant(SHORTEST_MATCH));
  code.loop((end) => {
    const [left, right] = [next, earlier].map((start) => i64.load(i32.add(start, length)));
    const different = code.let(i64.xor(left, right));
    code.increment(length, i32.shiftRightUnsigned(i32.wrap(i64.trailingZeros(different)), 3));
    code.jump(end, i64.notEqual(different, 0));
    code.jump(end, i32.atLeastUnsigned(length, longest));
  });
  return code.let(smaller(length, longest));
}

interface CompressInput {
  readonly source: Address;
  readonly length: number;
  /** Has room for `compressedBound` bytes. */
  readonly target: Address;
  /** `MATCH_TABLE_BYTES` to work in. */
  readonly table: Address;
}

/** Gives the block's length. */
export const compress = fixedKernel<CompressInput>((code) => {
  const source = code.argument((input) => input.source);
  const end = code.argument((input) => input.source + input.length);
  const target = code.argument((input) => input.target);
  const table = code.argument((input) => input.table);
  code.emit(fillMemory(table, 0, MATCH_TABLE_BYTES));
  const [output, literals, next] = [target, source, i32.add(source, 1)].map((at) => code.let(at));
  const lastStart = code.let(i32.subtract(end, LAST_MATCH_MARGIN));
  const lastEnd = code.let(i32.subtract(end, LAST_LITERALS));
  code.loop((exhausted) => {
    const earlier = findMatch(code, { source, table, next, lastStart, exhausted });
    const length = matchLength(code, next, earlier, code.let(i32.subtract(lastEnd, next)));
    const extra = code.let(i32.subtract(length, SHORTEST_MATCH));
    writeLiterals(code, output, literals, next, extra);
    code.emit(i32.store16(output, i32.subtract(next, earlier)));
    code.increment(output, 2);
    writeLongLength(code, output, extra);
    code.increment(next, length);
    code.set(literals, next);
  });
  writeLiterals(code, output, literals, end, i32.constant(0));
  code.return(i32.subtract(output, target));
});

function readLength(code: FunctionBuilder, input: Cursor, start: I32): Cursor {
  const length = code.let(start);
  code.if(i32.equal(length, LONG), () =>
    code.loop((end) => {
      const byte = code.let(i32.load8Unsigned(input));
      code.increment(input);
      code.increment(length, byte);
      code.jump(end, i32.notEqual(byte, LONGER));
    }),
  );
  return length;
}

/** A match may overlap its own output, which repeats its first bytes. */
function copyMatch(code: FunctionBuilder, output: I32, distance: I32, length: I32): void {
  const source = code.let(i32.subtract(output, distance));
  const copyByte = (at: I32) =>
    code.emit(i32.store8(i32.add(output, at), i32.load8Unsigned(i32.add(source, at))));
  code.if(
    i32.atLeastUnsigned(distance, OVERRUN),
    () => copyInSteps(code, output, source, length),
    () => code.for(0, length, copyByte),
  );
}

interface DecompressInput {
  readonly source: Address;
  readonly sourceLength: number;
  readonly target: Address;
  readonly targetLength: number;
}

/** Gives 1 if the block is well formed and fills the target. No block makes it write elsewhere. */
export const decompress = fixedKernel<DecompressInput>((code) => {
  const input = code.argument(({ source }) => source);
  const inputEnd = code.argument(({ source, sourceLength }) => source + sourceLength);
  const start = code.argument(({ target }) => target);
  const end = code.argument(({ target, targetLength }) => target + targetLength);
  const output = code.let(start);
  code.loop((malformed) => {
    const token = code.let(i32.load8Unsigned(input));
    code.increment(input);
    const literals = readLength(code, input, i32.shiftRightUnsigned(token, 4));
    code.jump(malformed, i32.greaterUnsigned(literals, i32.subtract(end, output)));
    copyInSteps(code, output, input, literals);
    code.increment(input, literals);
    code.increment(output, literals);
    code.if(i32.atLeastUnsigned(input, inputEnd), () =>
      code.return(i32.and(i32.equal(input, inputEnd), i32.equal(output, end))),
    );
    const distance = code.let(i32.load16Unsigned(input));
    code.increment(input, 2);
    const length = readLength(code, input, i32.and(token, LONG));
    code.increment(length, SHORTEST_MATCH);
    code.jump(
      malformed,
      i32.atLeastUnsigned(i32.subtract(distance, 1), i32.subtract(output, start)),
    );
    code.jump(malformed, i32.greaterUnsigned(length, i32.subtract(end, output)));
    copyMatch(code, output, distance, length);
    code.increment(output, length);
  });
});
