/** Gives meaning to the tokens of a date or time, in every form that PostgreSQL documents. */
import type { FormatContext } from '../definition.ts';
import { roundToEven } from '../float-arithmetic.ts';
import { JULIAN_DAY_OF_EPOCH } from './calendar.ts';
import { DateDraft } from './date-draft.ts';
import { MONTHS_BY_NAME, type Token, tokenize, WEEKDAY_WORDS } from './datetime-tokens.ts';
import type { InputErrors } from './input-errors.ts';
import { isInt32 } from './interval.ts';
import { findAbbreviation, findZone, sessionZone, unknownZone } from './time-zone.ts';
import {
  type Clock,
  clockOf,
  DAY,
  dayOf,
  isValidClock,
  SECOND,
  timeOf,
  timeOfClock,
} from './timeline.ts';
import { DAYLIGHT_ABBREVIATIONS } from './zone-abbreviations.ts';
import { fixedZone, OFFSET_LIMIT, offsetAtInstant, shift, toLocal, type Zone } from './zone.ts';

/** What the text says. Each type takes the parts that it needs. */
export interface Reading {
  readonly special?: 'epoch' | 'infinity' | '-infinity';
  readonly days?: number;
  /** Microseconds since midnight. */
  readonly time?: number;
  readonly zone?: Zone;
}

/** A time of day may come with a date, but its bare digits are never one. */
export type Subject = 'date' | 'time';

const RELATIVE_DAYS = new Map([
  ['yesterday', -1],
  ['today', 0],
  ['tomorrow', 1],
]);
const JULIAN_WORDS = ['j', 'jd', 'julian'];
const MIDNIGHT = clockOf(0);

function microsecondsOf(fraction = ''): number {
  return roundToEven(Number(`0${fraction}`) * SECOND);
}

/** `-8`, `-800`, `-08:00` or `-08:00:00`, in seconds east of UTC. */
export function readOffset(
  text: string,
  errors: Pick<InputErrors, 'syntax' | 'offsetOverflow'>,
): number {
  const match = /^[-+](\d+)(?::(\d*)(?::(\d*))?)?(.*)$/.exec(text);
  if (!match) throw errors.syntax();
  const [, first, second, third = '', rest] = match;
  const isRunTogether = second === undefined && rest === '' && first.length > 2;
  const [hours, minutes, seconds] = (
    isRunTogether ? [first.slice(0, -2), first.slice(-2), ''] : [first, second ?? '', third]
  ).map(Number);
  const size = hours * 3600 + minutes * 60 + seconds;
  if (minutes > 59 || seconds > 59 || size >= OFFSET_LIMIT) throw errors.offsetOverflow();
  if (rest !== '') throw errors.syntax();
  return text.startsWith('-') ? 0 - size : size;
}

class DatetimeReader {
  private readonly date: DateDraft;
  private clock?: Clock;
  private zone?: Zone;
  private special?: Reading['special'];
  private needsDate = false;
  private meridiem?: string;
  private era?: string;
  private weekday?: string;
  /** The word that marks daylight time: `dst`, or an abbreviation such as `pdt`. */
  private daylight?: string;

  constructor(
    private readonly tokens: Token[],
    private readonly subject: Subject,
    private readonly context: FormatContext,
    private readonly errors: InputErrors,
  ) {
    this.date = new DateDraft(context.dateOrder, errors);
  }

  read(): Reading {
    if (this.subject === 'time') this.readDateBeforeTime();
    for (let token = this.tokens.shift(); token; token = this.tokens.shift()) this.readToken(token);
    const days = this.date.finish(this.era === 'bc');
    if (this.needsDate && days === undefined) throw this.errors.syntax();
    return { special: this.special, days, time: this.finishTime(), zone: this.finishZone() };
  }

  /** Nothing may be said twice. */
  private once<T>(earlier: T | undefined, value: T): T {
    if (earlier !== undefined) throw this.errors.syntax();
    return value;
  }

  private readDateBeforeTime(): void {
    const [first, second] = this.tokens;
    if (!second || first.kind === 'word' || !/^\w+[-/.]/.test(first.text)) return;
    const endsInZone = this.tokens.at(-1)?.kind === 'compound';
    if (!endsInZone && (first.kind !== 'compound' || second.kind !== 'clock')) return;
    this.date.addCompound(first.text);
    this.tokens.shift();
  }

  private readToken({ kind, text }: Token): void {
    switch (kind) {
      case 'clock':
        return this.readClock(text);
      case 'compound':
        return this.readCompound(text);
      case 'number':
        return this.readNumber(text);
      case 'offset':
        return this.setZone(fixedZone(readOffset(text, this.errors)));
      case 'word':
        return this.readWord(text);
    }
  }

  private setZone(zone: Zone): void {
    this.zone = this.once(this.zone, zone);
  }

  /** The offset of a zone such as America/New_York is unknown without a date. */
  private setRegion(zone: Zone): void {
    this.needsDate = zone.fixedOffset === undefined;
    this.setZone(zone);
  }

  private setClock(hour: string, minute: string, second = '0', fraction?: string): void {
    const clock = {
      hour: Number(hour),
      minute: Number(minute),
      second: Number(second),
      microsecond: microsecondsOf(fraction),
    };
    if (!isValidClock(clock)) throw this.errors.fieldOverflow();
    this.clock = this.once(this.clock, clock);
  }

  private readClock(text: string): void {
    const match = /^(\d+):(\d*)(?::(\d*))?(\.\d*)?$/.exec(text);
    if (!match) throw this.errors.syntax();
    const [, first, second, third, fraction] = match;
    if (third === undefined && fraction) this.setClock('0', first, second, fraction);
    else this.setClock(first, second, third, fraction);
  }

