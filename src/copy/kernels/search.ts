import type { I32, Operand, V128 } from '../../wasm/code.ts';
import type { FunctionBuilder, Local } from '../../wasm/function-builder.ts';
import { i32, i8x16, v128 } from '../../wasm/instructions.ts';

const BLOCK_SIZE = 16;

/** Bytes to look for, each in every lane. */
export function needlesOf(code: FunctionBuilder, bytes: readonly Operand<'i32'>[]): V128[] {
  return bytes.map((byte) => code.hoist(() => code.let(i8x16.splat(byte))));
}

/** Moves the cursor to the first of the needles, or to `end` if none lies before it. */
export function skipTo(
  code: FunctionBuilder,
  cursor: Local<'i32'>,
  end: I32,
  needles: readonly V128[],
): void {
  code.loop((done) => {
    const block = code.let(v128.load(cursor));
    const matches = needles.map((needle) => i8x16.equal(block, needle));
    const mask = code.let(i8x16.bitmask(matches.reduce((left, right) => v128.or(left, right))));
    code.increment(cursor, i32.trailingZeros(i32.or(mask, 1 << BLOCK_SIZE)));
    code.jump(done, i32.or(mask, i32.atLeastUnsigned(cursor, end)));
  });
  code.set(cursor, i32.select(i32.lessUnsigned(cursor, end), cursor, end));
}
