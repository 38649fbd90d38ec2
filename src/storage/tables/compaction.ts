/**
 * Puts rewritten rows in the place of their segments, while transactions go on changing them.
 *
 * 1. Rows are left out by the dead mask alone, and nobody freezes the segments meanwhile.
 * 2. Stamps are carried over in the same turn as the exchange, so none is missed.
 * 3. If anything fails, the table is as it was.
 */
import { Ledger } from '../ledger.ts';
import { withoutRowId } from './columns.ts';
import type { TableHost } from './host.ts';
import { type RewritePlan, survivorCount } from './rewrite-policy.ts';
import { gatherSurvivors } from './rewrite.ts';
import type { SegmentList } from './segment-list.ts';
import { GroupSegment, type Segment, Tail } from './segment.ts';

/** Seals, compacts or merges closed segments, on the pool. */
export async function rewrite(
  host: TableHost,
  list: SegmentList,
  plan: RewritePlan,
): Promise<void> {
  const { segments, columns } = plan;
  const rewritten = await host.runJob('rewriteSegments', {
    arena: host.blocks.arena.handle,
    segments: segments.map((segment) => segment.view()),
    columns,
    capacity: segments.reduce((total, segment) => total + survivorCount(segment), 0),
  });
  const replacement = new GroupSegment(list.leases, host.groups.adopt(rewritten.group), rewritten);
  try {
    // Until its file is written, it could not be evicted as the old groups can.
    await host.groups.spill(replacement.group);
  } catch (error) {
    replacement.release();
    throw error;
  }
  exchange(list, segments, replacement);
}

/** Replaces the open tail, at once, with one that lacks its dead rows. */
export function prune(host: TableHost, list: SegmentList, tail: Tail): void {
  const survivors = survivorCount(tail);
  if (survivors === 0) return list.replace([tail]);
  const columns = withoutRowId(tail.columns);
  const task = { arena: host.blocks.arena.handle, segments: [tail.view()], columns };
  const ledger = new Ledger(host.blocks);
  let replacement: Tail;
  try {
    const buffer = gatherSurvivors({ ...task, capacity: survivors }, ledger);
    replacement = new Tail(list.leases, tail.first, tail.end, columns, buffer);
  } catch (error) {
    ledger.undo();
    throw error;
  }
  exchange(list, [tail], replacement);
}

function exchange(list: SegmentList, old: readonly Segment[], replacement: Segment): void {
  try {
    let target = 0;
    for (const segment of old) {
      carryStamps(segment, replacement, target);
      target += survivorCount(segment);
    }
    if (replacement.kind === 'group' && replacement.versions.hasStamps)
      replacement.pinIdentifiers();
  } catch (error) {
    replacement.release();
    throw error;
  }
  list.replace(old, replacement);
}

function carryStamps({ versions, rowCount }: Segment, replacement: Segment, target: number): void {
  if (!versions.hasStamps) return;
  for (let offset = 0; offset < rowCount; offset++) {
    if (!versions.isKnownDead(offset)) replacement.versions.copy(target++, versions, offset);
  }
}
