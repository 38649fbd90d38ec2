/** A place in a transaction to which it can roll back. */
export interface Savepoint {
  readonly undos: number;
  readonly releases: number;
}

export const START: Savepoint = { undos: 0, releases: 0 };

/** What a transaction must take back if it fails, and what it must let go of however it ends. */
export class UndoLog {
  private readonly undos: (() => void)[] = [];
  private readonly releases: (() => void)[] = [];

  onRollback(undo: () => void): void {
    this.undos.push(undo);
  }

  onEnd(release: () => void): void {
    this.releases.push(release);
  }

  mark(): Savepoint {
    return { undos: this.undos.length, releases: this.releases.length };
  }

  /** Newest first, and locks after all else. */
  rollBackTo(savepoint: Savepoint): void {
    runDownTo(this.undos, savepoint.undos);
    runDownTo(this.releases, savepoint.releases);
  }

  commit(): void {
    this.undos.length = 0;
    runDownTo(this.releases, 0);
  }
}

function runDownTo(steps: (() => void)[], length: number): void {
  while (steps.length > length) steps.pop()?.();
}
