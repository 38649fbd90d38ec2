/** What indexes ask of the pool. The jobs use the engine's sort, so they are in `workers/indexes/`. */
import type { Address } from '../../memory/heap.ts';
import type { BoundIndex } from '../../plan/bound-index.ts';
import type { Column } from '../../plan/expression.ts';
import type { Value } from '../../types/value.ts';
import type { GroupHandle } from '../groups/row-group.ts';
import type { TableSnapshot } from '../scan.ts';
import type { RowRange } from '../stamps.ts';
import type { KeyColumn, KeyRange } from './key-order.ts';
import type { IndexLimits } from './limits.ts';
import type { Run, RunGroup } from './run.ts';
import type { FreshGroup } from './sealing.ts';

export interface RunTask {
  /** The handle of an arena to work in. */
  readonly arena: Address;
  readonly columns: readonly KeyColumn[];
  readonly limits: IndexLimits;
}

export interface SortTask extends RunTask {
  readonly definition: Pick<BoundIndex, 'keys' | 'predicate'>;
  /** Gives these columns, and then the row identifier. */
  readonly snapshot: TableSnapshot;
  readonly scanned: readonly Column[];
  readonly firstMorsel: number;
  readonly endMorsel: number;
  /** When given, other rows are left out. */
  readonly ranges: readonly RowRange[] | undefined;
}

export interface SortResult {
  readonly groups: readonly FreshGroup[];
  /** Short of the task's end when the keys were too long for one job's memory. */
  readonly nextMorsel: number;
}

export interface MergeTask extends RunTask {
  readonly range: KeyRange;
  readonly inputs: readonly Run[];
  /** For some of the groups, a byte for each entry: 1 to leave it out. */
  readonly dead: ReadonlyMap<GroupHandle, Uint8Array>;
}

export interface SharedKeysTask extends Omit<RunTask, 'limits'> {
  readonly group: RunGroup;
  /** The other groups that may have one of its keys. */
  readonly others: readonly RunGroup[];
  /** When given, only these rows' keys are looked for. */
  readonly ranges: readonly RowRange[] | undefined;
  readonly nullsAreEqual: boolean;
}

export interface IndexJobs {
  sortIndexEntries(task: SortTask): SortResult;
  mergeIndexEntries(task: MergeTask): FreshGroup[];
  findSharedKeys(task: SharedKeysTask): Value[][];
}
