import type { Value } from '../types/value.ts';

export interface ColumnStatistics {
  readonly nullFraction: number;
  /** Of the values that are not NULL. */
  readonly distinctCount: number;
  /** In bytes. */
  readonly averageWidth: number;
  /** NULL when unknown. */
  readonly minimum: Value;
  readonly maximum: Value;
  /** A uniform sample. All columns of a table sample the same rows, in the same order. */
  readonly sample: readonly Value[];
}

/** The rows of a table that some keys refer to. */
export interface Partners {
  /** The places, among the keys, of those whose row was found. */
  readonly rows: readonly number[];
  /** A value for each of `rows`, unless they are gone meanwhile. */
  column(position: number): readonly Value[] | undefined;
}

export interface TableStatistics {
  readonly rowCount: number;
  /** Changes whenever the columns' statistics are gathered anew. */
  readonly version: number;
  /** By the column's position in its table. Worked out on demand, and then kept. */
  column(position: number): ColumnStatistics;
  /** Looks some of the keys up in a unique column, if the order of the stored rows makes that cheap. */
  partners?(position: number, keys: readonly Value[]): Partners | undefined;
}
