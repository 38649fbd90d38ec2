import { type Lane, WorkerLane } from './lane.ts';

/** Something that wants a worker for one step. */
export interface Claim {
  /** Any lane will do when absent. */
  readonly lane?: WorkerLane;
  /** Holds the lane until the promise settles. It must not reject. */
  run(lane: WorkerLane): Promise<void>;
}

/** Gives out the workers a step at a time, first come, first served. */
export class Pool {
  private readonly lanes: readonly WorkerLane[];
  private readonly idle: WorkerLane[];
  private readonly waiting = new Set<Claim>();

  constructor(readonly size: number) {
    this.lanes = Array.from({ length: size }, () => new WorkerLane());
    this.idle = [...this.lanes];
  }

  submit(claim: Claim): void {
    this.waiting.add(claim);
    this.dispatch();
  }

  /** The lane's place in the pool, if it is one of the workers. */
  placeOf(lane: Lane): number | undefined {
    const place = this.lanes.findIndex((each) => each === lane);
    return place < 0 ? undefined : place;
  }

  /** Tells whether the claim was still waiting. */
  withdraw(claim: Claim): boolean {
    return this.waiting.delete(claim);
  }

  async close(): Promise<void> {
    await Promise.all(this.lanes.map((lane) => lane.close()));
  }

  private dispatch(): void {
    for (const claim of this.waiting) {
      if (this.idle.length === 0) return;
      const index = claim.lane ? this.idle.indexOf(claim.lane) : 0;
      if (index < 0) continue;
      const [lane] = this.idle.splice(index, 1);
      this.waiting.delete(claim);
      void claim.run(lane).finally(() => {
        this.idle.push(lane);
        this.dispatch();
      });
    }
  }
}
