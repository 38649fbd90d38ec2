/** The memory that a plan's operators are expected to hold, over all their shares. */
import type { Estimate, PhysicalPlan } from '../plan/physical.ts';
import { BATCH_SIZE } from '../vectors/batch.ts';

// The bytes that each structure keeps for a row, beside its columns.
const STORED_ROW = 8;
const TABLE_ENTRY = 24;
const SORT_ENTRIES = 40;

function bytesOf({ rows, width = 0 }: Estimate, overhead: number, mostRows = Infinity): number {
  return Math.min(rows, mostRows) * (width + overhead);
}

export function storedBytes({ estimate }: PhysicalPlan): number {
  return bytesOf(estimate, STORED_ROW);
}

export function tableBytes({ estimate }: PhysicalPlan): number {
  return bytesOf(estimate, TABLE_ENTRY);
}

/** What the operator keeps to itself, and frees when its share ends. */
export function privateBytes(plan: PhysicalPlan): number {
  switch (plan.kind) {
    case 'hash-aggregate':
    case 'first-of-group':
      return tableBytes(plan);
    case 'hash-join':
      return tableBytes(plan.build);
    case 'sort':
      return bytesOf(plan.input.estimate, SORT_ENTRIES, 2 * (plan.bound ?? Infinity) + BATCH_SIZE);
    case 'window':
      return bytesOf(plan.estimate, SORT_ENTRIES);
    default:
      return 0;
  }
}
