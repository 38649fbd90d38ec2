import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { Random } from '../../bench/data/random.ts';
import { MemoryScheduler } from '../../src/qec/fine-scheduling.ts';
import { Reservation, ReservationList } from '../../src/qec/reservations.ts';

describe('figure 7.4 of Nippl', () => {
  const PAGES = 30;

  /** The thesis numbers the three that arrive at time 30 as 5, 7 and 3. Its text means 5, 6 and 7. */
  function schedule() {
    const list = new ReservationList();
    const add = (now, start, end) => {
      const needs = new Set([{ bytes: 10, duration: end - start }]);
      const reservation = new Reservation(needs, now + start);
      list.add(reservation);
      return reservation;
    };
    const first = [add(0, 10, 40), add(0, 20, 65), add(0, 50, 70), add(0, 40, 60)];
    for (const now of [0, 10, 20]) list.correct(now, PAGES);
    const all = [...first, add(30, 0, 10), add(30, 10, 20), add(30, 0, 10)];
    const numbers = (reservations) => reservations.map((each) => all.indexOf(each) + 1);
    /** Ends some subplans, and gives those that begin. */
    const at = (now, ...ended) => {
      for (const number of ended) list.remove(all[number - 1]);
      return numbers(list.correct(now, PAGES));
    };
    return { at, starts: () => all.map(({ start }) => start) };
  }

  it('lets subplans 5 and 6 into the gaps, and puts 7 off until 60', () => {
    const { at, starts } = schedule();
    expect(at(30)).toEqual([5]);
    expect(starts()).toEqual([10, 20, 50, 40, 30, 40, 60]);
    expect([at(40, 1, 5), at(50, 6), at(59), at(60, 4)]).toEqual([[4, 6], [3], [], [7]]);
  });

  it('brings 7 forward when 4 ends early', () => {
    const { at } = schedule();
    expect([at(30), at(40, 1, 5), at(50, 6), at(55, 4)]).toEqual([[5], [4, 6], [3], [7]]);
  });

  it('puts 7 back when 4 is late, until the next memory is due', () => {
    const { at, starts } = schedule();
    expect([at(30), at(40, 1, 5), at(50, 6), at(60)]).toEqual([[5], [4, 6], [3], []]);
    expect(starts()[6]).toBe(65);
    expect(at(65, 2)).toEqual([7]);
  });
});

it.each([1, 2, 3])(
  'never overbooks and starts everyone, however wrong the times: seed %i',
  (seed) => {
    const random = new Random(seed, 'reservations');
    const list = new ReservationList();
    const live = new Map();
    let [arrived, longestWait] = [0, 0];
    for (let now = 0; now < 1500 || live.size > 0; now++) {
      for (const [reservation, length] of live) {
        if (!reservation.isRunning || reservation.start + length > now) continue;
        list.remove(reservation);
        live.delete(reservation);
      }
      if (now < 1500 && random.chance(0.25)) {
        const bytes = arrived++ % 25 === 10 ? 500 : random.between(5, 40);
        const reservation = new Reservation(
          new Set([{ bytes, duration: random.between(1, 20) }]),
          now,
        );
        list.add(reservation);
        live.set(reservation, random.between(1, 15));
      }
      for (const { earliest } of list.correct(now, 100)) {
        longestWait = Math.max(longestWait, now - earliest);
      }
      const running = [...live.keys()].filter(({ isRunning }) => isRunning);
      expect(running.reduce((sum, each) => sum + each.reservedBytes, 0)).toBeLessThanOrEqual(100);
    }
    expect(longestWait).toBeGreaterThan(5);
    expect(longestWait).toBeLessThan(100);
  },
);

describe('a query that finds memory reserved', () => {
  beforeEach(() => void vi.useFakeTimers());
  afterEach(() => void vi.useRealTimers());

  function server() {
    const queries = [];
    const scheduler = new MemoryScheduler({
      limitBytes: 100,
      get availableBytes() {
        return queries.reduce((free, { heldBytes }) => free - heldBytes, 100);
      },
    });
    function ask(...sizes) {
      const query = {
        needs: sizes.map((bytes) => ({ bytes, duration: 50 })),
        heldBytes: 0,
        isAdmitted: false,
        isAdvancing: () => true,
        admit: () => (query.isAdmitted = true),
      };
      queries.push(query);
      scheduler.request(query, query.needs);
      return query;
    }
    return { scheduler, ask };
  }

  it('starts as soon as enough blocks of the other have ended (figure 7.3)', () => {
    const { scheduler, ask } = server();
    const [holder, waiter] = [ask(10, 30, 30), ask(60)];
    scheduler.release(holder, holder.needs[0]);
    expect(waiter.isAdmitted).toBe(false);
    scheduler.release(holder, holder.needs[1]);
    expect(waiter.isAdmitted).toBe(true);
  });

  it('waits for as long as the other really holds it, while smaller ones pass', () => {
    const { scheduler, ask } = server();
    const holder = ask(60);
    holder.heldBytes = 60;
    const waiter = ask(60);
    vi.advanceTimersByTime(20_000);
    expect([waiter.isAdmitted, ask(20).isAdmitted]).toEqual([false, true]);
    holder.heldBytes = 0;
    scheduler.leave(holder);
    expect(waiter.isAdmitted).toBe(true);
    expect(vi.getTimerCount()).toBe(0);
  });

  it('does not wait long for one that stands still', () => {
    const { ask } = server();
    ask(60).isAdvancing = () => false;
    const waiter = ask(60);
    expect(waiter.isAdmitted).toBe(false);
    vi.advanceTimersByTime(300);
    expect(waiter.isAdmitted).toBe(true);
  });

  it('does not wait for ever for memory that the other never takes', () => {
    const { ask } = server();
    ask(1e9).heldBytes = 5;
    const waiter = ask(60);
    vi.advanceTimersByTime(1000);
    expect(waiter.isAdmitted).toBe(false);
    vi.advanceTimersByTime(3000);
    expect(waiter.isAdmitted).toBe(true);
  });
});
