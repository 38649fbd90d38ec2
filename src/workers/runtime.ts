import type { CallContext } from '../functions/declaration.ts';
import type { Workspace } from '../memory/workspace.ts';
import type { CallJournal } from '../plan/call-journal.ts';
import type { Column } from '../plan/expression.ts';
import type { PhysicalPlan } from '../plan/physical.ts';
import type { Value } from '../types/value.ts';
import type { JoinTable } from './join/table.ts';
import type { BlockWork } from './protocol.ts';
import type { Inbox } from './rivers/inbox.ts';
import type { Stream } from './stream.ts';

/** What expressions need. */
export interface ExpressionRuntime {
  readonly workspace: Workspace;
  readonly context: CallContext;
  readonly parameters: readonly Value[];
  readonly kernels: boolean;
  readonly journal?: CallJournal;
  /** The value that a dependent join above has bound to the column. */
  readonly outerValue: (column: Column) => Value;
}

export function noOuterValue({ name, id }: Column): never {
  throw new Error(`nothing binds the column ${name} (${id})`);
}

/** One run of a tree of operators: a share of a block, or a subplan for one outer row. */
export interface Runtime extends ExpressionRuntime {
  readonly work: BlockWork;
  readonly share: number;
  readonly inbox: Inbox;
  /** The tables that this run has built for itself, by the join's identifier. */
  readonly privateTables: Map<number, JoinTable>;
  /** For each recursion above, the rows that its work scans read. */
  readonly workRows?: ReadonlyMap<number, () => Stream>;
  /** Starts an operator. Nothing happens until its first batch is asked for. */
  readonly open: (plan: PhysicalPlan, runtime: Runtime) => Stream;
  /** Profiles an operator whose parent does the work of so many of its runs itself. */
  readonly measure: (plan: PhysicalPlan, loops: number, output: Stream) => Stream;
}
