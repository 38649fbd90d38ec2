/** What the binder makes of a statement that changes or locks rows. See docs/writes.md. */
import type { Index, Table, View } from '../../catalog/catalog.ts';
import type { Expression } from '../../plan/expression.ts';
import type { LogicalQuery } from '../../plan/logical.ts';
import type { RowLockMode, WaitPolicy } from '../../storage/locks/modes.ts';
import type { SqlType } from '../../types/sql-type.ts';
import type { ResultColumn } from '../bound-statement.ts';

export type WriteCommand = 'INSERT' | 'UPDATE' | 'DELETE' | 'MERGE';

export interface BoundWrite {
  readonly kind: 'write';
  readonly command: WriteCommand | 'SELECT';
  /** What a read-only transaction refuses it as. Absent if all its tables are temporary. */
  readonly refusedAs: string | undefined;
  /** In the order in which they run. */
  readonly steps: readonly Step[];
  /** The step that gives the statement's count and its rows. */
  readonly main: Step;
  readonly columns: readonly ResultColumn[] | undefined;
}

/**
 * A query about one row, whose values are passed as parameters after the statement's own. Most are
 * never needed, so each is built on first use. It is the same object from then on.
 */
export type RowQuery = () => LogicalQuery;

/** The rows that a step leaves in memory. Later queries scan them under a negative OID. */
export interface HeldTable {
  readonly oid: number;
  readonly types: readonly SqlType[];
}

/** One query, and what is done with each of its rows. The values of such a row are its *fields*. */
interface StepParts {
  /** For plans only. */
  readonly name: string;
  readonly query: LogicalQuery;
  readonly result: HeldTable | undefined;
  /**
   * Runs in place of a query whose plan is parallel. Workers give rows in any order, and two
   * statements that lock the same rows in different orders would deadlock.
   */
  readonly inRowOrder?: RowQuery;
}

/** Only holds its query's rows. */
export interface ReadStep extends StepParts {
  readonly kind: 'read';
}

export interface WrittenTable {
  readonly table: Table;
  readonly alias: string;
  /** For WITH CHECK OPTION. Of a new row, `test` gives a boolean for each view. */
  readonly viewChecks?: { readonly views: readonly View[]; readonly test: RowQuery };
}

export interface Returning {
  /** Of a `ModifyStep`'s fields, and then the row that was stored or deleted. */
  readonly query: RowQuery;
  /**
   * Present if the list has a subquery, which is best run for all rows at once. Each row's inputs
   * are then held here with its number, and `query` reads them all.
   */
  readonly changes?: HeldTable;
}

/** Its fields are a whole row of the table. */
export interface InsertStep extends StepParts {
  readonly kind: 'insert';
  readonly target: WrittenTable;
  readonly onConflict: OnConflict | undefined;
  readonly returning: Returning | undefined;
}

export interface OnConflict {
  readonly arbiters: readonly Index[];
  /** Whether the statement names its arbiters, or takes any unique index. */
  readonly named: boolean;
  readonly update?: {
    readonly positions: readonly number[];
    /** Of the existing row and the proposed one: the new values, unless `condition` fails. */
    readonly values: RowQuery;
    readonly condition: Expression;
  };
}

/** The values for `positions` are the fields from `firstField` on. */
export interface Action {
  readonly kind: 'insert' | 'update' | 'delete' | 'nothing';
  readonly positions: readonly number[];
  readonly firstField: number;
}

/**
 * UPDATE, DELETE or MERGE. The first field identifies the table's row, and is NULL where MERGE
 * matched none. For MERGE the second is the index of the action to take, or NULL.
 */
export interface ModifyStep extends StepParts {
  readonly kind: 'modify';
  readonly command: Exclude<WriteCommand, 'INSERT'>;
  readonly target: WrittenTable;
  readonly actions: readonly Action[];
  /** Of the fields and a newer version of the row: the fields that it would have had, if any. */
  readonly recheck: RowQuery;
  readonly returning: Returning | undefined;
}

export interface LockedTable {
  readonly table: Table;
  readonly mode: RowLockMode;
  readonly policy: WaitPolicy;
}

/** SELECT ... FOR UPDATE. The fields identify a row of each table, and then give the result. */
export interface LockStep extends StepParts {
  readonly kind: 'lock';
  readonly result: HeldTable;
  readonly tables: readonly LockedTable[];
  /** As for a `ModifyStep`, with a version for each table. */
  readonly recheck: RowQuery;
  /** Gives LIMIT and OFFSET, which count only the rows that could be locked. */
  readonly bounds: RowQuery | undefined;
  /** Of a number: so many of the query's rows. Present if the identifiers tell all rows apart. */
  readonly firstRows: RowQuery | undefined;
}

export type Step = ReadStep | InsertStep | ModifyStep | LockStep;

/** A step, and the names of its result's columns if it has any. */
export interface BoundStep {
  readonly step: Step;
  readonly columns: readonly ResultColumn[] | undefined;
}
