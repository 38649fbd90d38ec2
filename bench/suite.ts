/** A data set and the queries to time on it. A suite knows nothing of engines or reports. */
export interface Suite {
  readonly title: string;
  readonly queries: readonly Query[];
  /** The query that keeps the server busy while another connection's latency is measured. */
  readonly heavyQueryName: string;
  /** Makes the tables' files, which can take a while. */
  prepareTables(): Table[];
  /** Statements that change about this share of the rows, the same rows on every engine. */
  updates(percent: number): string[];
}

export interface Table {
  readonly name: string;
  /** A CREATE TABLE statement that every engine accepts. */
  readonly definition: string;
  /** The columns of its primary key, which the definition leaves out. */
  readonly key: readonly string[];
  /** One row a line, split by `FIELD_SEPARATOR`, with nothing quoted or escaped. */
  readonly path: string;
}

export const FIELD_SEPARATOR = '|';

export interface Query {
  readonly name: string;
  /** The text up to its LIMIT, which is kept apart so that ties past it can be looked up. */
  readonly body: string;
  /** The output columns in its ORDER BY. Rows that agree on them may come in any order. */
  readonly sortColumns: readonly string[];
  readonly limit?: number;
}

export function queryText({ body, limit }: Query): string {
  return limit === undefined ? body : `${body} LIMIT ${limit}`;
}
