/** A run is a list of pages in order. Each page's fences say where it lies without its being read. */
import { BIGINT, type SqlType } from '../../types/sql-type.ts';
import type { GroupHandle } from '../groups/row-group.ts';
import type { RowId } from '../stamps.ts';
import type { Edge, Entry, KeyColumn, KeyOrder, KeyRange } from './key-order.ts';
import { partitionPoint } from './search.ts';

interface Fences {
  readonly first: Entry;
  readonly last: Entry;
  /** Never zero. */
  readonly count: number;
}

/** A page of the tail. */
export interface Leaf extends Fences {
  readonly entries: readonly Entry[];
}

/** A page that is a row group: a column for each key, and then one of row identifiers. */
export interface RunGroup extends Fences {
  readonly handle: GroupHandle;
  /** Of what its keys point to, such as text. */
  readonly bytes: number;
  readonly leastRow: RowId;
  readonly greatestRow: RowId;
}

export type Page = Leaf | RunGroup;
export type Run = readonly RunGroup[];

/** All of an index at one moment. Plain data. No entry is in two runs. */
export interface IndexEntries {
  readonly columns: readonly KeyColumn[];
  readonly runs: readonly (readonly Page[])[];
}

export function entryTypes(columns: readonly KeyColumn[]): SqlType[] {
  return [...columns.map(({ type }) => type), BIGINT];
}

export function entryCount(pages: readonly Page[]): number {
  return pages.reduce((total, { count }) => total + count, 0);
}

/** The first page with an entry at or after the edge, or else the number of pages. */
export function firstPageReaching(pages: readonly Page[], edge: Edge, order: KeyOrder): number {
  return partitionPoint(0, pages.length, (at) => order.compare(pages[at].last, edge) < 0);
}

export function pagesOverlapping<Kind extends Page>(
  pages: readonly Kind[],
  { start, end }: KeyRange,
  order: KeyOrder,
): Kind[] {
  const low = firstPageReaching(pages, start, order);
  const high = partitionPoint(low, pages.length, (at) => order.compare(pages[at].first, end) < 0);
  return pages.slice(low, high);
}
