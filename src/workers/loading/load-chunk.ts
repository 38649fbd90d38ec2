/** Turns a chunk of COPY's data into columns that keep the table's row rules. */
import { parseChunk } from '../../copy/chunk-parser.ts';
import type { Chunk } from '../../copy/chunk.ts';
import type { CopyTarget } from '../../copy/options.ts';
import { rowCheckOf } from '../../copy/row-reader.ts';
import { SqlError } from '../../errors/sql-error.ts';
import { Arena } from '../../memory/arena.ts';
import type { Address } from '../../memory/heap.ts';
import { Workspace } from '../../memory/workspace.ts';
import { type SealedGroup, sealRowGroup } from '../../storage/groups/row-group.ts';
import { batchesOf } from '../../storage/scan.ts';
import { valueReader, VectorWriter } from '../../vectors/values.ts';
import type { Vector } from '../../vectors/vector.ts';
import { BatchRules } from './batch-rules.ts';

export interface LoadTask {
  /** The handle of an arena to work in. */
  readonly arena: Address;
  readonly target: CopyTarget;
  readonly chunk: Chunk;
}

/** A job for the pool. */
export function loadChunk({ arena, target, chunk }: LoadTask): SealedGroup {
  const workspace = new Workspace(new Arena(arena));
  try {
    const types = target.table.columns.map(({ type }) => type);
    const vectors = readChunk(target, chunk, workspace);
    return sealRowGroup({ arena, types, vectors, rowCount: chunk.rowCount });
  } finally {
    workspace.dispose();
  }
}

/** A vector for each column of the table. They point into the chunk and the workspace. */
export function readChunk(target: CopyTarget, chunk: Chunk, workspace: Workspace): Vector[] {
  const { table, rules, context, kernels } = target;
  const checkRow = rowCheckOf(target, chunk, 'rules');
  const vectors = parseOrExplain(target, chunk, workspace, checkRow);
  const batchRules = new BatchRules(rules, { workspace, context, kernels });
  const generated = rules.generated.map(({ position }) => {
    const { type } = table.columns[position];
    return { position, type, writer: new VectorWriter(type, chunk.rowCount, workspace.region) };
  });
  let first = 0;
  for (const batch of batchesOf(vectors, 0, chunk.rowCount)) {
    const complete = batchRules.complete(batch, (index) => checkRow(first + index));
    for (const { position, type, writer } of generated) {
      const read = valueReader(complete.vectors[position], type);
      for (let row = 0; row < batch.count; row++) writer.set(first + row, read(row));
    }
    first += batch.count;
  }
  for (const { position, writer } of generated) vectors[position] = writer.finish();
  return vectors;
}

/** The parser doesn't go in the order of the data, so after any fault the rows are read again. */
export function parseOrExplain(
  target: CopyTarget,
  chunk: Chunk,
  workspace: Workspace,
  checkRow: (row: number) => void,
): Vector[] {
  try {
    return parseChunk(target, chunk, workspace);
  } catch (error) {
    for (let row = 0; error instanceof SqlError && row < chunk.rowCount; row++) checkRow(row);
    throw error;
  }
}
