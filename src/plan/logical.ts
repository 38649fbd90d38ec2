import type { FunctionId } from '../functions/declaration.ts';
import type { AggregateCall, Assignment, Column, Expression, SortKey } from './expression.ts';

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

export interface FunctionScan {
  readonly kind: 'function-scan';
  readonly function: FunctionId;
  readonly operands: readonly Expression[];
  readonly column: Column;
  readonly ordinality?: Column;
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
  | Filter
  | Project
  | Join
  | Aggregate
  | Sort
  | Limit
  | DistinctOn
  | UnionAll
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
