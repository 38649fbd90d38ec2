/**
 * A database's log: the order of its commits, and when each may be seen.
 *
 * 1. Commits are written and published in the order in which they came, so whatever survives a crash
 *    is a prefix of what was published.
 * 2. A synchronous commit is published only once it is on disk. Those that arrive during one sync
 *    share the next.
 * 3. Any other is published once the system has its bytes, so only a power cut can lose it, and is
 *    synced within `SETTLE_MILLISECONDS`.
 * 4. When a commit is refused, so are all that wait behind it: they may build on its catalog.
 * 5. A sequence's advance is written no later than the next commit. It survives a refusal.
 * 6. At a cut, exactly the commits in the earlier segments are published, and all are on disk.
 */
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Catalog } from '../../catalog/catalog.ts';
import type { CommitRecord, Journal, SequenceState } from './journal.ts';
import { commitPieces, sequencePiece } from './operations.ts';
import type { SegmentWriter } from './segment-writer.ts';

const SETTLE_MILLISECONDS = 200;

/** A turn at the end of the log. */
interface Step {
  readonly synchronous: boolean;
  /** It starts only once all before it have finished. */
  readonly isBarrier?: boolean;
  write(): Promise<void>;
  finish(): void;
}

interface Waiting {
  readonly step: Step;
  resolve(): void;
  reject(error: unknown): void;
}

/** Where a checkpoint divides the log. */
export interface Cut {
  readonly firstSegment: number;
  readonly sequences: ReadonlyMap<number, SequenceState>;
}

export class Log implements Journal {
  /** Only grows: the bytes of records, and of the files that they attach. */
  volume = 0;
  private readonly queue: Waiting[] = [];
  private draining: Promise<void> | undefined;
  private timer: NodeJS.Timeout | undefined;
  /** Also of sequences that are not committed yet: their advances may be cut off from the commit. */
  private readonly sequences: Map<number, SequenceState>;
  private readonly unwritten = new Map<number, SequenceState>();
  private hasUnsyncedAdvance = false;

  constructor(
    private readonly segments: SegmentWriter,
    sequences: ReadonlyMap<number, SequenceState>,
    private readonly report: (error: unknown) => void,
  ) {
    this.sequences = new Map(sequences);
  }

  get hasUnsyncedSequences(): boolean {
    return this.unwritten.size > 0 || this.hasUnsyncedAdvance;
  }

  get hasFailed(): boolean {
    return this.segments.hasFailed;
  }

  checkWritable(): void {
    this.segments.checkWritable();
  }

  commit(
    record: CommitRecord,
    { synchronous }: { readonly synchronous: boolean },
    publish: () => void,
  ): Promise<void> {
    this.settleSoon();
    return this.enqueue({
      synchronous,
      write: () => this.writeCommit(record),
      finish: () => {
        if (record.catalog) this.forgetSequences(record.catalog.before, record.catalog.after);
        publish();
      },
    });
  }

  advanceSequence(storageId: number, state: SequenceState): void {
    this.sequences.set(storageId, state);
    this.unwritten.set(storageId, state);
    this.settleSoon();
  }

  /** Starts a new segment, and calls `atCut` before any further commit is published. */
  cut<Result>(atCut: (cut: Cut) => Result): Promise<Result> {
    return new Promise((resolve, reject) => {
      let firstSegment = 0;
      const write = async () => void (firstSegment = await this.segments.startSegment());
      const finish = () => resolve(atCut({ firstSegment, sequences: new Map(this.sequences) }));
      this.enqueue({ synchronous: false, isBarrier: true, write, finish }).catch(reject);
    });
  }

  /** Settles once all that came before is on disk. */
  flush(): Promise<void> {
    return this.commit({ tables: [] }, { synchronous: true }, () => undefined);
  }

  /** Doesn't flush. */
  async close(): Promise<void> {
    clearTimeout(this.timer);
    await this.draining;
    await this.segments.close();
  }

  private enqueue(step: Step): Promise<void> {
    return new Promise((resolve, reject) => {
      this.queue.push({ step, resolve, reject });
      this.draining ??= this.drain();
    });
  }

  private async drain(): Promise<void> {
    do await this.runBatch();
    while (this.queue.length > 0);
    this.draining = undefined;
  }

  private async runBatch(): Promise<void> {
    const unsynced: Waiting[] = [];
    const refusals: unknown[] = [];
    try {
      await this.writeBatch(unsynced);
    } catch (error) {
      refusals.push(error);
    }
    try {
      if (unsynced.length > 0) await this.sync();
      unsynced.forEach(finish);
    } catch (error) {
      for (const waiting of unsynced) waiting.reject(error);
      refusals.push(error);
    }
    if (refusals.length > 0)
      for (const waiting of this.queue.splice(0)) waiting.reject(refusals[0]);
  }

  /** Takes the steps that wait now off the queue. Those that must wait for a sync go to `unsynced`. */
  private async writeBatch(unsynced: Waiting[]): Promise<void> {
    const count = this.queue.length;
    this.checkWritable();
    if (this.unwritten.size > 0) await this.writeSequences();
    for (const waiting of this.queue.slice(0, count)) {
      if (waiting.step.isBarrier && unsynced.length > 0) return;
      await waiting.step.write();
      this.queue.shift();
      if (waiting.step.synchronous || unsynced.length > 0) unsynced.push(waiting);
      else finish(waiting);
    }
  }

  private async writeCommit(record: CommitRecord): Promise<void> {
    for (const piece of commitPieces(record)) {
      await this.segments.append(piece);
      this.volume += piece.bytes.length;
      if (!piece.endsRecord) await nextTurn();
    }
    for (const { attached } of record.tables) {
      for (const { file } of attached) this.volume += file.bytes;
    }
  }

  private async writeSequences(): Promise<void> {
    const states = [...this.unwritten];
    const piece = sequencePiece(states);
    await this.segments.append(piece);
    this.volume += piece.bytes.length;
    this.hasUnsyncedAdvance = true;
    for (const [storageId, state] of states) {
      if (this.unwritten.get(storageId) === state) this.unwritten.delete(storageId);
    }
  }

  private async sync(): Promise<void> {
    await this.segments.sync();
    this.hasUnsyncedAdvance = false;
  }

  private forgetSequences(before: Catalog, after: Catalog): void {
    for (const relation of before.relations.values()) {
      if (relation.kind !== 'sequence') continue;
      const now = after.relations.get(relation.oid);
      const remains = now?.kind === 'sequence' && now.storageId === relation.storageId;
      if (!remains) this.sequences.delete(relation.storageId);
    }
  }

  private settleSoon(): void {
    this.timer ??= setTimeout(() => this.settle(), SETTLE_MILLISECONDS).unref();
  }

  /** Syncs what nobody waits for, and then says so in the log. */
  private settle(): void {
    this.timer = undefined;
    if (this.hasFailed) return;
    const write = async () => {
      await this.sync();
      await this.segments.confirm();
    };
    const step = { synchronous: false, isBarrier: true, write, finish: () => undefined };
    this.enqueue(step).catch(this.report);
  }
}

function finish(waiting: Waiting): void {
  try {
    waiting.step.finish();
    waiting.resolve();
  } catch (error) {
    waiting.reject(error);
  }
}
