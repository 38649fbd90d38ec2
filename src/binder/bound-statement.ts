import { type Catalog, type Index, type StoredSql, type Table } from '../catalog/catalog.ts';
import type { CopyOptions } from '../copy/options.ts';
import type { ErrorReport } from '../errors/sql-error.ts';
import type { CallContext } from '../functions/declaration.ts';
import type { Expression } from '../plan/expression.ts';
import type { LogicalQuery } from '../plan/logical.ts';
import type { RelationLock } from '../storage/locks/modes.ts';
import type { SqlType } from '../types/sql-type.ts';
import type { DefinitionWork } from './definitions/work.ts';
import type { BoundWrite } from './changes/bound-write.ts';
import type { BoundCall } from './routines/procedure-call.ts';
import type { Variables } from './routines/variables.ts';
import type { Recording } from './stored-sql.ts';

export interface BindingEnvironment {
  readonly catalog: Catalog;
  /** Schema names, with `$user` already replaced. */
  readonly searchPath: readonly string[];
  readonly context: CallContext;
  /** Declared OIDs; 0 or a missing one is inferred. When absent, `$1` is an error. */
  readonly parameterTypes?: readonly number[];
  /** Receives the statement's locks as they are met, so that they are known if binding fails. */
  readonly locks?: RelationLock[];
  /** For a statement within a routine. */
  readonly variables?: Variables;
  /** For a statement of a routine's unquoted body: where it is being stored, or how it was. */
  readonly recording?: Recording;
  readonly stored?: StoredSql;
}

export interface ResultColumn {
  readonly name: string;
  readonly type: SqlType;
  /** Both are 0 unless the column is plainly a relation's. Columns count from 1. */
  readonly tableOid: number;
  readonly columnNumber: number;
}

export interface BoundQuery {
  readonly kind: 'query';
  readonly query: LogicalQuery;
  readonly columns: readonly ResultColumn[];
}

/** Go from `base` to `catalog`, then insert. The command tag is `SELECT` and the number of rows. */
export interface BoundCreateTableAs {
  readonly kind: 'create-table-as';
  readonly base: Catalog;
  readonly catalog: Catalog;
  readonly table: Table;
  readonly source: BoundQuery | BoundWrite;
}

/** Do `emptying`, load the rows of `source` into `table`, and then build `indexes`. */
export interface BoundRefresh {
  readonly kind: 'refresh';
  /** New storage, or for CONCURRENTLY a DELETE, past which others can go on reading. */
  readonly emptying: BoundDefinition | BoundWrite;
  readonly table: Table;
  readonly source: BoundQuery | BoundWrite;
  readonly indexes: readonly Index[];
}

export interface BoundDefinition {
  readonly kind: 'definition';
  /** The catalog that it was bound against, and what it makes of that. The same if nothing changes. */
  readonly base: Catalog;
  readonly catalog: Catalog;
  readonly work: DefinitionWork;
  readonly tag: string;
  readonly notices: readonly ErrorReport[];
}

export interface BoundCopyFrom {
  readonly kind: 'copy-from';
  readonly table: Table;
  /** For each field of the data, the position of its column in the table. */
  readonly positions: readonly number[];
  /** For the other columns that have a default: an expression of the column's type. */
  readonly defaults: readonly { readonly position: number; readonly expression: Expression }[];
  /** Which rows are loaded. A column's ID is its position. */
  readonly condition?: Expression;
  readonly options: CopyOptions;
}

export interface BoundCopyTo {
  readonly kind: 'copy-to';
  readonly source: BoundQuery | BoundWrite;
  readonly columns: readonly ResultColumn[];
  readonly options: CopyOptions;
}

export interface CursorOptions {
  readonly binary: boolean;
  readonly hold: boolean;
  /** Absent when it says neither SCROLL nor NO SCROLL. */
  readonly scroll?: boolean;
}

/** The tables whose rows WHERE CURRENT OF can find, by their OIDs. */
export interface TrackedRows {
  readonly tables: readonly number[];
  readonly areLocked: boolean;
}

export interface BoundCursor {
  readonly kind: 'cursor';
  readonly name: string;
  readonly options: CursorOptions;
  /** After `columns`, it gives a row's identifier for each tracked table. */
  readonly source: BoundQuery | BoundWrite;
  readonly columns: readonly ResultColumn[];
  readonly tracked?: TrackedRows;
}

export interface ExplainOptions {
  readonly analyze: boolean;
  readonly format: 'text' | 'json' | 'html';
  /** Shows the plan after each stage of planning. */
  readonly phases: boolean;
  /** Plans as if the server had so many. */
  readonly workers?: number;
  readonly verbose: boolean;
  readonly costs: boolean;
  readonly timing: boolean;
  readonly summary: boolean;
}

export interface BoundExplain {
  readonly kind: 'explain';
  readonly options: ExplainOptions;
  readonly inner: BoundQuery | BoundWrite | BoundCreateTableAs;
}

export interface BoundMaintenance {
  readonly kind: 'maintenance';
  readonly tag: 'VACUUM' | 'ANALYZE';
  /** Every table, when the statement names none. */
  readonly tables: readonly Table[];
  readonly analyzes: boolean;
  readonly full: boolean;
  readonly verbose: boolean;
  readonly skipsLocked: boolean;
  /** Warnings about what is skipped. */
  readonly notices: readonly ErrorReport[];
}

export interface BoundLock {
  readonly kind: 'lock';
}

export type BoundAction =
  | BoundQuery
  | BoundWrite
  | BoundCreateTableAs
  | BoundRefresh
  | BoundDefinition
  | BoundCopyFrom
  | BoundCopyTo
  | BoundCursor
  | BoundCall
  | BoundExplain
  | BoundMaintenance
  | BoundLock;

export type BoundStatement = BoundAction & {
  /** The OID of every parameter, declared or inferred. */
  readonly parameterTypes: readonly number[];
  /** A literal such as `'now'` was read from the clock, so the result may not be kept. */
  readonly contextual: boolean;
  /** To be taken in this order. After a wait for one, the statement is bound again. */
  readonly locks: readonly RelationLock[];
  /** What a definition makes of the catalog in the end. */
  readonly resultingCatalog?: Catalog;
};
