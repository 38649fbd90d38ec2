/** The WHERE of COPY FROM. It only takes records out of a chunk, which is then loaded as usual. */
import { readRecord, writeRecord } from '../../copy/chunk.ts';
import { rowCheckOf } from '../../copy/row-reader.ts';
import { Arena } from '../../memory/arena.ts';
import { Workspace } from '../../memory/workspace.ts';
import type { Expression } from '../../plan/expression.ts';
import { batchesOf } from '../../storage/scan.ts';
import { BOOLEAN } from '../../types/sql-type.ts';
import { valueReader } from '../../vectors/values.ts';
import { rowProjector } from './batch-rules.ts';
import { type LoadTask, parseOrExplain } from './load-chunk.ts';

export interface FilterTask extends LoadTask {
  /** Of the columns of the target's rules. */
  readonly condition: Expression;
}

/** A job for the pool. Moves the records that pass to the front, and gives their former numbers. */
export function filterChunk({ arena, target, chunk, condition }: FilterTask): number[] {
  const workspace = new Workspace(new Arena(arena));
  try {
    const { rules, context, kernels } = target;
    const vectors = parseOrExplain(target, chunk, workspace, rowCheckOf(target, chunk, 'syntax'));
    const tester = rowProjector([condition], rules, { workspace, context, kernels });
    const kept: number[] = [];
    let row = 0;
    for (const batch of batchesOf(vectors, 0, chunk.rowCount)) {
      const passes = valueReader(tester.project(batch).vectors[0], BOOLEAN);
      for (let index = 0; index < batch.count; index++, row++) if (passes(index)) kept.push(row);
    }
    kept.forEach((from, to) => writeRecord(chunk.records, to, readRecord(chunk.records, from)));
    return kept;
  } finally {
    workspace.dispose();
  }
}
