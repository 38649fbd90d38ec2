import type { Table } from '../suite.ts';

/** A database under measurement. */
export interface Engine {
  readonly name: string;
  /** Creates the table and fills it from its file. */
  load(table: Table): Promise<void>;
  run(sql: string): Promise<Execution>;
  close(): Promise<void>;
}

export interface Execution {
  /** From sending the text until every row is held as JavaScript values. */
  readonly milliseconds: number;
  readonly answer: Answer;
}

/** A result in a form that is the same for every engine. */
export interface Answer {
  readonly columns: readonly Column[];
  readonly rows: readonly Row[];
}

export interface Column {
  readonly name: string;
  /** `decimal` is any exact number, `padded` is `char(n)`, and `text` is all that remains. */
  readonly kind: 'decimal' | 'float' | 'padded' | 'text';
}

export type Cell = string | null;
export type Row = readonly Cell[];
