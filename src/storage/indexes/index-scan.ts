/** What the engine asks of a transaction in order to read a table through an index. */
import type { RowSource } from '../tables/row-fetcher.ts';
import type { KeyConditions } from './conditions.ts';
import type { IndexEntries } from './run.ts';

export interface IndexScanRequest {
  readonly tableOid: number;
  readonly indexOid: number;
  readonly positions: readonly number[];
  /** What the scan will look for. Undefined when that isn't known before it runs. */
  conditions(): KeyConditions | undefined;
}

/** Plain data. */
export interface IndexSnapshot {
  readonly entries: IndexEntries;
  readonly rows: RowSource;
}

/** Called on the main thread. */
export type IndexScanOpener = (request: IndexScanRequest) => IndexSnapshot;
