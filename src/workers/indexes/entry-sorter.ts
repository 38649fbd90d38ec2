/** Gathers entries of an index, sorts them with the engine's sort, and seals them as groups. */
import { type Address, heapView, heapWords, readWord } from '../../memory/heap.ts';
import type { Workspace } from '../../memory/workspace.ts';
import { ColumnFactory } from '../../plan/expression.ts';
import { discardSealed } from '../../storage/groups/row-group.ts';
import type { RunTask } from '../../storage/indexes/jobs.ts';
import { entryTypes } from '../../storage/indexes/run.ts';
import { type FreshGroup, sealVectors } from '../../storage/indexes/sealing.ts';
import type { Batch } from '../../vectors/batch.ts';
import { fieldVector } from '../rows/row-layout.ts';
import { type RowSet, unionOf } from '../rows/row-set.ts';
import { RowWriter } from '../rows/row-writer.ts';
import { ENTRY_ROW, ENTRY_SIZE } from '../sort/sort-kernels.ts';
import { type SortedRows, Sorter } from '../sort/sorter.ts';
import type { Resumable } from '../stream.ts';

const ASCENDING = { descending: false, nullsFirst: false };

export class EntrySorter {
  private readonly sorter: Sorter;
  private readonly writer: RowWriter;
  private readonly runs: RowSet[] = [];

  constructor(
    private readonly task: RunTask,
    private readonly workspace: Workspace,
  ) {
    const factory = new ColumnFactory();
    const columns = entryTypes(task.columns).map((type) => factory.create('entry', type));
    const keys = columns.map((column, at) => {
      const { descending, nullsFirst } = task.columns.at(at) ?? ASCENDING;
      return { column, descending, nullsFirst };
    });
    this.sorter = new Sorter(columns, keys, workspace);
    this.writer = new RowWriter(this.sorter.layout, workspace.createRegion());
  }

  /** Roughly, of what the keys point to. */
  get payloadBytes(): number {
    return this.writer.region.capacity - this.writer.count * this.sorter.layout.size;
  }

  /** Copies a batch of the keys and the row identifier. */
  add(batch: Batch): void {
    if (batch.count > 0) this.writer.append(batch);
  }

  /** Says that the entries since the last call came in order, so that they only need merging. */
  endRun(): void {
    this.runs.push(this.writer.take()[0]);
  }

  finish(): FreshGroup[] {
    const arePresorted = this.runs.length > 0;
    const sets = arePresorted ? this.runs : this.writer.take();
    const sorted = toEnd(this.sorter.sort(sets, arePresorted));
    const groups: FreshGroup[] = [];
    try {
      for (let first = 0; first < sorted.count; first += groups[groups.length - 1].group.count) {
        groups.push(this.seal(sorted, first, this.groupLength(sorted, first), unionOf(sets)));
      }
    } catch (error) {
      for (const { sealed } of groups) discardSealed(sealed);
      throw error;
    }
    return groups;
  }

  /** Groups are of nearly equal length, unless their keys are too long for that. */
  private groupLength(sorted: SortedRows, first: number): number {
    const { groupEntries, groupBytes } = this.task.limits;
    const left = sorted.count - first;
    const most = Math.ceil(left / Math.ceil(left / groupEntries));
    const { fields } = this.sorter.layout;
    const texts = fields.filter(({ layout }) => layout === 'text' || layout === 'blob');
    if (texts.length === 0) return most;
    let length = 0;
    for (let bytes = 0; length < most && bytes < groupBytes; length++) {
      const row = rowOf(sorted, first + length);
      for (const { offset } of texts) bytes += heapView.getUint32(row + offset, true);
    }
    return length;
  }

  /** Lines the rows up in their order, which makes each field a vector. */
  private seal(sorted: SortedRows, first: number, count: number, { facts }: RowSet): FreshGroup {
    const { workspace, task } = this;
    const { size, fields } = this.sorter.layout;
    const rows = workspace.allocate((count + 1) * size);
    const words = size >>> 2;
    for (let at = 0, target = rows >>> 2; at < count; at++) {
      const source = rowOf(sorted, first + at) >>> 2;
      for (let word = 0; word < words; word++) heapWords[target++] = heapWords[source + word];
    }
    const vectors = fields.map((field, at) => fieldVector(field, facts[at], rows, size));
    const fresh = sealVectors(task.columns, vectors, count, workspace.arena);
    workspace.free(rows);
    return fresh;
  }
}

function rowOf({ entries }: SortedRows, at: number): Address {
  return readWord(entries + at * ENTRY_SIZE + ENTRY_ROW);
}

/** A job is bounded, so it needs no pauses. */
function toEnd<Result>(work: Resumable<Result>): Result {
  for (;;) {
    const step = work.next();
    if (step.done) return step.value;
  }
}
