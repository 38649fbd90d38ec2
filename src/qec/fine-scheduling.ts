import type { MemoryBudget } from '../memory/arena.ts';
import { type Need, Reservation, ReservationList } from './reservations.ts';

/** A query that wants memory set aside. */
export interface Applicant {
  /** What it has taken so far. */
  readonly heldBytes: number;
  /** Has work in hand, or has done some since it was last asked. */
  isAdvancing(): boolean;
  /** Its turn has come. */
  admit(): void;
}

interface Entry {
  readonly applicant: Applicant;
  readonly reservation: Reservation;
  lastAdvance: number;
  lastGrowth: number;
  mostHeld: number;
}

/** A query that needs less of the limit than this never queues. */
const NEGLIGIBLE_PART = 1 / 128;

// In milliseconds.
const REVIEW_INTERVAL = 25;
/** A query that stands still may be waiting for its client, or for the very query that is queued. */
const LONGEST_STANDSTILL = 200;
/** After so long without taking more, a query is taken to have all that it needs. */
const LONGEST_PLATEAU = 3000;

/**
 * Fine scheduling (Nippl §7.4.2): a query waits until the memory that it expects to need is free.
 * It reserves for all its blocks at once, so no query waits while it holds any.
 */
export class MemoryScheduler {
  private readonly list = new ReservationList();
  private readonly entries = new Map<Applicant, Entry>();
  private review: NodeJS.Timeout | undefined;

  constructor(private readonly budget: Pick<MemoryBudget, 'limitBytes' | 'availableBytes'>) {}

  isNegligible(bytes: number): boolean {
    return bytes < this.budget.limitBytes * NEGLIGIBLE_PART;
  }

  /** Calls `admit`, at once if there is room. */
  request(applicant: Applicant, needs: Iterable<Need>): void {
    const now = performance.now();
    const reservation = new Reservation(new Set(needs), now);
    const entry = { applicant, reservation, lastAdvance: now, lastGrowth: now, mostHeld: 0 };
    this.entries.set(applicant, entry);
    this.list.add(reservation);
    if (this.entries.size > 1 || 2 * reservation.neededBytes > this.budget.availableBytes) {
      return this.correct();
    }
    reservation.begin(now);
    applicant.admit();
  }

  /** One of its needs has ended. */
  release(applicant: Applicant, need: Need): void {
    if (this.entries.get(applicant)?.reservation.needs.delete(need) && this.review) this.correct();
  }

  leave(applicant: Applicant): void {
    if (this.forget(applicant) && this.review) this.correct();
  }

  private forget(applicant: Applicant): boolean {
    const entry = this.entries.get(applicant);
    if (entry) this.list.remove(entry.reservation);
    return this.entries.delete(applicant);
  }

  private correct(): void {
    const now = performance.now();
    let capacity = this.budget.availableBytes;
    for (const entry of this.entries.values()) {
      if (entry.reservation.isRunning) capacity += this.observe(entry, now);
    }
    const due = this.list.correct(now, capacity);
    const entries = [...this.entries.values()];
    clearTimeout(this.review);
    const someWait = entries.some(({ reservation }) => !reservation.isRunning);
    this.review = someWait ? setTimeout(() => this.correct(), REVIEW_INTERVAL) : undefined;
    for (const entry of entries.filter(({ reservation }) => due.includes(reservation))) {
      entry.lastAdvance = entry.lastGrowth = now;
      entry.applicant.admit();
    }
  }

  /** Brings a reservation into line with what its query does. Gives the part of it that is in use. */
  private observe(entry: Entry, now: number): number {
    const { applicant, reservation } = entry;
    if (applicant.isAdvancing()) entry.lastAdvance = now;
    if (now - entry.lastAdvance > LONGEST_STANDSTILL) {
      this.forget(applicant);
      return 0;
    }
    const held = applicant.heldBytes;
    if (held > entry.mostHeld) [entry.mostHeld, entry.lastGrowth] = [held, now];
    if (now - entry.lastGrowth > LONGEST_PLATEAU && entry.mostHeld < reservation.reservedBytes) {
      reservation.scale = entry.mostHeld / reservation.neededBytes;
    }
    return Math.min(held, reservation.reservedBytes);
  }
}
