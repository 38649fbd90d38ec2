/**
 * Partitioning by range. Good bounds are known only once all rows are, so the senders don't divide
 * them. Every share draws the same sample, finds the same bounds, and picks out its own rows.
 */
import { type Address, readWord, writeWord } from '../../memory/heap.ts';
import type { Workspace } from '../../memory/workspace.ts';
import type { Column, SortKey } from '../../plan/expression.ts';
import { createBatch, ROW_NUMBER_SIZE } from '../../vectors/batch.ts';
import type { RowLayout } from '../rows/row-layout.ts';
import { chunkReader, rowCountOf, type RowSet } from '../rows/row-set.ts';
import { RowWriter } from '../rows/row-writer.ts';
import type { Runtime } from '../runtime.ts';
import { SelectionBuffer } from '../selection.ts';
import { ENTRY_ROW, ENTRY_SIZE } from '../sort/sort-kernels.ts';
import { Sorter } from '../sort/sorter.ts';
import { PAUSE, type Resumable, type Stream } from '../stream.ts';
import { RowOrder } from './row-order.ts';
import { ChunkLoader, type RiverRows } from './spill.ts';

/** A range's size is then within about a twentieth of the mean. */
const SAMPLES_FOR_A_RANGE = 512;

export function* readRange(
  rows: RiverRows,
  columns: readonly Column[],
  keys: readonly SortKey[],
  { share, work: { shares }, workspace }: Runtime,
): Stream {
  if (rowCountOf(rows) === 0) return;
  const sorter = new Sorter(columns, keys, workspace);
  const { layout } = sorter;
  const drawn = yield* sample(rows, SAMPLES_FOR_A_RANGE * shares, layout, workspace);
  const { entries, count } = yield* sorter.sort([drawn], false);
  const startOf = (range: number): Address =>
    readWord(entries + Math.floor((range * count) / shares) * ENTRY_SIZE + ENTRY_ROW);
  const cuts = [
    ...(share > 0 ? [{ bound: startOf(share), keepsEarlier: false }] : []),
    ...(share < shares - 1 ? [{ bound: startOf(share + 1), keepsEarlier: true }] : []),
  ];

  const order = new RowOrder(layout, sorter.keys);
  const selection = new SelectionBuffer(workspace);
  const read = chunkReader(layout, rows.facts);
  for (const chunk of new ChunkLoader(layout, workspace).loadAll(rows.chunks)) {
    let batch = read(chunk);
    for (const cut of cuts) {
      const kept = order.select({ ...cut, batch, row: chunk.address, output: selection.address });
      batch = selection.narrow(batch, kept);
    }
    yield batch;
  }
}

/** Copies rows at even distances. */
function* sample(
  rows: RiverRows,
  size: number,
  layout: RowLayout,
  workspace: Workspace,
): Resumable<RowSet> {
  const distance = Math.ceil(rowCountOf(rows) / size);
  const writer = new RowWriter(layout, workspace.createRegion());
  const { address: selection } = new SelectionBuffer(workspace);
  const read = chunkReader(layout, rows.facts);
  let next = 0;
  for (const chunk of new ChunkLoader(layout, workspace).loadAll(rows.chunks)) {
    let drawn = 0;
    for (; next < chunk.count; next += distance) {
      writeWord(selection + ROW_NUMBER_SIZE * drawn++, next);
    }
    next -= chunk.count;
    if (drawn > 0) writer.append(createBatch(read(chunk).vectors, drawn, selection));
    yield PAUSE;
  }
  return writer.take()[0];
}
