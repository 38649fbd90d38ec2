import { type Address, readWord, writeWord } from '../../memory/heap.ts';
import { referencedColumns } from '../../plan/expression-analysis.ts';
import { isNull, not } from '../../plan/expression-builders.ts';
import type { Column } from '../../plan/expression.ts';
import type { MergeJoin } from '../../plan/physical.ts';
import { type Batch, BATCH_SIZE, withVectors } from '../../vectors/batch.ts';
import { Filter } from '../expressions/filter.ts';
import type { Runtime } from '../runtime.ts';
import { PAUSE, picker, positionOf, type Stream, transform } from '../stream.ts';
import { Pairing } from './pairing.ts';
import { RightWindow } from './right-window.ts';
import { RUN_END, RUN_SIZE, RUN_START, runSite } from './run-kernel.ts';

/** Reads each input only as far as the other has come, so a LIMIT above it stops both. */
export function* mergeJoin(join: MergeJoin, runtime: Runtime): Stream {
  const right = matchableRows(join, runtime);
  const merger = new Merger(join, right, runtime);
  try {
    for (const left of runtime.open(join.left, runtime)) {
      yield* merger.join(left);
      if (merger.isRightSpent && (join.type === 'inner' || join.type === 'semi')) return;
      yield PAUSE;
    }
  } finally {
    right.return();
  }
}

function* matchableRows({ right, keys }: MergeJoin, runtime: Runtime): Stream {
  const present = keys.map((key) => not(isNull(key.right)));
  const filter = new Filter(present, right.columns, runtime);
  yield* transform(runtime.open(right, runtime), (batch) => filter.select(batch));
}

class Merger {
  private readonly window: RightWindow;
  private readonly pairing: Pairing;
  private readonly site: ReturnType<typeof runSite>;
  private readonly pickLeftKeys: (batch: Batch) => Batch;
  private readonly pickStored: (batch: Batch) => Batch;
  private readonly keyFields: readonly number[];
  private readonly current: Address;
  private readonly runs: Address;
  private isLast = false;

  constructor(
    join: MergeJoin,
    private readonly right: Stream,
    runtime: Runtime,
  ) {
    const { keys, left } = join;
    const { workspace } = runtime;
    const stored = storedColumns(join);
    this.window = new RightWindow(
      stored.map(({ type }) => type),
      workspace,
    );
    this.pairing = new Pairing(join, stored, this.window, runtime);
    this.site = runSite(keys);
    this.pickLeftKeys = picker(
      left.columns,
      keys.map((key) => key.left),
    );
    this.pickStored = picker(join.right.columns, stored);
    this.keyFields = keys.map((key) => positionOf(stored, key.right));
    this.current = workspace.region.allocateZeroed(RUN_SIZE);
    this.runs = workspace.region.allocate(BATCH_SIZE * RUN_SIZE);
  }

  get isRightSpent(): boolean {
    return this.isLast && readWord(this.current + RUN_START) === this.window.count;
  }

  *join(left: Batch): Stream {
    const { window, current, runs } = this;
    const keys = this.pickLeftKeys(left).vectors;
    for (let first = 0; first < left.count;) {
      const batch = withVectors(left, [...keys, ...this.keyFields.map((at) => window.fields[at])]);
      const end = this.site.run({ batch, first, window, isLast: this.isLast, current, runs });
      yield* this.pairing.rowsOf(left, first, end, runs);
      first = end;
      if (first < left.count) yield* this.readRight();
    }
  }

  private *readRight(): Stream {
    const { window, current } = this;
    const forgotten = window.forget(readWord(current + RUN_START));
    for (const word of [current + RUN_START, current + RUN_END]) {
      writeWord(word, readWord(word) - forgotten);
    }
    for (let next = this.right.next(); !next.done; next = this.right.next()) {
      const { count } = next.value;
      if (count > 0) window.append(this.pickStored(next.value));
      yield PAUSE;
      if (count > 0) return;
    }
    this.isLast = true;
  }
}

function storedColumns({ columns, keys, residual, right }: MergeJoin): Column[] {
  const used = referencedColumns([...keys.map((key) => key.right), ...columns, ...residual]);
  return used.filter(({ id }) => right.columns.some((column) => column.id === id));
}
