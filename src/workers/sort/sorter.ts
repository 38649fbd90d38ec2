import { Gatherer } from '../../kernels/gather.ts';
import { type Address, heapBytes, POINTER_SIZE } from '../../memory/heap.ts';
import type { Workspace } from '../../memory/workspace.ts';
import type { Column, SortKey } from '../../plan/expression.ts';
import { BATCH_SIZE, createBatch, withVectors } from '../../vectors/batch.ts';
import type { Vector } from '../../vectors/vector.ts';
import { pointedFields, type RowLayout, rowLayout } from '../rows/row-layout.ts';
import { batchChunks, chunkReader, rowCountOf, type RowSet, unionOf } from '../rows/row-set.ts';
import { PAUSE, positionOf, type Resumable, type Stream } from '../stream.ts';
import type { OrderKey } from './order.ts';
import { ENTRY_SIZE, entriesSite, listRows, mergeSite } from './sort-kernels.ts';

/** So many entries and their second buffer fit the inner cache. */
const BLOCK_LENGTH = 2 ** 14;

export interface SortedRows {
  readonly entries: Address;
  readonly count: number;
  readonly fields: readonly Vector[];
  /** The workspace's allocation that holds the entries. */
  readonly allocation: Address;
}

/** Sorted runs that lie one after another in `source`, and room to merge them into. */
interface Runs {
  source: Address;
  target: Address;
  lengths: number[];
}

/** A stable merge sort of stored rows. */
export class Sorter {
  readonly layout: RowLayout;
  readonly keys: readonly OrderKey[];
  private readonly merge: ReturnType<typeof mergeSite>;
  private readonly gatherer: Gatherer;
  private readonly rowList: Address;

  constructor(
    columns: readonly Column[],
    keys: readonly SortKey[],
    private readonly workspace: Workspace,
  ) {
    const types = columns.map(({ type }) => type);
    this.layout = rowLayout(types);
    this.keys = keys.map(({ column, descending, nullsFirst }) => {
      return { field: positionOf(columns, column), type: column.type, descending, nullsFirst };
    });
    this.merge = mergeSite(this.keys);
    this.gatherer = new Gatherer(types, workspace);
    this.rowList = workspace.region.allocate(BATCH_SIZE * POINTER_SIZE);
  }

  /** With `presorted`, each set is in order already, and they only need merging. */
  *sort(sets: readonly RowSet[], presorted: boolean): Resumable<SortedRows> {
    const rows = unionOf(sets);
    const count = rowCountOf(rows);
    const fields = pointedFields(this.layout.fields, rows.facts);
    const keyFields = this.keys.map(({ field }) => fields[field]);
    const allocation = this.workspace.allocate(2 * count * ENTRY_SIZE);
    const lengths = sets.map(rowCountOf).filter((length) => length > 0);
    const runs = { source: allocation, target: allocation + count * ENTRY_SIZE, lengths };
    yield* this.makeEntries(rows, runs.source);
    if (!presorted) yield* this.sortBlocks(runs, count, keyFields);
    while (runs.lengths.length > 1) yield* this.mergePairs(runs, keyFields);
    return { entries: runs.source, count, fields, allocation };
  }

  /** The first `limit` rows, as batches of all the fields. */
  *read({ entries, count, fields }: SortedRows, limit = Infinity): Stream {
    const wanted = Math.min(count, limit);
    for (let first = 0; first < wanted; first += BATCH_SIZE) {
      const rows = createBatch([], Math.min(BATCH_SIZE, wanted - first));
      listRows({ entries: entries + first * ENTRY_SIZE, count: rows.count, rows: this.rowList });
      yield withVectors(rows, this.gatherer.gather(fields, this.rowList, rows));
    }
  }

  private *makeEntries(rows: RowSet, entries: Address): Resumable {
    const [key] = this.keys;
    const site = entriesSite(key);
    const read = chunkReader(this.layout, rows.facts);
    for (const chunk of batchChunks(rows.chunks, this.layout)) {
      const batch = createBatch([read(chunk).vectors[key.field]], chunk.count);
      site.run({ batch, firstRow: chunk.address, rowSize: this.layout.size, entries });
      entries += chunk.count * ENTRY_SIZE;
      yield PAUSE;
    }
  }

  private *sortBlocks(runs: Runs, total: number, keyFields: readonly Vector[]): Resumable {
    const batch = createBatch(keyFields, 0);
    runs.lengths = [];
    for (let first = 0; first < total; first += BLOCK_LENGTH) {
      const count = Math.min(BLOCK_LENGTH, total - first);
      const home = runs.source + first * ENTRY_SIZE;
      let [source, target] = [home, runs.target];
      for (let length = 1; length < count; length *= 2) {
        this.merge.run({ batch, source, target, count, leftLength: length, rightLength: length });
        [source, target] = [target, source];
        yield PAUSE;
      }
      if (source !== home) heapBytes.copyWithin(home, source, source + count * ENTRY_SIZE);
      runs.lengths.push(count);
    }
  }

  private *mergePairs(runs: Runs, keyFields: readonly Vector[]): Resumable {
    const batch = createBatch(keyFields, 0);
    const merged: number[] = [];
    let offset = 0;
    for (let run = 0; run < runs.lengths.length; run += 2) {
      const [leftLength, rightLength = 0] = runs.lengths.slice(run, run + 2);
      const count = leftLength + rightLength;
      const [source, target] = [runs.source + offset, runs.target + offset];
      this.merge.run({ batch, source, target, count, leftLength, rightLength });
      merged.push(count);
      offset += count * ENTRY_SIZE;
      yield PAUSE;
    }
    [runs.source, runs.target, runs.lengths] = [runs.target, runs.source, merged];
  }
}
