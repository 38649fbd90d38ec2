import type { ResultColumn } from '../binder/bound-statement.ts';
import type { Transcoder } from '../copy/transcoding.ts';
import type { RelationLock } from '../storage/locks/modes.ts';
import type { Value } from '../types/value.ts';
import type { Batch } from '../vectors/batch.ts';
import type { CopyFrom } from '../writes/copy-from.ts';

/** Rows made on demand. A batch is valid until the next call; undefined is the end. */
export interface RowSource {
  next(): Promise<Batch | undefined>;
  close(): Promise<void>;
}

export interface Done {
  readonly kind: 'done';
  readonly tag: string;
}

export interface Rows {
  readonly kind: 'rows';
  readonly source: RowSource;
  /** They come from a BINARY cursor, which the simple protocol honours. */
  readonly isBinary?: boolean;
  tag(rowCount: number): string;
}

export interface CopyIn {
  readonly kind: 'copy-in';
  readonly fieldCount: number;
  /** A rollback aborts it. */
  readonly loader: CopyFrom;
  readonly transcoder?: Transcoder;
}

export interface CopyOut {
  readonly kind: 'copy-out';
  readonly fieldCount: number;
  readonly source: RowSource;
  readonly header: string | undefined;
  readonly transcoder?: Transcoder;
  /** Gives the line for the batch's row at an index. */
  linesOf(batch: Batch): (index: number) => string;
}

/** What is left for the protocol to do once a statement has been started. */
export type Outcome = Done | Rows | CopyIn | CopyOut;

/** A statement whose names are resolved, ready to run in its session. */
export interface Command {
  /** Present exactly when the outcome is rows. */
  readonly columns?: readonly ResultColumn[];
  readonly parameterTypes?: readonly number[];
  /** The relations that its rows may be read from. */
  readonly locks?: readonly RelationLock[];
  run(parameters: readonly Value[]): Outcome | Promise<Outcome>;
}

export function done(tag: string): Done {
  return { kind: 'done', tag };
}
