import { Arena } from '../memory/arena.ts';
import type { Address } from '../memory/heap.ts';
import { Workspace } from '../memory/workspace.ts';
import { storageJobs } from '../storage/jobs.ts';
import { type RowGroup, sealRowGroup } from '../storage/row-group.ts';
import { parseChunk } from './chunk-parser.ts';
import type { Chunk } from './chunk.ts';
import type { CopyTarget } from './options.ts';

export interface LoadTask {
  /** The handle of the arena that the group is allocated from. */
  readonly arena: Address;
  readonly target: CopyTarget;
  readonly chunk: Chunk;
}

/** The caller owns the group's run. */
export function loadChunk({ arena, target, chunk }: LoadTask): RowGroup {
  const workspace = new Workspace(new Arena(arena));
  try {
    const types = target.table.columns.map(({ type }) => type);
    const vectors = parseChunk(target, chunk, workspace);
    return sealRowGroup({ arena, types, vectors, rowCount: chunk.rowCount });
  } finally {
    workspace.dispose();
  }
}

/** Everything that loading runs on the pool. */
export const copyJobs = { ...storageJobs, loadChunk };

export type CopyJobs = typeof copyJobs;
