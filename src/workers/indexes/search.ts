import type { IndexScan } from '../../plan/physical.ts';
import { type KeyConditions, rangesOf } from '../../storage/indexes/conditions.ts';
import { RangeReader } from '../../storage/indexes/cursor.ts';
import { keyOrderOf } from '../../storage/indexes/key-order.ts';
import type { IndexEntries } from '../../storage/indexes/run.ts';
import type { RowId } from '../../storage/stamps.ts';

/** Lists start short, since a LIMIT or an EXISTS above may want only the first few rows. */
const FIRST_LENGTH = 16;
const GROWTH = 4;
/** A list must take no longer to find and fetch than a batch takes to scan. */
const GREATEST_LENGTH = 1024;
const RANGES_PER_LIST = 256;

/** Versions, which may not be visible. There may be none. */
export interface Found {
  readonly rows: RowId[];
  /** For each row, the number of the search that found it. */
  readonly searches: number[];
}

/** The results of one search after another, each in the scan's order. */
export function* searchIndex(
  { backward }: IndexScan,
  { columns, runs }: IndexEntries,
  searches: Iterable<KeyConditions>,
): Generator<Found> {
  const order = keyOrderOf(columns);
  let found: Found = { rows: [], searches: [] };
  let [length, search, rangesRead] = [FIRST_LENGTH, 0, 0];
  for (const conditions of searches) {
    for (const range of rangesOf(conditions, order, backward)) {
      const reader = new RangeReader(runs, range, order, backward);
      for (let hasMore = true; hasMore;) {
        hasMore = reader.fill(found.rows, length);
        while (found.searches.length < found.rows.length) found.searches.push(search);
        if (found.rows.length < length && ++rangesRead % RANGES_PER_LIST !== 0) continue;
        yield found;
        found = { rows: [], searches: [] };
        length = Math.min(length * GROWTH, GREATEST_LENGTH);
      }
    }
    search++;
  }
  if (found.rows.length > 0) yield found;
}
