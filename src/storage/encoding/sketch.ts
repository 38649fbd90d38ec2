/** HyperLogLog (Flajolet, Fusy, Gandouet and Meunier, 2007), with a byte for each register. */
import type { I32, I64 } from '../../wasm/code.ts';
import type { FunctionBuilder } from '../../wasm/function-builder.ts';
import { i32, i64 } from '../../wasm/instructions.ts';

/** Gives a standard error of 2.3%. */
const INDEX_BITS = 11;
export const SKETCH_SIZE = 2 ** INDEX_BITS;

const BIAS_CORRECTION = 0.7213 / (1 + 1.079 / SKETCH_SIZE);
/** Below this many values for each register, the empty registers tell more than the full ones. */
const SPARSE_LOAD = 2.5;

export function addToSketch(code: FunctionBuilder, sketch: I32, hash: I64): void {
  const index = i32.wrap(i64.shiftRightUnsigned(hash, 64 - INDEX_BITS));
  const register = code.let(i32.add(sketch, index));
  const remainder = i64.or(i64.shiftLeft(hash, INDEX_BITS), SKETCH_SIZE - 1);
  const rank = code.let(i32.add(i32.wrap(i64.leadingZeros(remainder)), 1));
  code.if(i32.greater(rank, i32.load8Unsigned(register)), () =>
    code.emit(i32.store8(register, rank)),
  );
}

/** The number of distinct values in all the sketches together. */
export function estimateDistinct(sketches: readonly Uint8Array[]): number {
  const union = new Uint8Array(SKETCH_SIZE);
  for (const sketch of sketches) {
    for (let index = 0; index < SKETCH_SIZE; index++) {
      if (sketch[index] > union[index]) union[index] = sketch[index];
    }
  }
  let [inverseSum, empty] = [0, 0];
  for (const rank of union) {
    inverseSum += 2 ** -rank;
    if (rank === 0) empty++;
  }
  const estimate = (BIAS_CORRECTION * SKETCH_SIZE ** 2) / inverseSum;
  const isSparse = estimate <= SPARSE_LOAD * SKETCH_SIZE && empty > 0;
  return Math.round(isSparse ? SKETCH_SIZE * Math.log(SKETCH_SIZE / empty) : estimate);
}
