/** What the main thread and the tasks say to each other. What goes to a worker is plain data. */
import type { ErrorReport } from '../errors/sql-error.ts';
import type { CallContext } from '../functions/declaration.ts';
import type { Address } from '../memory/heap.ts';
import type { Expression } from '../plan/expression.ts';
import type { PhysicalPlan } from '../plan/physical.ts';
import type { OperatorProfile } from '../plan/profile.ts';
import type { IndexSnapshot } from '../storage/indexes/index-scan.ts';
import type { TableSnapshot } from '../storage/scan.ts';
import type { Value } from '../types/value.ts';
import type { JobInput, JobName, JobOutput } from './jobs.ts';
import type { JoinShape } from './join/shape.ts';
import type { JoinTable, KeyRange } from './join/table.ts';
import type { RiverRows, SpillFile } from './rivers/spill.ts';
import type { RowLayout } from './rows/row-layout.ts';

/** What a block does with its rows. */
export type Send = SendRows | { readonly kind: 'join-table'; readonly shape: JoinShape };

export interface SendRows {
  readonly kind: 'rows';
  /** It hands rows over at the end of every step, for a receiver that runs meanwhile. */
  readonly streams: boolean;
  /** Each share's rows stay apart, and in order. */
  readonly keepsShares: boolean;
  /** The partitions that it divides rows among: in turn, or by the keys if there are any. */
  readonly parts: number;
  readonly keys: readonly Expression[];
  readonly isUserDefined?: boolean;
}

export interface Load {
  /** The share that it comes from, where the river keeps them apart. Otherwise 0. */
  readonly source: number;
  /** One for each partition, or none. */
  readonly parts: readonly RiverRows[];
  /** Its share has no more. */
  readonly isLast: boolean;
}

/** Rows that a task hands over, by reference. */
export interface Delivery {
  readonly loads: readonly Load[];
  /** Holds the rows, and now belongs to the river. The null address when they are on the disk. */
  readonly region: Address;
  readonly keyRange?: KeyRange;
}

export interface SharedRows {
  readonly rows: RiverRows;
  readonly layout: RowLayout;
  /** For each of the shared plan's columns, the field that holds it. */
  readonly fields: readonly number[];
}

/** All that a task needs to run shares of a block. */
export interface BlockWork {
  /** Cut off below its exchanges. */
  readonly plan: PhysicalPlan;
  readonly shares: number;
  readonly arena: Address;
  /** The query's counters: see `counters.ts`. */
  readonly counters: Address;
  readonly context: CallContext;
  readonly parameters: readonly Value[];
  readonly kernels: boolean;
  readonly profile: boolean;
  /** For a block that calls a function that waits: it fires when the query ends. */
  readonly ended?: AbortSignal;
  /** By the scan's identifier. */
  readonly snapshots: ReadonlyMap<number, TableSnapshot>;
  readonly indexSnapshots: ReadonlyMap<number, IndexSnapshot>;
  /** The partitions or runs of each finished river, by its exchange's identifier. */
  readonly rows: ReadonlyMap<number, readonly RiverRows[]>;
  /** By the shared plan's identifier. */
  readonly sharedRows: ReadonlyMap<number, SharedRows>;
  /** By the join's identifier. */
  readonly joinTables: ReadonlyMap<number, JoinTable>;
}

/** One stream of a streaming river, in the partition of the task that reads it. */
export interface Demand {
  readonly exchange: number;
  readonly source: number;
}

/** One receiver's part of a delivery. It releases the region when it has read the rows. */
export interface Parcel {
  readonly rows: RiverRows;
  readonly region: Address;
}

/** The answer to a demand. */
export interface Arrival extends Demand {
  /** How many the river has. */
  readonly sources: number;
  readonly parcels: readonly Parcel[];
  readonly isLast: boolean;
}

export interface TaskStart {
  readonly work: BlockWork;
  readonly send: Send;
  readonly deliveryBytes: number;
  /** Its only share. Otherwise it takes them as they come. */
  readonly share?: number;
}

/** Runs a task for one time slice. */
export interface Step {
  readonly task: number;
  /** With its first step. */
  readonly start?: TaskStart;
  readonly arrival?: Arrival;
  /** Where the rows that it delivers must go. */
  readonly spill?: SpillFile;
}

export interface Slice {
  readonly milliseconds: number;
  /** A word that is set when the thread is wanted for something more urgent. */
  readonly recall?: Address;
}

export type StepResult =
  | {
      readonly status: 'finished';
      readonly delivery?: Delivery;
      readonly profile: ReadonlyMap<number, OperatorProfile>;
    }
  | {
      readonly status: 'suspended';
      readonly delivery?: Delivery;
      readonly isRecalled: boolean;
      /** So far, if the query is profiled: the task may never be resumed. */
      readonly profile?: ReadonlyMap<number, OperatorProfile>;
      /** The exchanges of which it will read no more. */
      readonly left?: readonly number[];
      /** The rows that it needs before it can go on. */
      readonly awaits?: Demand;
      /** Likewise, the function that is waiting. Only on the main thread. */
      readonly call?: Promise<void>;
    }
  | { readonly status: 'failed'; readonly error: ErrorReport };

export interface JobRequest<Name extends JobName> {
  readonly name: Name;
  readonly input: JobInput<Name>;
}

export type JobResult<Name extends JobName> =
  { readonly output: JobOutput<Name> } | { readonly error: ErrorReport };
