import type { Catalog, Table } from '../catalog/catalog.ts';
import type { CopyOptions } from '../copy/options.ts';
import type { ErrorReport } from '../errors/sql-error.ts';
import type { CallContext } from '../functions/declaration.ts';
import type { Expression } from '../plan/expression.ts';
import type { LogicalQuery } from '../plan/logical.ts';
import type { SqlType } from '../types/sql-type.ts';

export interface BindingEnvironment {
  readonly catalog: Catalog;
  /** Schema names, with `$user` already replaced. */
  readonly searchPath: readonly string[];
  readonly context: CallContext;
  /** Declared OIDs; 0 or a missing one is inferred. When absent, `$1` is an error. */
  readonly parameterTypes?: readonly number[];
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

export interface BoundInsert {
  readonly kind: 'insert';
  readonly table: Table;
  /** Its output is every column of the table in order, with the column's type. */
  readonly query: LogicalQuery;
}

/** Change to `catalog`, then insert. The command tag is `SELECT` and the number of rows. */
export interface BoundCreateTableAs {
  readonly kind: 'create-table-as';
  readonly catalog: Catalog;
  readonly table: Table;
  readonly query: LogicalQuery;
}

export interface BoundDefinition {
  readonly kind: 'definition';
  /** The environment's own catalog when nothing changes. */
  readonly catalog: Catalog;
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
  readonly options: CopyOptions;
}

export interface BoundCopyTo {
  readonly kind: 'copy-to';
  readonly query: LogicalQuery;
  readonly columns: readonly ResultColumn[];
  readonly options: CopyOptions;
}

export interface ExplainOptions {
  readonly analyze: boolean;
  readonly format: 'text' | 'json';
  readonly verbose: boolean;
  readonly costs: boolean;
  readonly timing: boolean;
  readonly summary: boolean;
}

export interface BoundExplain {
  readonly kind: 'explain';
  readonly options: ExplainOptions;
  readonly inner: BoundQuery | BoundInsert | BoundCreateTableAs;
}

export interface BoundAnalyze {
  readonly kind: 'analyze';
  /** Every table, when the statement names none. */
  readonly tables: readonly Table[];
  /** Warnings about what is skipped. */
  readonly notices: readonly ErrorReport[];
}

export interface BoundTruncate {
  readonly kind: 'truncate';
  readonly tables: readonly Table[];
}

export type BoundAction =
  | BoundQuery
  | BoundInsert
  | BoundCreateTableAs
  | BoundDefinition
  | BoundCopyFrom
  | BoundCopyTo
  | BoundExplain
  | BoundAnalyze
  | BoundTruncate;

export type BoundStatement = BoundAction & {
  /** The OID of every parameter, declared or inferred. */
  readonly parameterTypes: readonly number[];
  /** A literal such as `'now'` was read from the clock, so the result may not be kept. */
  readonly contextual: boolean;
};
