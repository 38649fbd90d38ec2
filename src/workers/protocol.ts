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
import type { RowLayout } from './rows/row-layout.ts';
import type { RowSet } from './rows/row-set.ts';

/** What a block does with its rows. */
export type Send =
  /** Delivers them as it goes. */
  | { readonly kind: 'stream' }
  /** Keeps each share's rows apart, and in order. */
  | { readonly kind: 'runs' }
  | { readonly kind: 'partition'; readonly keys: readonly Expression[]; readonly count: number }
  | { readonly kind: 'join-table'; readonly shape: JoinShape };

/** Rows that a task hands over, by reference. */
export interface Delivery {
  /** One for each partition or run; otherwise just one. */
  readonly parts: readonly RowSet[];
  /** Holds the rows. The receiver disposes of it. */
  readonly region: Address;
  readonly keyRange?: KeyRange;
}

export interface SharedRows {
  readonly rows: RowSet;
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
  readonly rows: ReadonlyMap<number, readonly RowSet[]>;
  /** By the shared plan's identifier. */
  readonly sharedRows: ReadonlyMap<number, SharedRows>;
  /** By the join's identifier. */
  readonly joinTables: ReadonlyMap<number, JoinTable>;
}

/** What a streaming river has for its receiver. */
export interface Arrival {
  readonly exchange: number;
  readonly deliveries: readonly Delivery[];
  readonly last: boolean;
}

/** Runs a task for one time slice. The first step of a task carries its work. */
export interface Step {
  readonly task: number;
  readonly start?: { readonly work: BlockWork; readonly send: Send };
  readonly arrival?: Arrival;
  readonly milliseconds: number;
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
      /** The exchange whose rows it needs before it can go on. */
      readonly awaits?: number;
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
