/**
 * The current values of a database's sequences, which no rollback takes back.
 *
 * 1. Before a value is handed out, a state that lies at or beyond it has been given to the journal.
 *    A commit waits for all that was logged before it, so no crash repeats a value that it used.
 * 2. `close` logs the exact states, so a clean shutdown leaves no gap.
 */
import type { Sequence } from '../catalog/catalog.ts';
import { SqlError } from '../errors/sql-error.ts';
import type { Journal, SequenceState } from './log/journal.ts';

/** Values covered by one log record: as few as PostgreSQL's, but more while they go fast. */
const FEWEST_AHEAD = 32;
const MOST_AHEAD = 32768;
const QUICK_MILLISECONDS = 2;

interface Counter {
  value: bigint;
  isCalled: boolean;
  /** How many more values the last record covers. */
  covered: number;
  ahead: number;
  loggedAt: number;
}

type SequenceLog = Pick<Journal, 'advanceSequence' | 'checkWritable'>;

export class SequenceStore {
  private readonly counters = new Map<number, Counter>();

  /** States are by `storageId`. A database in memory has no journal. */
  constructor(
    private readonly journal?: SequenceLog,
    recovered: Iterable<readonly [number, SequenceState]> = [],
  ) {
    for (const [storageId, state] of recovered) this.counters.set(storageId, counterAt(state));
  }

  current(sequence: Sequence): SequenceState {
    const { value, isCalled } = this.counters.get(sequence.storageId) ?? sequence.initial;
    return { value, isCalled };
  }

  next(sequence: Sequence): bigint {
    const counter = this.counterOf(sequence);
    const value = counter.isCalled ? following(sequence, counter.value) : counter.value;
    if (counter.covered > 0) counter.covered--;
    else this.logAhead(sequence, counter, value);
    counter.value = value;
    counter.isCalled = true;
    return value;
  }

  set(sequence: Sequence, state: SequenceState): void {
    const { name, minimum, maximum } = sequence;
    if (state.value < minimum || state.value > maximum) {
      const bounds = `sequence "${name}" (${minimum}..${maximum})`;
      const message = `setval: value ${state.value} is out of bounds for ${bounds}`;
      throw new SqlError('numericValueOutOfRange', message);
    }
    this.log(sequence, state);
    this.counters.set(sequence.storageId, counterAt(state));
  }

  /** Once no catalog has this storage any more. */
  forget(storageId: number): void {
    this.counters.delete(storageId);
  }

  /** After the last statement, and before the journal closes. */
  close(): void {
    for (const [storageId, counter] of this.counters) {
      if (counter.covered === 0) continue;
      counter.covered = 0;
      const { value, isCalled } = counter;
      this.journal?.advanceSequence(storageId, { value, isCalled });
    }
  }

  private counterOf(sequence: Sequence): Counter {
    const known = this.counters.get(sequence.storageId);
    if (known) return known;
    const counter = counterAt(sequence.initial);
    this.counters.set(sequence.storageId, counter);
    return counter;
  }

  /** A record stops at the bound, so that a cycle's next round starts with one of its own. */
  private logAhead(sequence: Sequence, counter: Counter, value: bigint): void {
    if (!this.journal || sequence.temporary) return;
    const { increment, minimum, maximum } = sequence;
    const now = performance.now();
    const isQuick = now - counter.loggedAt < QUICK_MILLISECONDS;
    counter.ahead = isQuick ? Math.min(counter.ahead * 2, MOST_AHEAD) : FEWEST_AHEAD;
    const remaining = ((increment > 0n ? maximum : minimum) - value) / increment;
    const covered = Math.max(0, Math.min(counter.ahead, Number(remaining)));
    this.log(sequence, { value: value + BigInt(covered) * increment, isCalled: true });
    counter.covered = covered;
    counter.loggedAt = now;
  }

  private log(sequence: Sequence, state: SequenceState): void {
    if (sequence.temporary) return;
    this.journal?.checkWritable();
    this.journal?.advanceSequence(sequence.storageId, state);
  }
}

function counterAt({ value, isCalled }: SequenceState): Counter {
  return { value, isCalled, covered: 0, ahead: FEWEST_AHEAD, loggedAt: -Infinity };
}

function following({ name, increment, minimum, maximum, cycle }: Sequence, last: bigint): bigint {
  const value = last + increment;
  const isAscending = increment > 0n;
  if (isAscending ? value <= maximum : value >= minimum) return value;
  if (cycle) return isAscending ? minimum : maximum;
  const [end, bound] = isAscending ? ['maximum', maximum] : ['minimum', minimum];
  const message = `nextval: reached ${end} value of sequence "${name}" (${bound})`;
  throw new SqlError('sequenceGeneratorLimitExceeded', message);
}
