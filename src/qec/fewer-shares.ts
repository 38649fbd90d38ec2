import { BATCH_SIZE } from '../vectors/batch.ts';
import type { BlockWork } from '../workers/protocol.ts';
import type { RiverRows } from '../workers/rivers/spill.ts';
import { rowCountOf, unionOf } from '../workers/rows/row-set.ts';
import type { Block } from './blocks.ts';

/** With fewer rows than this, starting a share's operators takes longer than running them. */
const FEWEST_SHARE_ROWS = 2 * BATCH_SIZE;

/**
 * Partitions are counted from an estimate. When the rows turn out few, a share reads several. All the
 * block's rivers are folded alike, so rows with equal keys still meet.
 */
export function withFewerShares(work: BlockWork, { partitioned, dop }: Block): BlockWork {
  if (partitioned.length === 0) return work;
  const rivers = [...work.rows].filter(([id]) => partitioned.includes(id));
  const rowCount = rivers
    .flatMap(([, parts]) => parts)
    .reduce((sum, part) => sum + rowCountOf(part), 0);
  const shares = dop * Math.max(1, Math.round(rowCount / FEWEST_SHARE_ROWS / dop));
  if (shares > work.shares / 2) return work;
  const folded = rivers.map(([id, parts]) => [id, fold(parts, shares)] as const);
  return { ...work, shares, rows: new Map([...work.rows, ...folded]) };
}

function fold(parts: readonly RiverRows[], count: number): RiverRows[] {
  const edge = (share: number) => Math.floor((share * parts.length) / count);
  return Array.from({ length: count }, (_, at) => unionOf(parts.slice(edge(at), edge(at + 1))));
}
