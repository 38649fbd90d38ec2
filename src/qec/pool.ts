import { type Lane, SLICE_MILLISECONDS, type WorkerLane } from './lane.ts';

/** Something that wants a worker for one step. */
export interface Claim<Thread = WorkerLane> {
  /** Any lane will do when absent. */
  readonly lane?: Thread;
  /** By `performance.now()`. A claim that is never due takes only a worker that nobody else wants. */
  readonly due: number;
  /** Holds the lane until the promise settles. It must not reject. */
  run(lane: Thread): Promise<void>;
}

/**
 * Gives out the workers a step at a time, the earliest due first. A waiting claim's time doesn't
 * move, so later ones can't overtake it for ever.
 */
export class Pool<Thread extends Pick<WorkerLane, 'recall'> = WorkerLane> {
  private readonly idle: Thread[];
  /** None of them could use an idle lane. */
  private readonly waiting = new Set<Claim<Thread>>();
  /** When each running step was due. One that has been recalled is left out. */
  private readonly running = new Map<Thread, number>();

  constructor(readonly lanes: readonly Thread[]) {
    this.idle = [...lanes];
  }

  get size(): number {
    return this.lanes.length;
  }

  get idleCount(): number {
    return this.idle.length;
  }

  submit(claim: Claim<Thread>): void {
    const index = claim.lane ? this.idle.indexOf(claim.lane) : 0;
    if (index >= 0 && index < this.idle.length)
      return this.run(claim, this.idle.splice(index, 1)[0]);
    this.waiting.add(claim);
    this.makeRoomFor(claim);
  }

  /** Tells whether the claim was still waiting. */
  withdraw(claim: Claim<Thread>): boolean {
    return this.waiting.delete(claim);
  }

  leastBusy(count: number): Thread[] {
    const queues = new Map(this.lanes.map((lane) => [lane, this.idle.includes(lane) ? 0 : 1]));
    for (const { lane } of this.waiting) if (lane) queues.set(lane, (queues.get(lane) ?? 0) + 1);
    const sorted = [...queues].sort(([, left], [, right]) => left - right);
    return sorted.slice(0, count).map(([lane]) => lane);
  }

  /** The lane's place in the pool, if it is one of the workers. */
  placeOf(lane: Lane | Thread): number | undefined {
    const place = this.lanes.findIndex((each) => each === lane);
    return place < 0 ? undefined : place;
  }

  private run(claim: Claim<Thread>, lane: Thread): void {
    this.running.set(lane, claim.due);
    void claim.run(lane).finally(() => this.handOn(lane));
  }

  private handOn(lane: Thread): void {
    this.running.delete(lane);
    let next: Claim<Thread> | undefined;
    for (const claim of this.waiting) {
      if ((claim.lane ?? lane) === lane && (!next || claim.due < next.due)) next = claim;
    }
    if (!next) return void this.idle.push(lane);
    this.waiting.delete(next);
    this.run(next, lane);
  }

  /** Cuts short the least urgent step, if the claim is more than a slice ahead of it. */
  private makeRoomFor(claim: Claim<Thread>): void {
    let latest = claim.due + SLICE_MILLISECONDS;
    let chosen: Thread | undefined;
    for (const [lane, due] of this.running) {
      if ((claim.lane ?? lane) === lane && due > latest) [chosen, latest] = [lane, due];
    }
    if (!chosen) return;
    this.running.delete(chosen);
    chosen.recall();
  }
}
