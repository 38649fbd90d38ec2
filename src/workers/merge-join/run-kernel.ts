/** Finds, for each left row, the run of right rows that have its keys. */
import { compareItems } from '../../kernels/compare.ts';
import { anyNull, columnReader, type Item, type ItemReader } from '../../kernels/item.ts';
import { type KernelBuilder, KernelCache, KernelSite, rowNumbers } from '../../kernels/kernel.ts';
import type { Address } from '../../memory/heap.ts';
import type { MergeKey } from '../../plan/physical.ts';
import type { Batch } from '../../vectors/batch.ts';
import type { I32 } from '../../wasm/code.ts';
import { element, i32 } from '../../wasm/instructions.ts';
import { wordAt } from '../selection.ts';
import type { RightWindow } from './right-window.ts';

/** A run is two positions in the window: of its first row, and past its last. */
export const RUN_START = 0;
export const RUN_END = 4;
export const RUN_SIZE = 8;

/** The batch's vectors are the left keys, and then the window's key fields. */
interface RunInput {
  readonly batch: Batch;
  /** The index of the first left row that has no run yet. */
  readonly first: number;
  readonly window: RightWindow;
  /** No right row will follow those in the window. */
  readonly isLast: boolean;
  /** The run that was looked at last, which the kernel moves on. */
  readonly current: Address;
  /** Gets a run for each index. The kernel returns the first index that needs more right rows. */
  readonly runs: Address;
}

const kernels = new KernelCache<RunInput>();

export function runSite(keys: readonly MergeKey[]): KernelSite<RunInput> {
  const shape = keys.map(({ left, right, descending }) => [left.type, right.type, descending]);
  return new KernelSite(kernels, JSON.stringify(shape), (code, example) =>
    generateRuns(code, example, keys),
  );
}

function generateRuns(code: KernelBuilder<RunInput>, example: Batch, keys: readonly MergeKey[]) {
  const leftReaders = keys.map(({ left }, at) => columnReader(code, example, at, left.type));
  const rightReaders = keys.map(({ right }, at) =>
    columnReader(code, example, keys.length + at, right.type),
  );
  const rowAt = rowNumbers(code, example);
  const first = code.argument((input) => input.first);
  const leftCount = code.argument(({ batch }) => batch.count);
  const rows = code.argument(({ window }) => window.rows);
  const rightCount = code.argument(({ window }) => window.count);
  const mayGrow = code.argument(({ isLast }) => Number(!isLast));
  const current = code.argument((input) => input.current);
  const runs = code.argument((input) => input.runs);
  const [start, end] = [RUN_START, RUN_END].map((offset) => code.let(i32.load(current, offset)));
  const storeRun = (run: I32, runEnd: I32) => {
    code.emit(i32.store(run, start, RUN_START));
    code.emit(i32.store(run, runEnd, RUN_END));
  };

  code.for(first, leftCount, (index) => {
    const row = rowAt(index);
    const items = leftReaders.map((read) => read(row));
    const run = code.let(element(runs, index, RUN_SIZE));
    const skip = (position: typeof start, stops: (order: I32, zero: 0) => I32) =>
      code.while(i32.less(position, rightCount), (done) => {
        const right = code.let(wordAt(rows, position));
        code.jump(done, stops(orderOf(code, keys, items, rightReaders, right), 0));
        code.increment(position);
      });
    code.block((next) => {
      storeRun(run, start);
      const isNull = anyNull(code, items);
      if (isNull) code.jump(next, isNull);
      skip(start, i32.atLeast);
      // What is left of the last run has this row's keys too, and isn't compared again.
      code.set(end, i32.select(i32.less(end, start), start, end));
      skip(end, i32.notEqual);
      storeRun(current, end);
      code.if(i32.and(i32.equal(end, rightCount), mayGrow), () => code.return(index));
      storeRun(run, end);
    });
  });
  code.return(leftCount);
}

/** Negative if the right row comes before the left one. */
function orderOf(
  code: KernelBuilder<RunInput>,
  keys: readonly MergeKey[],
  left: readonly Item[],
  rightReaders: readonly ItemReader[],
  row: I32,
): I32 {
  const order = code.declare('i32');
  code.block((decided) => {
    keys.forEach(({ descending }, at) => {
      const right = rightReaders[at](row);
      const [first, second] = descending ? [left[at], right] : [right, left[at]];
      code.set(order, compareItems(code, first, second));
      code.jump(decided, order);
    });
  });
  return order;
}
