import { fetchAndAdd } from '../../memory/heap.ts';
import type { HashJoin, HashJoinType } from '../../plan/physical.ts';
import { withVectors } from '../../vectors/batch.ts';
import { counterOf } from '../counters.ts';
import { batchChunks, chunkReader } from '../rows/row-set.ts';
import type { Runtime } from '../runtime.ts';
import { SelectionBuffer } from '../selection.ts';
import { drain, PAUSE, picker, type Resumable, type Stream } from '../stream.ts';
import { TableRows } from './build.ts';
import { batchJoiner, nullVectors } from './join-types.ts';
import { link } from './link.ts';
import { MATCHED_OFFSET, shapeOf, tracksBuildMatches, usedColumns } from './shape.ts';
import { createTable, type JoinTable } from './table.ts';

const NEED_BUILD_ROWS: readonly HashJoinType[] = [
  'inner',
  'semi',
  'right',
  'right-semi',
  'right-anti',
];

export function* hashJoin(join: HashJoin, runtime: Runtime): Stream {
  const table = runtime.work.joinTables.get(join.id) ?? (yield* buildTable(join, runtime));
  if (table.rowCount === 0 && NEED_BUILD_ROWS.includes(join.type)) return;
  yield* link(table);

  const joinBatch = batchJoiner(join, table, runtime);
  for (const batch of runtime.open(join.probe, runtime)) {
    if (batch.count > 0) yield* joinBatch(batch);
    yield PAUSE;
  }
  if (tracksBuildMatches(join) && isLastToProbe(join, table, runtime)) {
    yield* remainingBuildRows(join, table, runtime);
  }
}

function* buildTable(join: HashJoin, runtime: Runtime): Resumable<JoinTable> {
  const shape = shapeOf(join);
  const region = runtime.workspace.createRegion();
  const rows = new TableRows(shape, region);
  yield* drain(runtime.open(join.build, runtime), rows.consumer(join.build.columns, runtime));
  const { parts, keyRange } = rows.finish();
  const source = { shape, rows: parts[0], keyRange, shared: false };
  const table = createTable(source, (bytes) => region.allocate(bytes));
  runtime.privateTables.set(join.id, table);
  return table;
}

/** Only the last share knows all the matches. The others need not wait for it. */
function isLastToProbe(join: HashJoin, table: JoinTable, { work }: Runtime): boolean {
  if (!table.shared) return true;
  return fetchAndAdd(counterOf(work.counters, join, 'probed'), 1) === work.shares - 1;
}

/** The build rows that matched, for a right semi join; otherwise those that didn't. */
function* remainingBuildRows(join: HashJoin, table: JoinTable, runtime: Runtime): Stream {
  const { layout, columns } = table.shape;
  const probeColumns = usedColumns(join, join.probe.columns);
  const nulls = nullVectors(probeColumns, runtime);
  const output = picker([...probeColumns, ...columns], join.columns);
  const read = chunkReader(layout, table.rows.facts);
  const selection = new SelectionBuffer(runtime.workspace);
  const wanted = join.type === 'right-semi' ? 1 : 0;
  for (const chunk of batchChunks(table.rows.chunks, layout)) {
    const rows = selection.flagged(
      read(chunk),
      chunk.address + MATCHED_OFFSET,
      wanted,
      layout.size,
    );
    yield output(withVectors(rows, [...nulls, ...rows.vectors]));
  }
}
