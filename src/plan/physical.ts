/**
 * The plan that the engine runs: plain data, with no run state.
 *
 * Exchanges cut the tree into blocks. A block's work comes in shares, and each share is one run of
 * the block's operators by one task. A block that reads a `partition` river has a share for each
 * partition; any other has as many shares as its DOP. Blocking operators are private to a share.
 */
import type { AggregateCall, Assignment, Column, Expression, SortKey } from './expression.ts';
import type {
  JoinType,
  Mark,
  ContenderParts,
  RepeatParts,
  SharedPlan,
  SourceColumn,
  TableReference,
} from './logical.ts';
import type { Flow, River } from './river.ts';
import type { Expansion, SetCall } from './set-calls.ts';
import type { WindowParts } from './window.ts';

export type { River } from './river.ts';

/** Rows are summed over all shares. Costs are the elapsed microseconds, inputs included. */
export interface Estimate {
  readonly rows: number;
  /** The bytes of a row. */
  readonly width?: number;
  readonly startupCost: number;
  readonly totalCost: number;
}

interface Operator {
  /** Unique in the finished query. */
  readonly id: number;
  /** The output: any of the columns that the operator has at hand, in any order. */
  readonly columns: readonly Column[];
  readonly estimate: Estimate;
}

/** A source divides its rows among the shares when `parallel`, or else gives each share all. */
interface Source extends Operator {
  readonly parallel: boolean;
}

/**
 * Drops scanned rows that can't match in a hash join above, by a look at its table. The scan lies
 * under the join's probe input. Unless both are in one block, the join's build is replicated.
 */
export interface JoinFilter {
  readonly join: number;
  /** One for each of the join's keys. */
  readonly columns: readonly Column[];
}

export interface TableScan extends Source {
  readonly kind: 'table-scan';
  readonly table: TableReference;
  readonly sources: readonly SourceColumn[];
  /** Applied in this order. */
  readonly predicates: readonly Expression[];
  readonly joinFilters: readonly JoinFilter[];
}

export interface IndexBound {
  readonly value: Expression;
  readonly inclusive: boolean;
}

/**
 * Gives the rows whose keys lie in a range, in the index's order or its reverse. Each share reads
 * all. The range's expressions have their keys' types, or a wider integer type, and no column but
 * outer ones. One that is NULL matches nothing, unless `nullsMatchAt` says otherwise.
 */
export interface IndexScan extends Operator {
  readonly kind: 'index-scan';
  readonly table: TableReference;
  readonly index: { readonly oid: number; readonly name: string };
  readonly sources: readonly SourceColumn[];
  /** For each of the leading keys, the values that it may equal, in any order and with repeats. */
  readonly prefix: readonly (readonly Expression[])[];
  /** The places in `prefix` where a NULL finds the keys that are NULL. */
  readonly nullsMatchAt: readonly number[];
  /** Bounds by value on the key after those, whatever its direction. Either one leaves NULLs out. */
  readonly low?: IndexBound;
  readonly high?: IndexBound;
  /** Leaves that key's NULLs out even without a bound. */
  readonly skipsNulls?: boolean;
  readonly backward: boolean;
  /** The predicates that the range stands for, to be shown and not evaluated. */
  readonly conditions: readonly Expression[];
  /** Applied to the rows found, in this order. */
  readonly predicates: readonly Expression[];
}

export interface ValuesScan extends Source {
  readonly kind: 'values-scan';
  /** In the order of `columns`. */
  readonly rows: readonly (readonly Expression[])[];
}

export interface TableFunctionScan extends Source, SetCall {
  readonly kind: 'function-scan';
  readonly ordinality?: Column;
}

/** Has its input's columns at hand as well as those of its calls, and keeps the order. */
export interface ExpandRows extends Operator, Expansion {
  readonly kind: 'expand';
  readonly input: PhysicalPlan;
}

export interface SharedRowsScan extends Source {
  readonly kind: 'shared-scan';
  readonly shared: number;
  readonly alias: string;
  readonly sources: readonly SourceColumn[];
}

export interface Selection extends Operator {
  readonly kind: 'filter';
  readonly input: PhysicalPlan;
  /** Applied in this order. */
  readonly predicates: readonly Expression[];
}

/** Has its input's columns at hand as well as those that it assigns. */
export interface Projection extends Operator {
  readonly kind: 'project';
  readonly input: PhysicalPlan;
  readonly assignments: readonly Assignment[];
}

/** The probe input is the left one. The `right` types give, or keep, rows of the build input. */
export type HashJoinType = JoinType | 'right' | 'right-semi' | 'right-anti';

/** Two expressions of one type. */
export interface JoinKey {
  readonly probe: Expression;
  readonly build: Expression;
  readonly nullsMatch: boolean;
}

/**
 * With no keys it is a nested loop. When `build` is a `replicate` exchange, all shares probe one
 * table; that is right for every join type, as long as the probe rows are divided among the shares.
 */
export interface HashJoin extends Operator {
  readonly kind: 'hash-join';
  readonly type: HashJoinType;
  readonly probe: PhysicalPlan;
  readonly build: PhysicalPlan;
  readonly keys: readonly JoinKey[];
  /** What a pair with equal keys must also satisfy to match. */
  readonly residual: readonly Expression[];
  /**
   * `key` stands for the test of `x IN (subquery)`, when that is the join's one key and there is no
   * residual. The mark is then worked out from the NULLs of the whole build input, which must not
   * be partitioned.
   */
  readonly mark?: { readonly column: Column; readonly test: Expression | 'key' };
}

