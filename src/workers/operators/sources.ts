/** The sources other than tables and functions. */
import { required } from '../../errors/invariant.ts';
import type { SharedRowsScan, ValuesScan } from '../../plan/physical.ts';
import { BATCH_SIZE, createBatch } from '../../vectors/batch.ts';
import { vectorOf } from '../../vectors/values.ts';
import { evaluateOnce } from '../expressions/scalar.ts';
import { ChunkLoader, isSpilled, type RiverChunk } from '../rivers/spill.ts';
import { batchChunks, chunkReader } from '../rows/row-set.ts';
import type { Runtime } from '../runtime.ts';
import type { Stream } from '../stream.ts';
import { claimMorsels } from './morsels.ts';

export function* valuesScan(plan: ValuesScan, runtime: Runtime): Stream {
  const scratch = runtime.workspace.createRegion();
  for (const morsel of claimMorsels(plan, Math.ceil(plan.rows.length / BATCH_SIZE), runtime)) {
    const rows = plan.rows
      .slice(morsel * BATCH_SIZE, (morsel + 1) * BATCH_SIZE)
      .map((row) => row.map((expression) => evaluateOnce(expression, runtime)));
    scratch.reset();
    const vectors = plan.columns.map(({ type }, position) => {
      const values = rows.map((row) => row[position]);
      return vectorOf(values, type, scratch);
    });
    yield createBatch(vectors, rows.length);
  }
}

export function* sharedScan(plan: SharedRowsScan, runtime: Runtime): Stream {
  const { rows, layout, fields } = required(
    runtime.work.sharedRows.get(plan.shared),
    'shared rows',
  );
  const chunks = rows.chunks.flatMap((chunk): RiverChunk[] =>
    isSpilled(chunk) ? [chunk] : [...batchChunks([chunk], layout)],
  );
  const loader = new ChunkLoader(layout, runtime.workspace);
  const read = chunkReader(layout, rows.facts);
  const wanted = plan.columns.map(({ id, name }) => {
    const source = plan.sources.find(({ column }) => column.id === id);
    return fields[required(source, name).position];
  });
  for (const morsel of claimMorsels(plan, chunks.length, runtime)) {
    const { vectors, count } = read(loader.load(chunks[morsel]));
    const picked = wanted.map((field) => vectors[field]);
    yield createBatch(picked, count);
  }
}
