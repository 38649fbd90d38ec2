/** The SIMD kernel that tests several simple conditions on 16 rows at a time. */
import { type Kernel, type KernelBuilder, KernelCache } from '../../kernels/kernel.ts';
import { MASK_POSITIONS } from '../../kernels/tables.ts';
import type { Address } from '../../memory/heap.ts';
import { ROW_NUMBER_SIZE } from '../../vectors/batch.ts';
import type { I32, V128 } from '../../wasm/code.ts';
import type { FunctionBuilder, Local } from '../../wasm/function-builder.ts';
import { element, i16x8, i32, i32x4, i8x16, v128 } from '../../wasm/instructions.ts';

export const LANES = 16;

/** A test of contiguous integers of 1, 2 or 4 bytes. */
export interface LaneTest {
  readonly data: Address;
  readonly width: number;
  /** `lookup` takes bytes as codes, and looks them up in 16 booleans. */
  readonly test: 'equal' | 'less' | 'greater' | 'lookup';
  readonly negated: boolean;
  /** What the integers are tested against: a constant, more such integers, or the booleans. */
  readonly against: 'constant' | 'column' | 'table';
  readonly operand: number;
}

interface LaneInput {
  readonly tests: readonly LaneTest[];
  readonly count: number;
  readonly output: Address;
}

const kernels = new KernelCache<LaneInput>();

/** One filter's use of the kernel. Most batches are tested as the one before was. */
export class LaneSite {
  private last: { tests: readonly LaneTest[]; kernel: Kernel<LaneInput> } | undefined;

  /** Writes those of the first `count` rows that pass every test to a selection, and counts them. */
  select(input: LaneInput): number {
    const { tests } = input;
    if (!this.last || !areAlike(this.last.tests, tests)) {
      const key = tests.map((one) => `${one.width}${one.test}${one.negated}${one.against}`).join();
      this.last = { tests, kernel: kernels.get(key, (code) => generate(code, tests)) };
    }
    return this.last.kernel.run(input);
  }
}

function areAlike(left: readonly LaneTest[], right: readonly LaneTest[]): boolean {
  const isAlike = ({ width, test, negated, against }: LaneTest, index: number) => {
    const other = right[index];
    return (
      width === other.width &&
      test === other.test &&
      negated === other.negated &&
      against === other.against
    );
  };
  return left.length === right.length && left.every(isAlike);
}

function generate(code: KernelBuilder<LaneInput>, tests: readonly LaneTest[]): void {
  const count = code.argument((input) => input.count);
  const start = code.argument((input) => input.output);
  const output = code.let(start);
  const testers = tests.map((test, index) => tester(code, test, index));
  const selectBlock = (first: I32) => {
    const passing = testers.map((test) => test(first)).reduce((all, one) => v128.and(all, one));
    const mask = code.let(i8x16.bitmask(passing));
    const remaining = code.let(i32.subtract(count, first));
    code.if(i32.less(remaining, LANES), () =>
      code.set(mask, i32.and(mask, i32.subtract(i32.shiftLeft(1, remaining), 1))),
    );
    appendRows(code, output, first, mask);
  };
  code.for(0, count, selectBlock, LANES);
  code.return(i32.divideUnsigned(i32.subtract(output, start), ROW_NUMBER_SIZE));
}

/** Gives, for the 16 rows from one on, a byte each that is all ones if the row passes. */
function tester(code: KernelBuilder<LaneInput>, example: LaneTest, index: number) {
  const { width, test, negated, against } = example;
  const lanes = width === 1 ? i8x16 : width === 2 ? i16x8 : i32x4;
  const data = code.argument(({ tests }) => tests[index].data);
  const operand = code.argument(({ tests }) => tests[index].operand);
  const fixed = code.let(against === 'constant' ? lanes.splat(operand) : v128.load(operand));
  return (first: I32): V128 => {
    const parts = Array.from({ length: width }, (_, part) => {
      const load = (base: I32) => v128.load(element(base, first, width), 16 * part);
      if (test === 'lookup') return i8x16.greater(i8x16.swizzle(fixed, load(data)), 0);
      return lanes[test](load(data), against === 'column' ? load(operand) : fixed);
    });
    return negated ? v128.not(toBytes(parts)) : toBytes(parts);
  };
}

function toBytes(parts: readonly V128[]): V128 {
  const [first, second, third, fourth] = parts;
  if (parts.length === 1) return first;
  if (parts.length === 2) return i8x16.narrow(first, second);
  return i8x16.narrow(i16x8.narrow(first, second), i16x8.narrow(third, fourth));
}

/** Always writes four row numbers at a time, but moves on only past those that are wanted. */
function appendRows(code: FunctionBuilder, output: Local<'i32'>, first: I32, mask: I32): void {
  for (let offset = 0; offset < LANES; offset += 4) {
    const bits = code.let(i32.and(i32.shiftRightUnsigned(mask, offset), 0xf));
    const positions = v128.load(i32.shiftLeft(bits, 4), MASK_POSITIONS);
    code.emit(v128.store(output, i32x4.add(positions, i32x4.splat(i32.add(first, offset)))));
    code.increment(output, i32.multiply(i32.countOnes(bits), ROW_NUMBER_SIZE));
  }
}
