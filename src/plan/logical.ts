import type { AggregateCall, Assignment, Column, Expression, SortKey } from './expression.ts';
import type { Expansion, SetCall } from './set-calls.ts';
import type { WindowParts } from './window.ts';

export interface TableReference {
  readonly oid: number;
  readonly schema: string;
  readonly name: string;
  readonly alias: string;
}

/** The rows that one step of a write leaves for the next are scanned under a negative OID. */
export function isHeldTable(oid: number): boolean {
  return oid < 0;
}

/** The position of a table's hidden bigint column that identifies each version of a row. */
export const ROW_ID_POSITION = -1;

/** A column of a table or of a shared plan, by its position there. */
export interface SourceColumn {
  readonly column: Column;
  readonly position: number;
  readonly notNull: boolean;
}

export interface Scan {
  readonly kind: 'scan';
  readonly table: TableReference;
  readonly sources: readonly SourceColumn[];
}

/** One empty row stands for a missing FROM, and no rows for a plan known to be empty. */
export interface Values {
  readonly kind: 'values';
  readonly columns: readonly Column[];
  readonly rows: readonly (readonly Expression[])[];
}

export interface FunctionScan extends SetCall {
  readonly kind: 'function-scan';
  readonly ordinality?: Column;
}

/** Gives each input row once for each row of the calls, in order. */
export interface Expand extends Expansion {
  readonly kind: 'expand';
  readonly input: LogicalPlan;
}

export interface Filter {
  readonly kind: 'filter';
  readonly input: LogicalPlan;
  readonly predicate: Expression;
}

/** Gives exactly its assignments' columns. */
export interface Project {
  readonly kind: 'project';
  readonly input: LogicalPlan;
  readonly assignments: readonly Assignment[];
}

/**
 * `semi` and `anti` give left rows that have a match, or none. `single` is a left join in which a
 * second match is an error. `mark` gives every left row and its mark. A right join is a left join
 * with its inputs swapped.
 */
export type JoinType = 'inner' | 'left' | 'full' | 'semi' | 'anti' | 'single' | 'mark';

/** The three-valued OR of `test` over the matching rows: false when there are none. */
export interface Mark {
  readonly column: Column;
  readonly test: Expression;
}

export interface Join {
  readonly kind: 'join';
  readonly type: JoinType;
  readonly left: LogicalPlan;
  readonly right: LogicalPlan;
  readonly condition: Expression;
  /** `right` refers to columns of `left`, and so runs for each left row. Never `full`. */
  readonly dependent: boolean;
  /** Present exactly when the type is `mark`. */
  readonly mark?: Mark;
}

/** Gives its keys and then its aggregates. With no keys there is always one row. */
export interface Aggregate {
  readonly kind: 'aggregate';
  readonly input: LogicalPlan;
  readonly keys: readonly Column[];
  readonly aggregates: readonly AggregateCall[];
}

/** Gives each input row, in no order, with the results of its calls. */
export interface Window extends WindowParts {
  readonly kind: 'window';
  readonly input: LogicalPlan;
}

export interface ContenderParts {
  readonly partition: readonly Column[];
  readonly key: SortKey;
  readonly places: number;
}

/**
 * Drops some of the rows that have `places` rows of their partition strictly before them in the
 * key's order. Which ones is left open, so what follows must discard all such rows.
 */
export interface Contenders extends ContenderParts {
  readonly kind: 'contenders';
  readonly input: LogicalPlan;
}

export interface RepeatParts {
  readonly added: readonly Column[];
  /** For each copy, what the added columns hold: columns of the input, or constants. */
  readonly copies: readonly (readonly Expression[])[];
  /** Rows of constants that stand in for an empty input, whose own columns are NULL in them. */
  readonly fillers: readonly (readonly Expression[])[];
}

/** Gives each input row once for each copy, so that one aggregation can group it in several ways. */
export interface Repeat extends RepeatParts {
  readonly kind: 'repeat';
  readonly input: LogicalPlan;
}

/** The order holds through the projections, filters and limits above it. */
export interface Sort {
  readonly kind: 'sort';
  readonly input: LogicalPlan;
  readonly keys: readonly SortKey[];
}

/** The bounds are bigints that use no column of the input. NULL means no bound. */
export interface Limit {
  readonly kind: 'limit';
  readonly input: LogicalPlan;
  readonly count?: Expression;
  readonly offset?: Expression;
  /** Further rows count too, as long as they equal the last one in these columns. */
  readonly ties?: readonly Column[];
}

/** The first row of each group of equal keys, in the order of the input. */
export interface DistinctOn {
  readonly kind: 'distinct-on';
  readonly input: LogicalPlan;
  readonly keys: readonly Column[];
}

export interface UnionAll {
  readonly kind: 'union-all';
  readonly columns: readonly Column[];
  readonly inputs: readonly LogicalPlan[];
  /** For each input, its columns in the order of `columns`, and of the same types. */
  readonly inputColumns: readonly (readonly Column[])[];
}

/**
 * The rows of the first input, and then those of the second, which runs again and again on the rows
 * that were given last, until it gives none. The rows come in that order.
 */
export interface RecursiveUnion extends Omit<UnionAll, 'kind'> {
  readonly kind: 'recursive-union';
  /** What its work scans know it by. */
  readonly recursion: number;
  readonly name: string;
  /** A row that was given before is dropped. */
  readonly distinct: boolean;
}

/** Reads the rows that the nearest such recursive union above it gave last. */
export interface WorkScan {
  readonly kind: 'work-scan';
  readonly recursion: number;
  readonly name: string;
  readonly alias: string;
  readonly sources: readonly SourceColumn[];
}

/** Reads the rows of one of the query's shared plans. */
export interface SharedScan {
  readonly kind: 'shared-scan';
  readonly shared: number;
  readonly alias: string;
  readonly sources: readonly SourceColumn[];
}

export type LogicalPlan =
  | Scan
  | Values
  | FunctionScan
  | Expand
  | Filter
  | Project
  | Join
  | Aggregate
  | Window
  | Contenders
  | Repeat
  | Sort
  | Limit
  | DistinctOn
  | UnionAll
  | RecursiveUnion
  | WorkScan
  | SharedScan;

/** A plan that runs once however often it is read, such as a CTE. It has no outer references. */
export interface SharedPlan<Plan> {
  readonly id: number;
  readonly name: string;
  readonly plan: Plan;
  /** What `SourceColumn.position` counts. */
  readonly columns: readonly Column[];
}

export interface LogicalQuery {
  readonly plan: LogicalPlan;
  /** The result's columns in order. One may stand more than once. */
  readonly output: readonly Column[];
  /** Each reads only those before it. */
  readonly shared: readonly SharedPlan<LogicalPlan>[];
  /** Where a `ColumnFactory` goes on from. */
  readonly nextColumnId: number;
}
