/** Which segments are worth rewriting as one row group. */
import type { Table } from '../../catalog/catalog.ts';
import { type GroupLimits, groupLimits, isSmallLoad } from '../load-limits.ts';
import { areSameColumns, type StoredColumn, withoutDropped, withoutRowId } from './columns.ts';
import type { Segment } from './segment.ts';

/** The server's own upkeep, VACUUM, and VACUUM FULL. */
export type Effort = 'routine' | 'vacuum' | 'full';

/** A segment is compacted when more than this share of its rows is dead. */
const TOLERATED_DEAD: Readonly<Record<Effort, number>> = {
  routine: 1 / 4,
  vacuum: 1 / 16,
  full: 0,
};

/** One job pins and copies at most this many. */
const MOST_SEGMENTS = 64;

export interface RewritePlan {
  readonly segments: readonly Segment[];
  readonly columns: readonly StoredColumn[];
}

export function survivorCount({ rowCount, versions }: Segment): number {
  return rowCount - versions.deadCount;
}

export function hasTooManyDead({ rowCount, versions }: Segment, effort: Effort): boolean {
  return versions.deadCount > rowCount * TOLERATED_DEAD[effort];
}

/** The first stretch of closed segments that is due. Each has a row that is not dead. */
export function planRewrite(
  segments: readonly Segment[],
  table: Table | undefined,
  effort: Effort,
  limitBytes: number,
): RewritePlan | undefined {
  const keptColumns = keptColumnsOf(table);
  for (let start = 0; start < segments.length; start++) {
    const first = segments[start];
    const columns = keptColumns(first);
    const limits = groupLimits(columns.length, limitBytes);
    const joins = (next: Segment) =>
      !next.versions.isRecentLoad && areSameColumns(keptColumns(next), columns);
    const stretch = longestStretch(segments, start, limits, joins);
    if (stretch.length === 0) continue;
    const hasDropped = columns.length < withoutRowId(first.columns).length;
    const isDue = first.kind === 'tail' || hasTooManyDead(first, effort);
    if (effort === 'full' && (hasDropped || stretch.length > 1))
      return { segments: stretch, columns };
    const merged = balancedStart(stretch);
    if (isDue || merged.length > 1) return { segments: merged, columns };
  }
  return undefined;
}

/** Most segments share their list of columns, so each list is worked out once. */
function keptColumnsOf(table: Table | undefined): (segment: Segment) => readonly StoredColumn[] {
  const known = new Map<readonly StoredColumn[], readonly StoredColumn[]>();
  return ({ columns }) => {
    if (!known.has(columns)) known.set(columns, withoutDropped(columns, table));
    return known.get(columns) ?? columns;
  };
}

function survivorBytes(segment: Segment): number {
  return (segment.payloadBytes * survivorCount(segment)) / segment.rowCount;
}

/** As many as fit one group. The first may be larger by itself. */
function longestStretch(
  segments: readonly Segment[],
  start: number,
  limits: GroupLimits,
  joins: (segment: Segment) => boolean,
): Segment[] {
  const stretch: Segment[] = [];
  let [rows, bytes] = [0, 0];
  for (const segment of segments.slice(start, start + MOST_SEGMENTS)) {
    rows += survivorCount(segment);
    bytes += survivorBytes(segment);
    const fits = stretch.length === 0 || (rows <= limits.rows && bytes <= limits.bytes);
    if (!fits || !joins(segment)) break;
    stretch.push(segment);
  }
  return stretch;
}

/**
 * The longest start of the stretch that is tiny, or in which no segment outweighs the others. A
 * merge then at least doubles each row's group, so a row is rewritten only a few times.
 */
function balancedStart(stretch: readonly Segment[]): Segment[] {
  let [length, rows, bytes, largest] = [1, 0, 0, 0];
  stretch.forEach((segment, at) => {
    rows += survivorCount(segment);
    bytes += survivorBytes(segment);
    largest = Math.max(largest, survivorCount(segment));
    if (2 * largest <= rows || isSmallLoad(rows, bytes)) length = at + 1;
  });
  return stretch.slice(0, length);
}