  /** `0405`, `040506.789` or `040506-08`. */
  private readRunTogetherTime(text: string): void {
    const match = /^(\d\d)(\d\d)(\d\d)?(\.\d*)?(-.*)?$/.exec(text);
    if (!match) throw this.errors.syntax();
    const [, hour, minute, second, fraction, offset] = match;
    if (offset) this.setZone(fixedZone(readOffset(offset, this.errors)));
    this.setClock(hour, minute, second, fraction);
  }

  private readCompound(text: string): void {
    if (this.subject === 'date' && !this.date.hasMonthAndDay) {
      if (this.clock) throw this.errors.syntax();
      return this.date.addCompound(text);
    }
    if (/^\d/.test(text)) return this.readRunTogetherTime(text);
    const zone = findZone(text);
    if (!zone) throw unknownZone(text);
    this.setRegion(zone);
  }

  private readNumber(text: string): void {
    if (this.subject === 'time' || this.date.isComplete) return this.readRunTogetherTime(text);
    if (text.includes('.')) {
      return this.date.isEmpty ? this.date.addCompound(text) : this.readRunTogetherTime(text);
    }
    if (text.length >= 6 && (this.date.isEmpty || !this.clock)) this.date.addRunTogether(text);
    else this.date.addNumber(text);
  }

  private readWord(word: string): void {
    if (word === 'at' || word === 'on') return;
    if (word === 'am' || word === 'pm') this.meridiem = this.once(this.meridiem, word);
    else if (word === 'ad' || word === 'bc') this.era = this.once(this.era, word);
    else if (word === 'dst') this.daylight = this.once(this.daylight, word);
    else if (word === 't') this.readAfterTimeMark();
    else if (word === 'now') this.readNow();
    else if (word === 'allballs') this.readUniversalMidnight();
    else if (JULIAN_WORDS.includes(word)) this.readJulianDay();
    else if (this.subject === 'time' || !this.readDateWord(word)) this.readZoneWord(word);
  }

  private readDateWord(word: string): boolean {
    const [month, daysAhead] = [MONTHS_BY_NAME.get(word), RELATIVE_DAYS.get(word)];
    if (month !== undefined) {
      this.date.addNamedMonth(month);
    } else if (daysAhead !== undefined) {
      const now = toLocal(this.context.transactionStart, sessionZone(this.context));
      this.date.setDay(dayOf(now) + daysAhead);
    } else if (word === 'epoch' || word === 'infinity' || word === '-infinity') {
      this.special = this.once(this.special, word);
    } else if (WEEKDAY_WORDS.has(word)) {
      this.weekday = this.once(this.weekday, word);
    } else {
      return false;
    }
    return true;
  }

  private readZoneWord(word: string): void {
    if (DAYLIGHT_ABBREVIATIONS.has(word)) this.daylight = this.once(this.daylight, word);
    const abbreviated = findAbbreviation(word);
    if (abbreviated) return this.setZone(abbreviated);
    const region = findZone(word);
    if (!region) throw this.errors.syntax();
    this.setRegion(region);
  }

  private readAfterTimeMark(): void {
    const next = this.tokens.shift();
    if (!next || (this.subject === 'date' && !this.date.isComplete)) throw this.errors.syntax();
    if (next.kind === 'clock') this.readClock(next.text);
    else this.readRunTogetherTime(next.text);
  }

  private readNow(): void {
    const { transactionStart } = this.context;
    const offset = offsetAtInstant(sessionZone(this.context), transactionStart);
    const local = shift(transactionStart, offset);
    this.date.setDay(dayOf(local));
    this.clock = this.once(this.clock, clockOf(timeOf(local)));
    if (this.subject === 'date' || this.tokens.length === 0) this.setZone(fixedZone(offset));
  }

  private readUniversalMidnight(): void {
    this.clock = this.once(this.clock, MIDNIGHT);
    this.setZone(fixedZone(0));
  }

  /** `J2451187`, with a fraction of a day or an offset. */
  private readJulianDay(): void {
    const match = /^(\d+)(\.\d+)?(-.*)?$/.exec(this.tokens.shift()?.text ?? '');
    if (!match) throw this.errors.syntax();
    const [, day, fraction, offset] = match;
    if (!isInt32(Number(day))) throw this.errors.fieldOverflow();
    this.date.setDay(Number(day) - JULIAN_DAY_OF_EPOCH);
    if (fraction) this.clock = this.once(this.clock, clockOf(Math.trunc(Number(fraction) * DAY)));
    if (offset) this.setZone(fixedZone(readOffset(offset, this.errors)));
  }

  private finishTime(): number | undefined {
    const { clock, meridiem } = this;
    if (!meridiem || (!clock && this.subject === 'time')) return clock && timeOfClock(clock);
    const { hour, ...rest } = clock ?? MIDNIGHT;
    if (hour > 12) throw this.errors.fieldOverflow();
    return timeOfClock({ hour: (hour % 12) + (meridiem === 'pm' ? 12 : 0), ...rest });
  }

  private finishZone(): Zone | undefined {
    if (this.daylight !== 'dst') return this.zone;
    if (this.zone?.fixedOffset === undefined) throw this.errors.syntax();
    return fixedZone(this.zone.fixedOffset + 3600);
  }
}

export function readDatetime(
  text: string,
  subject: Subject,
  context: FormatContext,
  errors: InputErrors,
): Reading {
  return new DatetimeReader(tokenize(text, errors), subject, context, errors).read();
}
