/**
 * The order of commits, and who still looks at the past.
 *
 * 1. A snapshot that is in use is pinned, so the horizon never passes it.
 * 2. What is retired is freed only once every reader that had started by then has ended.
 */
import { FROZEN, type Stamp } from '../stamps.ts';

/** Keeps the versions that a snapshot sees. */
export interface Pin {
  readonly sequence: Stamp;
}

/** A statement, a checkpoint or a round of upkeep, which may have addresses of shared memory. */
export class Reader implements Pin {
  readonly endings: (() => void)[] = [];
  private holds = 1;

  constructor(
    readonly sequence: Stamp,
    /** Counts up as readers start. */
    readonly number: number,
    private readonly end: (reader: Reader) => void,
  ) {}

  /** It ends once this has been matched by one more `release`. */
  retain(): void {
    this.holds++;
  }

  onEnd(ending: () => void): void {
    this.endings.push(ending);
  }

  release(): void {
    if (--this.holds === 0) this.end(this);
  }
}

export class Timeline {
  /** Of the last commit that is visible. */
  sequence: Stamp = FROZEN;
  private readonly pins = new Set<Pin>();
  /** Oldest first. */
  private readonly readers = new Set<Reader>();
  private readersStarted = 0;
  private readonly retired: { readonly after: number; readonly free: () => void }[] = [];

  constructor(private readonly report: (error: unknown) => void) {}

  /** Every snapshot, now or later, sees the commits up to this one. */
  get horizon(): Stamp {
    let horizon = this.sequence;
    for (const { sequence } of this.pins) horizon = Math.min(horizon, sequence);
    for (const { sequence } of this.readers) horizon = Math.min(horizon, sequence);
    return horizon;
  }

  pin(): Pin {
    const pin = { sequence: this.sequence };
    this.pins.add(pin);
    return pin;
  }

  unpin(pin: Pin): void {
    this.pins.delete(pin);
  }

  /** An earlier `sequence` must be pinned already. */
  startReader(sequence = this.sequence): Reader {
    const reader = new Reader(sequence, ++this.readersStarted, this.endReader);
    this.readers.add(reader);
    return reader;
  }

  retire(free: () => void): void {
    this.retired.push({ after: this.readersStarted, free });
    this.freeRetired();
  }

  private readonly endReader = (reader: Reader): void => {
    this.readers.delete(reader);
    for (const ending of reader.endings) this.runReporting(ending);
    if (this.retired.length > 0) this.freeRetired();
  };

  private freeRetired(): void {
    const [oldest] = this.readers;
    const waiting = this.retired.findIndex(({ after }) => oldest && after >= oldest.number);
    for (const { free } of this.retired.splice(0, waiting < 0 ? Infinity : waiting)) {
      this.runReporting(free);
    }
  }

  /** The reader that happens to be the last is not to blame, and may be committing. */
  private runReporting(free: () => void): void {
    try {
      free();
    } catch (error) {
      this.report(error);
    }
  }
}
