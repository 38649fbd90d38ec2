import { type Address, heapBytes } from '../../memory/heap.ts';
import type { Region } from '../../memory/region.ts';
import type { Workspace } from '../../memory/workspace.ts';
import { referencedColumns } from '../../plan/expression-analysis.ts';
import type { SortRows } from '../../plan/physical.ts';
import { type Batch, BATCH_SIZE, withVectors } from '../../vectors/batch.ts';
import { RowWriter } from '../rows/row-writer.ts';
import type { Runtime } from '../runtime.ts';
import { SelectionBuffer } from '../selection.ts';
import { drain, PAUSE, picker, type Resumable, type Stream, transform } from '../stream.ts';
import { cutoffSite, ENTRY_SIZE } from './sort-kernels.ts';
import { Sorter } from './sorter.ts';

export function* sort(plan: SortRows, runtime: Runtime): Stream {
  const { bound = Infinity } = plan;
  if (bound === 0) return;
  const columns = referencedColumns([...plan.columns, ...plan.keys.map(({ column }) => column)]);
  const pick = picker(plan.input.columns, columns);
  const sorter = new Sorter(columns, plan.keys, runtime.workspace);
  const candidates = new Candidates(sorter, bound, runtime.workspace);
  for (const batch of runtime.open(plan.input, runtime)) {
    if (batch.count > 0) candidates.add(pick(batch));
    if (candidates.writer.count >= 2 * bound + BATCH_SIZE) yield* candidates.prune();
    yield PAUSE;
  }
  const sorted = yield* sorter.sort(candidates.writer.take(), false);
  yield* transform(sorter.read(sorted, bound), picker(columns, plan.columns));
}

/** The rows that may be among the first `bound`. */
class Candidates {
  writer: RowWriter;
  private spare: Region | undefined;
  /** Holds the prefix of the last row that is wanted, once that many have been seen. */
  private cutoff: Address | undefined;
  private readonly cutoffSite: ReturnType<typeof cutoffSite>;
  private readonly selection: SelectionBuffer;

  constructor(
    private readonly sorter: Sorter,
    private readonly bound: number,
    private readonly workspace: Workspace,
  ) {
    this.writer = new RowWriter(sorter.layout, workspace.createRegion());
    this.cutoffSite = cutoffSite(sorter.keys[0]);
    this.selection = new SelectionBuffer(workspace);
  }

  add(rows: Batch): void {
    if (this.cutoff !== undefined) {
      const batch = withVectors(rows, [rows.vectors[this.sorter.keys[0].field]]);
      const input = { batch, bound: this.cutoff, output: this.selection.address };
      rows = this.selection.narrow(rows, this.cutoffSite.run(input));
    }
    if (rows.count > 0) this.writer.append(rows);
  }

  /** Copies the best rows to the spare region, and forgets the rest. */
  *prune(): Resumable {
    const { sorter, bound, workspace } = this;
    const sorted = yield* sorter.sort(this.writer.take(), false);
    const kept = new RowWriter(sorter.layout, this.spare ?? workspace.createRegion());
    yield* drain(sorter.read(sorted, bound), (batch) => kept.append(batch));
    const last = sorted.entries + (bound - 1) * ENTRY_SIZE;
    this.cutoff ??= workspace.region.allocate(ENTRY_SIZE);
    heapBytes.copyWithin(this.cutoff, last, last + ENTRY_SIZE);
    workspace.free(sorted.allocation);
    this.spare = this.writer.region;
    this.spare.reset();
    this.writer = kept;
  }
}
