/** A PL/pgSQL body. Its variables are resolved, but its types and the names in its SQL are not. */
import type { CollateClause, Node, TypeName } from 'libpg-query';
import type { ParsedStatement } from '../parse.ts';
import type { Names } from './names.ts';

/** Which of the two a name means when it is both a variable and a column. */
export type VariableConflict = 'error' | 'use_variable' | 'use_column';

export interface Program {
  /** By their index. The routine's parameters come first. */
  readonly variables: readonly Variable[];
  readonly found: Variable;
  /** `$0`, which has the type that a polymorphic result turns out to have. */
  readonly result?: Variable;
  readonly body: Block;
  /** The declarations that hide another variable. */
  readonly shadowing: readonly { readonly name: string; readonly location: number }[];
  readonly conflict?: VariableConflict;
  readonly printsStrictParameters?: boolean;
}

export interface Variable {
  readonly index: number;
  readonly name: string;
  readonly line: number;
  /** Absent where the interpreter supplies it, as for a parameter. */
  readonly type?: DeclaredType;
  readonly collation?: CollateClause;
  readonly constant?: boolean;
  readonly notNull?: boolean;
  readonly initial?: Sql;
  readonly cursor?: BoundCursor;
}

export type DeclaredType =
  | { readonly kind: 'named'; readonly name: TypeName }
  | { readonly kind: 'of-variable'; readonly variable: Variable; readonly field?: string }
  | { readonly kind: 'of-column' | 'of-row'; readonly names: readonly string[] };

export interface BoundCursor {
  readonly parameters: readonly Variable[];
  readonly query: Sql;
  readonly scroll?: boolean;
}

/** An expression or a statement. An expression is parsed as a SELECT of it. */
export interface Sql {
  readonly text: string;
  readonly parsed: ParsedStatement;
  /** The variables in sight. */
  readonly names: Names;
}

export interface Target {
  readonly variable: Variable;
  readonly field?: string;
}

export interface Into {
  readonly targets: readonly Target[];
  readonly strict: boolean;
}

/** EXECUTE's text, and the values of USING. */
export interface DynamicSql {
  readonly command: Sql;
  readonly using: readonly Sql[];
}

export type Query = Sql | DynamicSql;
export type Body = readonly Statement[];

interface Lined<Kind> {
  readonly kind: Kind;
  readonly line: number;
}

interface Labelled<Kind> extends Lined<Kind> {
  readonly label?: string;
  readonly body: Body;
}

export interface Block extends Labelled<'block'> {
  readonly declarations: readonly Variable[];
  readonly exceptions?: Exceptions;
}

export interface Exceptions {
  readonly sqlState: Variable;
  readonly message: Variable;
  /** A condition is a SQLSTATE, or `others`. */
  readonly handlers: readonly { readonly conditions: readonly string[]; readonly body: Body }[];
}

export interface Assignment extends Lined<'assign'> {
  readonly variable: Variable;
  /** The fields and subscripts after the variable's name. */
  readonly path: readonly Node[];
  readonly value: Sql;
}

export interface Choice extends Lined<'if' | 'case'> {
  /** The value after CASE, and the hidden variable through which the conditions read it. */
  readonly subject?: { readonly value: Sql; readonly variable: Variable };
  readonly branches: readonly { readonly condition: Sql; readonly body: Body }[];
  readonly otherwise?: Body;
}

export interface PlainLoop extends Labelled<'loop'> {
  readonly condition?: Sql;
}

export interface IntegerLoop extends Labelled<'for-integer'> {
  readonly variable: Variable;
  readonly reverse: boolean;
  readonly from: Sql;
  readonly to: Sql;
  readonly step?: Sql;
}

export interface QueryLoop extends Labelled<'for-query'> {
  readonly targets: readonly Target[];
  readonly query: Query;
}

export interface CursorLoop extends Labelled<'for-cursor'> {
  readonly variable: Variable;
  readonly open: Open;
}

export interface ArrayLoop extends Labelled<'foreach'> {
  readonly targets: readonly Target[];
  readonly slice: number;
  readonly array: Sql;
}

export type Loop = PlainLoop | IntegerLoop | QueryLoop | CursorLoop | ArrayLoop;

export interface Jump extends Lined<'exit' | 'continue'> {
  readonly label?: string;
  readonly condition?: Sql;
}

export interface Return extends Lined<'return' | 'return-next'> {
  readonly value?: Sql;
}

export interface ReturnQuery extends Lined<'return-query'> {
  readonly query: Query;
}

export const RAISE_LEVELS = ['exception', 'warning', 'notice', 'info', 'log', 'debug'] as const;
export const RAISE_OPTIONS = [
  'errcode',
  'message',
  'detail',
  'hint',
  'column',
  'constraint',
  'datatype',
  'table',
  'schema',
] as const;
export type RaiseOption = (typeof RAISE_OPTIONS)[number];

export interface Raise extends Lined<'raise'> {
  readonly level: (typeof RAISE_LEVELS)[number];
  /** A condition's name or a SQLSTATE. */
  readonly condition?: string;
  readonly format?: string;
  readonly values: readonly Sql[];
  readonly options: readonly { readonly name: RaiseOption; readonly value: Sql }[];
}

export interface Assert extends Lined<'assert'> {
  readonly condition: Sql;
  readonly message?: Sql;
}

export interface Command extends Lined<'sql' | 'perform' | 'call'> {
  readonly sql: Sql;
  readonly into?: Into;
}

export interface Execute extends Lined<'execute'>, DynamicSql {
  readonly into?: Into;
}

export const CURRENT_ITEMS = ['row_count', 'pg_context'] as const;
export const STACKED_ITEMS = [
  'returned_sqlstate',
  'message_text',
  'pg_exception_detail',
  'pg_exception_hint',
  'pg_exception_context',
  'column_name',
  'constraint_name',
  'pg_datatype_name',
  'table_name',
  'schema_name',
  'pg_context',
] as const;
export type DiagnosticsItem = (typeof CURRENT_ITEMS | typeof STACKED_ITEMS)[number];

export interface Diagnostics extends Lined<'diagnostics'> {
  readonly stacked: boolean;
  readonly items: readonly { readonly target: Target; readonly item: DiagnosticsItem }[];
}

export interface Open extends Lined<'open'> {
  readonly cursor: Variable;
  readonly query: Query;
  readonly scroll?: boolean;
  /** For a bound cursor's parameters, in their order. */
  readonly values: readonly Sql[];
}

export interface Fetch extends Lined<'fetch' | 'move'> {
  readonly cursor: Variable;
  readonly direction: 'forward' | 'backward' | 'absolute' | 'relative';
  /** Infinity for ALL. */
  readonly count: number | Sql;
  readonly targets: readonly Target[];
}

export interface Close extends Lined<'close'> {
  readonly cursor: Variable;
}

export interface TransactionEnd extends Lined<'commit' | 'rollback'> {
  readonly chain: boolean;
}

export type Statement =
  | Block
  | Assignment
  | Choice
  | Loop
  | Jump
  | Return
  | ReturnQuery
  | Raise
  | Assert
  | Command
  | Execute
  | Diagnostics
  | Open
  | Fetch
  | Close
  | TransactionEnd;
