import { required } from '../../errors/invariant.ts';
import type { SortKey } from '../../plan/expression.ts';
import type { Exchange } from '../../plan/physical.ts';
import { isStreaming, mergeKeysOf } from '../../plan/river.ts';
import { layoutOfColumns, type RowLayout } from '../rows/row-layout.ts';
import { chunkReader } from '../rows/row-set.ts';
import type { Runtime } from '../runtime.ts';
import { Sorter } from '../sort/sorter.ts';
import { PAUSE, picker, type Stream, transform } from '../stream.ts';
import { release } from './inbox.ts';
import { merge, type Run } from './merge.ts';
import { readRange } from './ranges.ts';
import { ChunkLoader, isInMemory, type RiverRows } from './spill.ts';

/** A river carries the columns of the exchange's input. */
export function receive(exchange: Exchange, runtime: Runtime): Stream {
  const rows = (isStreaming(exchange) ? arrivingRows : storedRows)(exchange, runtime);
  return transform(rows, picker(exchange.input.columns, exchange.columns));
}

function* storedRows(exchange: Exchange, runtime: Runtime): Stream {
  const { river, input, id } = exchange;
  const parts = required(runtime.work.rows.get(id), 'rows of a river');
  if (river.kind === 'merge') return yield* mergeStored(parts, exchange, river.keys, runtime);
  if (river.kind !== 'partition') throw new Error('only a hash join reads a replicating river');
  if (river.ranges) return yield* readRange(parts[0], input.columns, river.ranges, runtime);
  const layout = layoutOfColumns(input.columns);
  yield* read(parts[runtime.share], layout, new ChunkLoader(layout, runtime.workspace));
}

function* read({ chunks, facts }: RiverRows, layout: RowLayout, loader: ChunkLoader): Stream {
  const batchOf = chunkReader(layout, facts);
  for (const chunk of loader.loadAll(chunks)) yield batchOf(chunk);
}

function* mergeStored(
  runs: readonly RiverRows[],
  { input }: Exchange,
  keys: readonly SortKey[],
  { workspace }: Runtime,
): Stream {
  const sorter = new Sorter(input.columns, keys, workspace);
  if (runs.every(isInMemory)) return yield* sorter.read(yield* sorter.sort(runs, true));
  const pieces = runs.map((run) => piecesOf(run, new ChunkLoader(sorter.layout, workspace)));
  yield* merge(pieces, sorter, workspace);
}

function* piecesOf({ chunks, facts }: RiverRows, loader: ChunkLoader): Run {
  for (const { address, count } of loader.loadAll(chunks)) yield { address, count, facts };
}

/** ASYNCH is SEQ with one stream, which all the senders fill. */
function* arrivingRows({ id, river, input }: Exchange, runtime: Runtime): Stream {
  const { inbox, workspace } = runtime;
  let sources = inbox.sourcesOf(id);
  for (; sources === 'empty'; sources = inbox.sourcesOf(id)) yield PAUSE;
  const layout = layoutOfColumns(input.columns);
  const keys = mergeKeysOf(river);
  if (keys) {
    const runs = Array.from({ length: sources }, (_, source) =>
      arrivingRun(arrivals(id, source, runtime), new ChunkLoader(layout, workspace)),
    );
    return yield* merge(runs, new Sorter(input.columns, keys, workspace), workspace);
  }
  const loader = new ChunkLoader(layout, workspace);
  for (let source = 0; source < sources; source++) {
    for (const rows of arrivals(id, source, runtime)) {
      if (rows) yield* read(rows, layout, loader);
      else yield PAUSE;
    }
  }
}

function* arrivingRun(parcels: Iterable<RiverRows | undefined>, loader: ChunkLoader): Run {
  for (const rows of parcels) {
    if (rows) yield* piecesOf(rows, loader);
    else yield undefined;
  }
}

/** Gives nothing while the stream is empty. Rows are freed when the next are asked for. */
function* arrivals(exchange: number, source: number, { inbox }: Runtime) {
  for (;;) {
    const parcel = inbox.take(exchange, source);
    if (parcel === 'ended') return;
    yield parcel === 'empty' ? undefined : parcel.rows;
    if (parcel !== 'empty') release(parcel);
  }
}
