import type { Address } from '../../memory/heap.ts';
import type { Workspace } from '../../memory/workspace.ts';
import type { FieldFacts } from '../rows/row-layout.ts';
import { type Chunk, readRows, type RowSet } from '../rows/row-set.ts';
import type { Sorter } from '../sort/sorter.ts';
import { PAUSE, type Resumable, type Stream } from '../stream.ts';
import { RowOrder } from './row-order.ts';

export interface Piece extends Chunk {
  readonly facts: readonly FieldFacts[];
}

/** Sorted rows. A piece is valid until the next is asked for, and none is given while it waits. */
export type Run = Generator<Piece | undefined, void>;

/**
 * Merges runs of which only a piece each is at hand. No row to come can precede the earliest of the
 * pieces' last rows, so each round merges all up to that one, which uses up at least one piece.
 */
export function* merge(runs: readonly Run[], sorter: Sorter, workspace: Workspace): Stream {
  const { layout } = sorter;
  const order = new RowOrder(layout, sorter.keys);
  let heads = runs.map((run) => new Head(run, layout.size, order));
  for (;;) {
    for (const head of heads) yield* head.refill();
    heads = heads.filter(({ isEmpty }) => !isEmpty);
    if (heads.length === 0) return;
    const bound = heads
      .map(({ lastRow }) => lastRow)
      .reduce((earliest, row) => (order.compare(row, earliest) < 0 ? row : earliest));
    const sets = heads.flatMap((head) => head.takeThrough(bound) ?? []);
    if (sets.length === 1) {
      yield* readRows(sets[0], layout);
      continue;
    }
    const sorted = yield* sorter.sort(sets, true);
    yield* sorter.read(sorted);
    workspace.free(sorted.allocation);
  }
}

/** What is left of a run's piece. */
class Head {
  private rest: Piece = { address: 0, count: 0, facts: [] };

  constructor(
    private readonly run: Run,
    private readonly rowSize: number,
    private readonly order: RowOrder,
  ) {}

  get isEmpty(): boolean {
    return this.rest.count === 0;
  }

  get lastRow(): Address {
    return this.rowAt(this.rest.count - 1);
  }

  /** Leaves it empty only at the run's end. */
  *refill(): Resumable {
    while (this.isEmpty) {
      const { done, value } = this.run.next();
      if (done) return;
      if (value) this.rest = value;
      else yield PAUSE;
    }
  }

  takeThrough(bound: Address): RowSet | undefined {
    const { address, count, facts } = this.rest;
    let [taken, beyond] = [0, count];
    while (taken < beyond) {
      const middle = (taken + beyond) >>> 1;
      if (this.order.compare(this.rowAt(middle), bound) <= 0) taken = middle + 1;
      else beyond = middle;
    }
    if (taken === 0) return undefined;
    this.rest = { address: this.rowAt(taken), count: count - taken, facts };
    return { chunks: [{ address, count: taken }], facts };
  }

  private rowAt(index: number): Address {
    return this.rest.address + index * this.rowSize;
  }
}
