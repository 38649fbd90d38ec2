import type { Step } from '../../binder/changes/bound-write.ts';
import type { MemoryBudget } from '../../memory/arena.ts';
import type { Value } from '../../types/value.ts';
import type { Batch } from '../../vectors/batch.ts';
import type { WriteHost } from '../rows/write-host.ts';
import type { HeldTables } from './held-tables.ts';

/** A batch is valid until the next call; undefined is the end. */
export interface BatchSource {
  next(): Promise<Batch | undefined>;
  close(): Promise<void>;
}

export type QueryChoice = Pick<Step, 'query' | 'inRowOrder'>;

/** What a statement that changes or locks rows needs of the session. */
export interface StatementHost extends WriteHost {
  readonly budget: MemoryBudget;
  /** For EXPLAIN ANALYZE: even a step that is just a list of values goes through the engine. */
  readonly plansEveryStep: boolean;
  /** Plans and starts a query in the statement's snapshot, which has none of its own changes. */
  startQuery(choice: QueryChoice, parameters: readonly Value[], held: HeldTables): BatchSource;
}