/** Two columns that compare with each other, and the direction in which both inputs are sorted. */
export interface MergeKey {
  readonly left: Column;
  readonly right: Column;
  readonly descending: boolean;
}

/** Both inputs come in the order of the keys, wherever their NULLs stand. It keeps the left order. */
export interface MergeJoin extends Operator {
  readonly kind: 'merge-join';
  readonly type: 'inner' | 'left' | 'semi' | 'anti';
  readonly left: PhysicalPlan;
  readonly right: PhysicalPlan;
  readonly keys: readonly MergeKey[];
  /** What a pair with equal keys must also satisfy to match. */
  readonly residual: readonly Expression[];
}

/** Runs `right`, which holds no exchange and no parallel source, once for each row of `left`. */
export interface DependentJoin extends Operator {
  readonly kind: 'dependent-join';
  readonly type: Exclude<JoinType, 'full'>;
  readonly left: PhysicalPlan;
  readonly right: PhysicalPlan;
  readonly condition: Expression;
  readonly mark?: Mark;
}

/**
 * `complete` sees every row of its groups. `partial` gives each aggregate's state, of the type
 * `partialStateType`, and may give a group more than once. `final` merges those: each of its calls
 * has the state's column as its one operand, and no filter. Only `complete` takes DISTINCT calls.
 */
export type AggregatePhase = 'complete' | 'partial' | 'final';

export interface HashAggregate extends Operator {
  readonly kind: 'hash-aggregate';
  readonly phase: AggregatePhase;
  readonly input: PhysicalPlan;
  readonly keys: readonly Column[];
  /** So many of the first keys most likely determine the others. No result depends on it. */
  readonly leadingKeys?: number;
  /** Its input is sorted by these of its keys. It gives groups as they end, and keeps that order. */
  readonly sortedBy?: readonly Column[];
  readonly aggregates: readonly AggregateCall[];
}

/** Sorts its input by itself. A share must have all the rows of its partitions. */
export interface WindowRows extends Operator, WindowParts {
  readonly kind: 'window';
  readonly input: PhysicalPlan;
}

export interface ContenderRows extends Operator, ContenderParts {
  readonly kind: 'contenders';
  readonly input: PhysicalPlan;
}

/** Each share whose own input is empty gives the fillers. */
export interface RepeatRows extends Operator, RepeatParts {
  readonly kind: 'repeat';
  readonly input: PhysicalPlan;
}

export interface SortRows extends Operator {
  readonly kind: 'sort';
  readonly input: PhysicalPlan;
  readonly keys: readonly SortKey[];
  /** Only this many first rows are wanted. */
  readonly bound?: number;
}

export interface LimitRows extends Operator {
  readonly kind: 'limit';
  readonly input: PhysicalPlan;
  readonly count?: Expression;
  readonly offset?: Expression;
  readonly ties?: readonly Column[];
}

/** Keeps the first row that it sees of each key, and the order. */
export interface FirstOfGroup extends Operator {
  readonly kind: 'first-of-group';
  readonly input: PhysicalPlan;
  readonly keys: readonly Column[];
}

export interface Append extends Operator {
  readonly kind: 'append';
  readonly inputs: readonly PhysicalPlan[];
  /** For each input, its columns in the order of `columns`. */
  readonly inputColumns: readonly (readonly Column[])[];
}

/** Runs in one share. Its second input, the step, holds no exchange and no parallel source. */
export interface Recursion extends Operator {
  readonly kind: 'recursive-union';
  readonly recursion: number;
  readonly name: string;
  readonly distinct: boolean;
  /** All the columns of a row, which a work scan's positions count. */
  readonly working: readonly Column[];
  readonly inputs: readonly PhysicalPlan[];
  /** For each input, its columns in the order of `working`. */
  readonly inputColumns: readonly (readonly Column[])[];
}

export interface WorkRowsScan extends Operator {
  readonly kind: 'work-scan';
  readonly recursion: number;
  readonly name: string;
  readonly alias: string;
  readonly sources: readonly SourceColumn[];
}

/** A send and its receive. `input` is the top of a block, and has this operator's columns. */
export interface Exchange extends Operator {
  readonly kind: 'exchange';
  readonly input: PhysicalPlan;
  readonly river: River;
  /** When absent, a `gather` river waits, and any other has no buffer of its own. */
  readonly flow?: Flow;
  /** The degree of parallelism of the sending block. */
  readonly dop: number;
}

export type PhysicalPlan =
  | TableScan
  | IndexScan
  | ValuesScan
  | TableFunctionScan
  | ExpandRows
  | SharedRowsScan
  | Selection
  | Projection
  | HashJoin
  | MergeJoin
  | DependentJoin
  | HashAggregate
  | WindowRows
  | ContenderRows
  | RepeatRows
  | SortRows
  | LimitRows
  | FirstOfGroup
  | Append
  | Recursion
  | WorkRowsScan
  | Exchange;

export interface SharedBlock extends SharedPlan<PhysicalPlan> {
  readonly dop: number;
}

/** What the cost model expects of a whole plan on an idle server. Times are in microseconds. */
export interface Prediction {
  readonly firstRow: number;
  readonly lastRow: number;
  /** Summed over all threads. */
  readonly work: number;
  /** Those that it gives to workers. */
  readonly tasks: number;
}

export interface PhysicalQuery {
  /** The top block, which has one share. */
  readonly plan: PhysicalPlan;
  readonly output: readonly Column[];
  readonly shared: readonly SharedBlock[];
  /** Absent where the plan was not chosen by cost. */
  readonly prediction?: Prediction;
}
