import { isMarker, marker, slotOf, type Snapshot, type Stamp } from '../stamps.ts';
import type { Pin, Reader, Timeline } from './timeline.ts';

/** A statement that is waiting for a routine, whose own statements run meanwhile. */
export interface SuspendedStatement {
  /** A portal that goes on in a later message has let go of its own. */
  readonly hasSnapshot: boolean;
  /** Makes it the running one again. Does nothing once it is released. */
  resume(): void;
  release(): void;
}

/** Which versions a transaction sees, as its statements come and go. */
export class View {
  /** What the running command stamps its changes with. */
  marker: Stamp;
  /** The running statement. */
  reader: Reader | undefined;
  private readonly firstMarker: Stamp;
  /** Past `marker` once a routine has returned to the command that called it. */
  private lastMarker: Stamp;
  private sequence: Stamp;
  private pin: Pin | undefined;

  constructor(
    private readonly timeline: Timeline,
    readonly slot: number,
  ) {
    this.marker = this.firstMarker = this.lastMarker = marker(slot, 0);
    this.sequence = timeline.sequence;
  }

  /** Without the running command's changes, which would otherwise feed its own scans. */
  get snapshot(): Snapshot {
    return { sequence: this.sequence, ownFirst: this.firstMarker, ownEnd: this.marker };
  }

  get snapshotAndOwn(): Snapshot {
    return { sequence: this.sequence, ownFirst: this.firstMarker, ownEnd: this.lastMarker + 1 };
  }

  get latest(): Snapshot {
    const { sequence } = this.timeline;
    return { sequence, ownFirst: this.firstMarker, ownEnd: this.lastMarker + 1 };
  }

  isOwn(stamp: Stamp): boolean {
    return isMarker(stamp) && slotOf(stamp) === this.slot;
  }

  /** Whether it is the marker of another transaction, which may yet commit or roll back. */
  isInDoubt(stamp: Stamp): boolean {
    return isMarker(stamp) && slotOf(stamp) !== this.slot;
  }

  /** All later statements see the commits so far, and no others. */
  freeze(): void {
    if (this.pin) this.timeline.unpin(this.pin);
    this.pin = this.timeline.pin();
  }

  startStatement(): void {
    this.endStatement();
    this.reader = this.timeline.startReader(this.pin?.sequence);
    this.sequence = this.reader.sequence;
    this.advanceCommand();
  }

  advanceCommand(): void {
    this.marker = ++this.lastMarker;
  }

  suspend(): SuspendedStatement {
    const { sequence, marker: command } = this;
    let { reader } = this;
    reader?.retain();
    return {
      hasSnapshot: reader !== undefined,
      resume: () => {
        if (!reader) return;
        reader.retain();
        this.endStatement();
        [this.reader, this.sequence, this.marker] = [reader, sequence, command];
      },
      release() {
        reader?.release();
        reader = undefined;
      },
    };
  }

  /** An idle transaction then holds back no memory, and unless it is frozen, no dead version. */
  endStatement(): void {
    this.reader?.release();
    this.reader = undefined;
  }

  retain(): () => void {
    let { reader } = this;
    reader?.retain();
    return () => {
      reader?.release();
      reader = undefined;
    };
  }

  end(): void {
    if (this.pin) this.timeline.unpin(this.pin);
    this.endStatement();
  }
}
