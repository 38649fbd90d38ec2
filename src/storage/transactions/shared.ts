import type { LockManager } from '../locks/lock-manager.ts';
import type { SequenceStore } from '../sequences.ts';
import type { Upkeep } from '../upkeep.ts';
import type { Commits } from './commits.ts';
import type { Fuse } from './fuse.ts';
import type { ConflictGraph } from './serializable.ts';
import type { Slots } from './slots.ts';
import type { Stores } from './stores.ts';
import type { Timeline } from './timeline.ts';

/** What the transactions of one database have in common. */
export interface Shared {
  readonly timeline: Timeline;
  readonly fuse: Fuse;
  readonly slots: Slots;
  readonly locks: LockManager;
  readonly conflicts: ConflictGraph;
  readonly stores: Stores;
  readonly sequences: SequenceStore;
  readonly commits: Commits;
  readonly upkeep: Upkeep;
}
