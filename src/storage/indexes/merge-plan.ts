/** Which runs to merge, and how to cut a merge into jobs, by the fences alone. */
import { after, before, type KeyOrder, type KeyRange } from './key-order.ts';
import type { IndexLimits } from './limits.ts';
import { entryCount, pagesOverlapping, type Run, type RunGroup } from './run.ts';

/**
 * Of adjacent runs, oldest first, those that are due to become one. Once none is, each run is
 * larger than all the later ones together. So there are at most log2(n) runs, and an entry is
 * rewritten about as many times.
 */
export function runsDue(runs: readonly Run[], most: number): readonly Run[] {
  let due = runs.length;
  let later = 0;
  for (let at = runs.length - 1; at >= 0; at--) {
    const count = entryCount(runs[at]);
    if (count <= later) due = at;
    later += count;
  }
  return runs.slice(due).slice(-most);
}

export type MergeStep =
  | { readonly kind: 'keep'; readonly group: RunGroup }
  /** The entries of these groups that lie in the range. There is a list for each run. */
  | { readonly kind: 'rewrite'; readonly range: KeyRange; readonly inputs: readonly Run[] };

/**
 * The steps give the merged run's groups in order. A group that overlaps no other is kept as it is,
 * unless it is `stale`, or is small and has a neighbour to join.
 */
export function planMerge(
  runs: readonly Run[],
  stale: ReadonlySet<RunGroup>,
  order: KeyOrder,
  limits: IndexLimits,
): MergeStep[] {
  const groups = runs.flat().sort((left, right) => order.compare(left.first, right.first));
  const steps: MergeStep[] = [];
  let stretch: RunGroup[] = [];
  const closeStretch = (next?: RunGroup) => {
    const isSettled = stretch.length === 1 && !stale.has(stretch[0]);
    if (isSettled) steps.push({ kind: 'keep', group: stretch[0] });
    else steps.push(...rewrites(stretch, next, runs, order, limits));
    stretch = [];
  };
  let reach = before([]);
  groups.forEach((group, at) => {
    const next = groups.at(at + 1);
    const isAlone =
      order.compare(group.first, reach) > 0 && (!next || order.compare(group.last, next.first) < 0);
    if (order.compare(group.last, reach) > 0) reach = group.last;
    if (!isAlone || stale.has(group) || isSmall(group, limits)) return void stretch.push(group);
    closeStretch(group);
    steps.push({ kind: 'keep', group });
  });
  closeStretch();
  return steps;
}

export function isSmall({ count, bytes }: RunGroup, limits: IndexLimits): boolean {
  return count < limits.groupEntries / 2 && bytes < limits.groupBytes / 2;
}

/** A piece has so many groups that begin in it, and at most one more from each run. */
function rewrites(
  stretch: readonly RunGroup[],
  next: RunGroup | undefined,
  runs: readonly Run[],
  order: KeyOrder,
  { pieceGroups }: IndexLimits,
): MergeStep[] {
  const steps: MergeStep[] = [];
  for (let at = 0; at < stretch.length; at += pieceGroups) {
    const end = (stretch.at(at + pieceGroups) ?? next)?.first ?? after([]);
    const range = { start: stretch[at].first, end };
    const inputs = runs.map((run) => pagesOverlapping(run, range, order));
    steps.push({ kind: 'rewrite', range, inputs });
  }
  return steps;
}
