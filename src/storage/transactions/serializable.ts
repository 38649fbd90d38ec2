/**
 * Serializable snapshot isolation (Cahill, Röhm and Fekete, 2008; Ports and Grittner, 2012).
 *
 * A transaction that reads what a concurrent one writes must come first in any serial order. Every
 * cycle of orders has a pivot with two such conflicts, `reader -> pivot -> writer`, in which the
 * writer is the first of the cycle to commit. No such structure is let commit whole.
 *
 * 1. Whichever of a read and a write comes second finds the other in its transaction's footprint.
 * 2. A footprint is kept for as long as a transaction that overlapped it runs.
 * 3. Writers become visible in the order in which they decided to commit, and one that has decided
 *    is never the victim.
 */
import { SqlError } from '../../errors/sql-error.ts';
import type { Locker } from '../locks/locker.ts';
import { Footprint, type Read, type Write } from './footprint.ts';

/** Beyond this many, the oldest committed transactions are remembered as one. */
const MOST_REMEMBERED = 1024;

/** Times on the graph's own clock. Infinity is not yet. */
interface Commit {
  decided: number;
  visible: number;
}

export class Participant {
  readonly footprint = new Footprint();
  /** Those who read what it writes. */
  readonly readers = new Set<Participant>();
  readonly commit: Commit = { decided: Infinity, visible: Infinity };
  /** The same, unless it stands for several transactions. */
  earliestCommit = this.commit;
  /** The first to commit of those who write what it reads. */
  firstWriter: Commit | undefined;
  /** It will never commit. */
  isDoomed = false;

  constructor(
    readonly locker: Locker,
    readonly started: number,
    public readOnly: boolean,
  ) {}

  get hasDecided(): boolean {
    return this.commit.decided < Infinity;
  }

  noteWriter(commit: Commit | undefined): void {
    this.firstWriter = earlier(this.firstWriter, commit);
  }

  /** Whether it is the pivot between this reader and its first writer. */
  isPivotFor(reader: Participant): boolean {
    const writer = this.firstWriter;
    if (!writer || this.isDoomed || reader.isDoomed) return false;
    if (writer.decided > Math.min(this.commit.decided, reader.commit.decided)) return false;
    // A cycle can lead into one that only reads just through a commit that it sees.
    return !reader.readOnly || writer.visible < reader.started;
  }

  isPivot(): boolean {
    return [...this.readers].some((reader) => this.isPivotFor(reader));
  }

  /** From now on it stands for a later transaction too. */
  absorb(later: Participant): void {
    this.earliestCommit = { ...this.earliestCommit };
    Object.assign(this.commit, {
      decided: Math.max(this.commit.decided, later.commit.decided),
      visible: later.commit.visible,
    });
    this.earliestCommit.decided = Math.min(this.earliestCommit.decided, later.commit.decided);
    this.readOnly = false;
    this.noteWriter(later.firstWriter);
    this.footprint.reads.addTablesOf(later.footprint.reads);
    this.footprint.writes.addTablesOf(later.footprint.writes);
  }
}

/** One database's serializable transactions. */
export class ConflictGraph {
  private clock = 0;
  /** Oldest first. */
  private readonly running = new Set<Participant>();
  /** In the order in which they became visible. */
  private readonly committed: Participant[] = [];
  private summary: Participant | undefined;

  /** At the moment of its snapshot. */
  join(locker: Locker, readOnly: boolean): Participant {
    const participant = new Participant(locker, ++this.clock, readOnly);
    this.running.add(participant);
    return participant;
  }

  noteRead(reader: Participant, read: Read): void {
    checkNotDoomed(reader);
    const noted = reader.footprint.reads.add(read);
    if (!noted) return;
    for (const writer of this.concurrentWith(reader)) {
      if (writer.footprint.hasWritten(noted)) addConflict(reader, writer);
    }
    checkNotDoomed(reader);
  }

  noteWrite(writer: Participant, write: Write): void {
    checkNotDoomed(writer);
    const noted = writer.footprint.writes.add(write);
    if (!noted) return;
    for (const reader of this.concurrentWith(writer)) {
      if (!writer.readers.has(reader) && reader.footprint.hasRead(noted))
        addConflict(reader, writer);
    }
    checkNotDoomed(writer);
  }

  /** Throws if it may not commit. It dooms the pivots that its commit completes. */
  decide(participant: Participant): void {
    checkNotDoomed(participant);
    participant.commit.decided = ++this.clock;
    participant.readOnly = participant.footprint.writes.isEmpty;
    for (const pivot of participant.readers) {
      if (pivot.hasDecided) continue;
      pivot.noteWriter(participant.commit);
      if (pivot.isPivot()) pivot.isDoomed = true;
    }
  }

  /** At the moment at which new snapshots see its changes. */
  publish(participant: Participant): void {
    participant.commit.visible = ++this.clock;
    this.committed.push(participant);
    this.leave(participant);
  }

  abandon(participant: Participant): void {
    participant.isDoomed = true;
    this.leave(participant);
  }

  /** Those whose commits could still make an anomaly of a snapshot that is taken now. */
  possibleWriters(): Participant[] {
    return [...this.running].filter(({ readOnly, isDoomed }) => !readOnly && !isDoomed);
  }

  isRunning(participant: Participant): boolean {
    return this.running.has(participant);
  }

  private concurrentWith(participant: Participant): Participant[] {
    const { committed, summary } = this;
    const isConcurrent = ({ commit }: Participant) => commit.visible > participant.started;
    const recent = committed.slice(committed.findLastIndex((other) => !isConcurrent(other)) + 1);
    if (summary && isConcurrent(summary)) recent.push(summary);
    for (const other of this.running) {
      if (other !== participant && !other.isDoomed) recent.push(other);
    }
    return recent;
  }

  private leave(participant: Participant): void {
    const { running, committed } = this;
    running.delete(participant);
    participant.readers.clear();
    const [oldest] = running;
    const isNeeded = ({ commit }: Participant) =>
      running.size > 0 && commit.visible > oldest.started;
    const firstNeeded = committed.findIndex(isNeeded);
    committed.splice(0, firstNeeded < 0 ? Infinity : firstNeeded);
    if (this.summary && !isNeeded(this.summary)) this.summary = undefined;
    if (committed.length > MOST_REMEMBERED)
      this.summarize(committed.splice(0, MOST_REMEMBERED / 2));
  }

  private summarize(participants: readonly Participant[]): void {
    const [first] = participants;
    if (!this.summary) {
      this.summary = new Participant(first.locker, first.started, false);
      Object.assign(this.summary.commit, first.commit);
    }
    for (const participant of participants) this.summary.absorb(participant);
  }
}

/** One of the two is running the statement that found the conflict, and so has not decided. */
function addConflict(reader: Participant, writer: Participant): void {
  if (writer.commit.visible === Infinity) writer.readers.add(reader);
  if (writer.isPivotFor(reader)) (writer.hasDecided ? reader : writer).isDoomed = true;
  if (!writer.hasDecided) return;
  reader.noteWriter(writer.earliestCommit);
  if (reader.isPivot()) reader.isDoomed = true;
}

function earlier(left: Commit | undefined, right: Commit | undefined): Commit | undefined {
  return !left || (right && right.decided < left.decided) ? right : left;
}

function checkNotDoomed({ isDoomed }: Participant): void {
  if (!isDoomed) return;
  const message = 'could not serialize access due to read/write dependencies among transactions';
  const hint = 'The transaction might succeed if retried.';
  throw new SqlError('serializationFailure', message, { hint });
}
