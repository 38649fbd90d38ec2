import { Gatherer } from '../../kernels/gather.ts';
import { type Address, readWord, writeWord } from '../../memory/heap.ts';
import type { Column } from '../../plan/expression.ts';
import type { MergeJoin } from '../../plan/physical.ts';
import {
  type Batch,
  BATCH_SIZE,
  createBatch,
  ROW_NUMBER_SIZE,
  rowAt,
  SELECTION_BYTES,
} from '../../vectors/batch.ts';
import { Filter } from '../expressions/filter.ts';
import type { ExpressionRuntime } from '../runtime.ts';
import { picker, type Stream } from '../stream.ts';
import type { RightWindow } from './right-window.ts';
import { RUN_END, RUN_SIZE, RUN_START } from './run-kernel.ts';

const wordOf = (array: Address, index: number) => readWord(array + index * ROW_NUMBER_SIZE);

/**
 * Turns left rows and their runs into the join's rows, in order. A left row that may end up with no
 * match is also paired with the window's row of NULLs, after its other pairs.
 */
export class Pairing {
  private readonly leftGatherer: Gatherer;
  private readonly rightGatherer: Gatherer;
  private readonly residual: Filter | undefined;
  private readonly output: (pairs: Batch) => Batch;
  private readonly leftRows: Address;
  private readonly rightRows: Address;
  private readonly tested: Address;
  private readonly kept: Address;
  /** The number of the last left row that passed the residual. */
  private matched = -1;

  constructor(
    private readonly join: MergeJoin,
    rightColumns: readonly Column[],
    private readonly window: RightWindow,
    runtime: ExpressionRuntime,
  ) {
    const { workspace } = runtime;
    const columns = [...join.left.columns, ...rightColumns];
    [this.leftGatherer, this.rightGatherer] = [join.left.columns, rightColumns].map(
      (side) =>
        new Gatherer(
          side.map(({ type }) => type),
          workspace,
        ),
    );
    if (join.residual.length > 0) this.residual = new Filter(join.residual, columns, runtime);
    this.output = picker(columns, join.columns);
    [this.leftRows, this.rightRows, this.tested, this.kept] = [0, 1, 2, 3].map(() =>
      workspace.region.allocate(SELECTION_BYTES),
    );
  }

  /** For the left rows from index `first` up to `end`. */
  *rowsOf(left: Batch, first: number, end: number, runs: Address): Stream {
    const { window, leftRows, rightRows } = this;
    const { type } = this.join;
    const isTested = this.residual !== undefined;
    const pads = type === 'left' || type === 'anti';
    const mostPairs = isTested || type === 'inner' || type === 'left' ? Infinity : Number(!pads);
    let count = 0;
    this.matched = -1;
    for (let index = first; index < end; index++) {
      const start = readWord(runs + index * RUN_SIZE + RUN_START);
      const length = readWord(runs + index * RUN_SIZE + RUN_END) - start;
      const partners = Math.min(length, mostPairs);
      const pairs = partners + Number(pads && (isTested || length === 0));
      const row = rowAt(left, index);
      for (let pair = 0; pair < pairs; pair++) {
        const partner = pair < partners ? wordOf(window.rows, start + pair) : window.nullRow;
        writeWord(leftRows + count * ROW_NUMBER_SIZE, row);
        writeWord(rightRows + count * ROW_NUMBER_SIZE, partner);
        if (++count < BATCH_SIZE) continue;
        yield this.gather(left, count);
        count = 0;
      }
    }
    if (count > 0) yield this.gather(left, count);
  }

  private gather(left: Batch, count: number): Batch {
    const rows = createBatch([], count);
    const vectors = [
      ...this.leftGatherer.gather(left.vectors, this.leftRows, rows),
      ...this.rightGatherer.gather(this.window.fields, this.rightRows, rows),
    ];
    const pairs = createBatch(vectors, count);
    if (!this.residual) return this.output(pairs);
    const real = this.withoutPadding(pairs);
    return this.output(this.settle(pairs, real.count > 0 ? this.residual.select(real) : real));
  }

  private withoutPadding({ vectors, count }: Batch): Batch {
    let real = 0;
    for (let pair = 0; pair < count; pair++) {
      if (this.isPadding(pair)) continue;
      writeWord(this.tested + real++ * ROW_NUMBER_SIZE, pair);
    }
    return createBatch(vectors, real, this.tested);
  }

  /** Chooses among the pairs, now that those which passed the residual are known. */
  private settle({ vectors, count }: Batch, passed: Batch): Batch {
    const { type } = this.join;
    let [next, kept] = [0, 0];
    for (let pair = 0; pair < count; pair++) {
      const row = wordOf(this.leftRows, pair);
      const isUnmatched = row !== this.matched;
      let keeps = isUnmatched && this.isPadding(pair);
      if (next < passed.count && rowAt(passed, next) === pair) {
        keeps = type === 'semi' ? isUnmatched : type !== 'anti';
        this.matched = row;
        next++;
      }
      if (keeps) writeWord(this.kept + kept++ * ROW_NUMBER_SIZE, pair);
    }
    return createBatch(vectors, kept, this.kept);
  }

  private isPadding(pair: number): boolean {
    return wordOf(this.rightRows, pair) === this.window.nullRow;
  }
}
