import type { Column, Expression } from './expression.ts';

/** An index's definition as expressions, all of them immutable. */
export interface BoundIndex {
  /** What the expressions refer to: one for each of the table's columns, by position. */
  readonly columns: readonly Column[];
  /** One for each of the index's keys. A plain column is one of `columns`. */
  readonly keys: readonly Expression[];
  readonly predicate?: Expression;
}
