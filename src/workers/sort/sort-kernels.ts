/** Sorting moves entries, not rows. An entry is a prefix (8 bytes) and its row's address. */
import { smaller } from '../../kernels/bytes.ts';
import { columnReader } from '../../kernels/item.ts';
import {
  fixedKernel,
  forEachRow,
  type KernelBuilder,
  KernelCache,
  KernelSite,
  selectRows,
} from '../../kernels/kernel.ts';
import { type Address, POINTER_SIZE } from '../../memory/heap.ts';
import type { Batch } from '../../vectors/batch.ts';
import type { I32 } from '../../wasm/code.ts';
import type { Local } from '../../wasm/function-builder.ts';
import { element, i32, i64, v128 } from '../../wasm/instructions.ts';
import { compareRows, type OrderKey, prefixOf } from './order.ts';

export const ENTRY_SIZE = 16;
export const ENTRY_ROW = 8;

/** The batch is the first key of consecutive rows. */
interface EntriesInput {
  readonly batch: Batch;
  readonly firstRow: Address;
  readonly rowSize: number;
  readonly entries: Address;
}

const entryKernels = new KernelCache<EntriesInput>();

export function entriesSite(key: OrderKey): KernelSite<EntriesInput> {
  return new KernelSite(entryKernels, JSON.stringify(key), (code, example) => {
    const read = columnReader(code, example, 0, key.type);
    const firstRow = code.argument((input) => input.firstRow);
    const rowSize = code.argument((input) => input.rowSize);
    const entries = code.argument((input) => input.entries);
    forEachRow(code, example, (row) => {
      const entry = code.let(element(entries, row, ENTRY_SIZE));
      code.emit(i64.store(entry, prefixOf(code, read(row), key)));
      code.emit(i32.store(entry, i32.add(firstRow, i32.multiply(row, rowSize)), ENTRY_ROW));
    });
  });
}

/** The batch is the first key. `bound` is the address of the last prefix that is wanted. */
interface CutoffInput {
  readonly batch: Batch;
  readonly bound: Address;
  readonly output: Address;
}

const cutoffKernels = new KernelCache<CutoffInput>();

export function cutoffSite(key: OrderKey): KernelSite<CutoffInput> {
  return new KernelSite(cutoffKernels, JSON.stringify(key), (code, example) => {
    const read = columnReader(code, example, 0, key.type);
    const bound = code.let(i64.load(code.argument((input) => input.bound)));
    selectRows(code, example, (row) => i64.atMost(prefixOf(code, read(row), key), bound));
  });
}

/** Merges pairs of adjacent sorted runs. The batch has no rows, only the keys' pointed fields. */
export interface MergeInput {
  readonly batch: Batch;
  readonly source: Address;
  readonly target: Address;
  /** In entries: of all the runs, and of the first and second of each pair. */
  readonly count: number;
  readonly leftLength: number;
  readonly rightLength: number;
}

const mergeKernels = new KernelCache<MergeInput>();

export function mergeSite(keys: readonly OrderKey[]): KernelSite<MergeInput> {
  return new KernelSite(mergeKernels, JSON.stringify(keys), (code, example) =>
    generateMerge(code, example, keys),
  );
}

function generateMerge(code: KernelBuilder<MergeInput>, example: Batch, keys: readonly OrderKey[]) {
  const readers = keys.map(({ type }, at) => columnReader(code, example, at, type));
  const left = code.argument((input) => input.source);
  const target = code.argument((input) => input.target);
  const end = code.argument((input) => input.source + input.count * ENTRY_SIZE);
  const leftSize = code.argument((input) => input.leftLength * ENTRY_SIZE);
  const rightSize = code.argument((input) => input.rightLength * ENTRY_SIZE);
  const runEnd = (start: I32, size: I32) =>
    code.let(i32.add(start, smaller(i32.subtract(end, start), size)));
  const emit = (entry: I32) => {
    code.emit(v128.store(target, v128.load(entry)));
    code.increment(target, ENTRY_SIZE);
  };
  const emitRest = (entry: Local<'i32'>, stop: I32) => code.for(entry, stop, emit, ENTRY_SIZE);

  code.while(i32.lessUnsigned(left, end), () => {
    const leftEnd = runEnd(left, leftSize);
    const right = code.let(leftEnd);
    const rightEnd = runEnd(right, rightSize);
    code.while(i32.and(i32.lessUnsigned(left, leftEnd), i32.lessUnsigned(right, rightEnd)), () => {
      const [leftPrefix, rightPrefix] = [left, right].map((entry) => code.let(i64.load(entry)));
      const takesRight = code.let(i64.less(rightPrefix, leftPrefix));
      code.if(i64.equal(leftPrefix, rightPrefix), () => {
        const [first, second] = [left, right].map((entry) => code.let(i32.load(entry, ENTRY_ROW)));
        code.set(takesRight, i32.greater(compareRows(code, keys, readers, [first, second]), 0));
      });
      // Which run is next can't be predicted, so this is arithmetic and not a branch.
      const step = code.let(i32.multiply(takesRight, ENTRY_SIZE));
      emit(i32.add(left, i32.multiply(takesRight, i32.subtract(right, left))));
      code.increment(right, step);
      code.increment(left, i32.subtract(ENTRY_SIZE, step));
    });
    emitRest(left, leftEnd);
    emitRest(right, rightEnd);
    code.set(left, rightEnd);
  });
}

export const listRows = fixedKernel<{ entries: Address; count: number; rows: Address }>((code) => {
  const entries = code.argument((input) => input.entries);
  const count = code.argument((input) => input.count);
  const rows = code.argument((input) => input.rows);
  code.for(0, count, (index) => {
    const row = i32.load(element(entries, index, ENTRY_SIZE), ENTRY_ROW);
    code.emit(i32.store(element(rows, index, POINTER_SIZE), row));
  });
});
