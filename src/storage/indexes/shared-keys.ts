/** The search for keys that several entries have, which is how a load's unique keys are checked. */
import type { Value } from '../../types/value.ts';
import type { RowRange } from '../stamps.ts';
import type { SharedKeysTask } from './jobs.ts';
import { after, before, KeyOrder } from './key-order.ts';
import { type PageReader, withPage } from './page-reader.ts';
import { rangesMeet } from './row-ranges.ts';
import { pagesOverlapping, type Run, type RunGroup } from './run.ts';
import { partitionPoint, pointNearLow } from './search.ts';

/** A task for each group that may have one of the rows. */
export function* sharedKeysTasks(
  runs: readonly Run[],
  order: KeyOrder,
  nullsAreEqual: boolean,
  ranges: readonly RowRange[] | undefined,
): Generator<SharedKeysTask> {
  for (const group of runs.flat()) {
    if (ranges && !rangesMeet(ranges, group.leastRow, group.greatestRow)) continue;
    const span = { start: before(group.first.key), end: after(group.last.key) };
    const near = runs.flatMap((run) => pagesOverlapping(run, span, order));
    const others = near.filter((other) => other !== group);
    yield { columns: order.columns, group, others, ranges, nullsAreEqual };
  }
}

interface Candidate {
  readonly key: Value[];
  isShared: boolean;
}

export function findSharedKeys(task: SharedKeysTask): Value[][] {
  const order = new KeyOrder(task.columns);
  const candidates = withPage(task.group, order, (reader) => distinctKeys(reader, task));
  for (const other of task.others) markFound(candidates, other, order);
  return candidates.filter(({ isShared }) => isShared).map(({ key }) => key);
}

function distinctKeys(reader: PageReader, task: SharedKeysTask): Candidate[] {
  const { group, ranges, nullsAreEqual } = task;
  const candidates: Candidate[] = [];
  for (let start = 0, end = 0; start < group.count; start = end) {
    const key = reader.keyAt(start);
    let isWanted = !ranges;
    do {
      if (ranges) isWanted ||= rangesMeet(ranges, reader.rowAt(end));
    } while (++end < group.count && reader.compareKeyAt(end, key) === 0);
    if (isWanted && (nullsAreEqual || !key.includes(null))) {
      candidates.push({ key, isShared: end - start > 1 });
    }
  }
  return candidates;
}

/** Both are in order, so each search goes on from where the last one ended. */
function markFound(candidates: readonly Candidate[], other: RunGroup, order: KeyOrder): void {
  const side = (at: number, fence: readonly Value[]) =>
    order.compareKeys(candidates[at].key, fence);
  const low = partitionPoint(0, candidates.length, (at) => side(at, other.first.key) < 0);
  const high = partitionPoint(low, candidates.length, (at) => side(at, other.last.key) <= 0);
  withPage(other, order, (reader) => {
    let place = 0;
    for (const candidate of candidates.slice(low, high)) {
      const { key } = candidate;
      place = pointNearLow(place, other.count, (at) => reader.compareKeyAt(at, key) < 0);
      candidate.isShared ||= reader.compareKeyAt(place, key) === 0;
    }
  });
}
