/** The schedule of fine scheduling (Nippl §7.4.2): who is to hold how much memory, and when. */

/** Memory from a reservation's start on. Several make the falling curve of figure 7.3. */
export interface Need {
  readonly bytes: number;
  duration: number;
}

export class Reservation {
  /** As planned, or as it happened. */
  start = Infinity;
  isRunning = false;
  /** The part of its needs that is set aside. */
  scale = 1;

  constructor(
    readonly needs: Set<Need>,
    readonly earliest: number,
  ) {}

  get neededBytes(): number {
    let bytes = 0;
    for (const need of this.needs) bytes += need.bytes;
    return bytes;
  }

  get reservedBytes(): number {
    return this.neededBytes * this.scale;
  }

  begin(now: number): void {
    this.start = now;
    this.isRunning = true;
  }
}

interface Booking {
  readonly start: number;
  readonly end: number;
  readonly bytes: number;
}

/** An estimate may be far too high, so none is allowed to shut out all the others. */
const LARGEST_PART = 0.75;
/** Bounds the work of a correction. The rest wait in line behind these. */
const MOST_PLANNED = 16;

/** In the order of arrival. One may pass another only by fitting into a gap before it. */
export class ReservationList {
  private readonly reservations = new Set<Reservation>();

  add(reservation: Reservation): void {
    this.reservations.add(reservation);
  }

  remove(reservation: Reservation): void {
    this.reservations.delete(reservation);
  }

  /**
   * Plans those that wait anew: earlier where memory has come back before its time (forward
   * correction), and later where it is overdue (backward). Begins and gives those whose time is now.
   */
  correct(now: number, capacity: number): Reservation[] {
    const all = [...this.reservations];
    const running = all.filter(({ isRunning }) => isRunning);
    for (const reservation of running) prolong(reservation, now);
    const bookings = running.flatMap((reservation) => bookingsOf(reservation, reservation.start));
    const planned = all.filter(({ isRunning }) => !isRunning).slice(0, MOST_PLANNED);
    for (const reservation of planned) {
      reservation.scale = Math.min(1, (LARGEST_PART * capacity) / reservation.neededBytes);
      reservation.start = firstFit(reservation, now, bookings, capacity);
      bookings.push(...bookingsOf(reservation, reservation.start));
    }
    const due = planned.filter(({ start }) => start <= now);
    for (const reservation of due) reservation.begin(now);
    return due;
  }
}

/** What has outlasted its estimate is expected to take as long again. */
function prolong({ needs, start }: Reservation, now: number): void {
  for (const need of needs) {
    if (start + need.duration <= now) need.duration = Math.max(2 * (now - start), 1);
  }
}

function bookingsOf({ needs, scale }: Reservation, start: number): Booking[] {
  return [...needs].map(({ bytes, duration }) => {
    return { start, end: start + duration, bytes: bytes * scale };
  });
}

/** Room opens only where a booking ends, and use peaks only where one starts. */
function firstFit(
  reservation: Reservation,
  now: number,
  others: readonly Booking[],
  capacity: number,
): number {
  const earliest = Math.max(now, reservation.earliest);
  const openings = others.map(({ end }) => end).filter((end) => end > earliest);
  const starts = [earliest, ...openings.sort((left, right) => left - right)];
  const fits = (start: number) => {
    const own = bookingsOf(reservation, start);
    const hasRoomAt = (time: number) => {
      const wanted = bytesAt(own, time);
      return wanted === 0 || wanted + bytesAt(others, time) <= capacity;
    };
    return hasRoomAt(start) && others.every((other) => hasRoomAt(other.start));
  };
  return starts.find(fits) ?? Math.max(...starts);
}

function bytesAt(bookings: readonly Booking[], time: number): number {
  let total = 0;
  for (const { start, end, bytes } of bookings) if (start <= time && time < end) total += bytes;
  return total;
}
