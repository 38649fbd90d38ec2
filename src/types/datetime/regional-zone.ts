import { required } from '../../errors/invariant.ts';
import { dayNumber, DAYS_FROM_1970_TO_EPOCH } from './calendar.ts';
import { SECONDS_PER_DAY } from './timeline.ts';
import { ABBREVIATIONS_BY_LONG_NAME } from './zone-abbreviations.ts';
import { formatOffset, type Zone } from './zone.ts';

/** One day's offsets. No zone changes its offset twice in a day. */
interface DayOffsets {
  readonly before: number;
  readonly changesAt: number;
  readonly after: number;
}

const startOf = (year: number, month = 1) => dayNumber(year, month, 1) * SECONDS_PER_DAY;

/** Before this, every zone keeps its local mean time. */
const FIRST_RULE = startOf(1800);
/** After this, the rules repeat with the calendar, every 400 years. */
const LAST_RULE = startOf(2400);
const CALENDAR_CYCLE = LAST_RULE - startOf(2000);
/** Intl has no names for times before 1970, so those of later winters and summers stand in. */
const NAMED_INSTANTS = [1975, 1995, 2020].flatMap((year) => [startOf(year), startOf(year, 7)]);
const CACHED_DAYS = 50_000;

function withinRules(instant: number): number {
  if (instant < LAST_RULE + CALENDAR_CYCLE) return Math.max(instant, FIRST_RULE);
  return LAST_RULE + ((instant - LAST_RULE) % CALENDAR_CYCLE);
}

function toMilliseconds(instant: number): number {
  return (instant + DAYS_FROM_1970_TO_EPOCH * SECONDS_PER_DAY) * 1000;
}

/** A zone of the IANA database, read through Intl. Intl is slow, so each day is asked for once. */
export class RegionalZone implements Zone {
  private readonly days = new Map<number, DayOffsets>();
  private readonly offsets: Intl.DateTimeFormat;
  private names?: Intl.DateTimeFormat;

  /** Throws a RangeError if Intl doesn't know the name. */
  constructor(private readonly timeZone: string) {
    this.offsets = new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName: 'longOffset' });
  }

  /** Intl's name for the zone, which for an alias is another one. */
  get resolvedName(): string {
    return this.offsets.resolvedOptions().timeZone;
  }

  offsetAt(instant: number): number {
    const known = withinRules(instant);
    const day = Math.floor(known / SECONDS_PER_DAY);
    const { before, changesAt, after } = this.days.get(day) ?? this.learnDay(day);
    return known < changesAt ? before : after;
  }

  abbreviationAt(instant: number): string {
    const offset = this.offsetAt(instant);
    const isMeanTime = instant < startOf(1920) && offset === this.offsetAt(FIRST_RULE);
    if (isMeanTime && offset % 3600 !== 0) return 'LMT';
    for (const named of instant < startOf(1970) ? NAMED_INSTANTS : [withinRules(instant)]) {
      const name = this.offsetAt(named) === offset ? this.lookUpName(named) : undefined;
      if (name !== undefined) return name;
    }
    return formatOffset(offset).replaceAll(':', '');
  }

  private learnDay(day: number): DayOffsets {
    let [low, high] = [day * SECONDS_PER_DAY, (day + 1) * SECONDS_PER_DAY];
    const [before, after] = [this.lookUpOffset(low), this.lookUpOffset(high)];
    while (before !== after && high - low > 1) {
      const middle = Math.floor((low + high) / 2);
      if (this.lookUpOffset(middle) === before) low = middle;
      else high = middle;
    }
    if (this.days.size >= CACHED_DAYS) this.days.clear();
    const offsets = { before, changesAt: high, after };
    this.days.set(day, offsets);
    return offsets;
  }

  private lookUpOffset(instant: number): number {
    const text = this.offsets.format(toMilliseconds(instant));
    const match = required(/GMT(?:([-+−])(\d+):(\d+)(?::(\d+))?)?$/.exec(text), 'zone offset');
    const [, sign = '+', hours = 0, minutes = 0, seconds = 0] = match;
    const size = Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds);
    return sign === '+' ? size : -size;
  }

  private lookUpName(instant: number): string | undefined {
    const { timeZone } = this;
    this.names ??= new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName: 'long' });
    const parts = this.names.formatToParts(toMilliseconds(instant));
    const name = parts.find(({ type }) => type === 'timeZoneName');
    return name && ABBREVIATIONS_BY_LONG_NAME.get(name.value);
  }
}
