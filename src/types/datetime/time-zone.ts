/** Finds zones by the names that users give them. */
import { SqlError } from '../../errors/sql-error.ts';
import type { FormatContext } from '../definition.ts';
import { parseInterval } from './interval-input.ts';
import { readPosixZone } from './posix-zone.ts';
import { RegionalZone } from './regional-zone.ts';
import { BIG_SECOND, SECONDS_PER_DAY } from './timeline.ts';
import {
  DAYLIGHT_ABBREVIATIONS,
  REGIONAL_ABBREVIATIONS,
  STANDARD_ABBREVIATIONS,
} from './zone-abbreviations.ts';
import { fixedZone, formatOffset, type Zone } from './zone.ts';

interface NamedZone {
  readonly name: string;
  readonly zone: Zone;
}

const CACHED_ZONES = 1000;
const LONGEST_NAME = 255;
const UTC = fixedZone(0, 'UTC');
const GMT = fixedZone(0, 'GMT');

/** The database's zones that never change. Those called `Etc/GMT+5` count westwards. */
function* fixedZones(): Iterable<NamedZone> {
  for (const folder of ['', 'Etc/']) {
    for (const name of ['UTC', 'UCT', 'Universal', 'Zulu'])
      yield { name: folder + name, zone: UTC };
    for (const name of ['GMT', 'GMT0', 'GMT+0', 'GMT-0', 'Greenwich'])
      yield { name: folder + name, zone: GMT };
  }
  for (const [name, hours] of Object.entries({ EST: -5, MST: -7, HST: -10 })) {
    yield { name, zone: fixedZone(hours * 3600, name) };
  }
  for (let hours = 1; hours <= 14; hours++) {
    yield { name: `Etc/GMT-${hours}`, zone: fixedZone(hours * 3600) };
    if (hours <= 12) yield { name: `Etc/GMT+${hours}`, zone: fixedZone(-hours * 3600) };
  }
}

const FIXED_ZONES = new Map(Array.from(fixedZones(), (named) => [named.name.toLowerCase(), named]));
/** Intl also takes three-letter names of its own, in which `BST` is Bangladesh. These are IANA's. */
const THREE_LETTER_ZONES = ['cet', 'eet', 'met', 'wet', 'prc', 'roc', 'rok'];

const zonesByName = new Map<string, NamedZone>();

/** Intl gives an alias's target and not its spelling, so that follows the database's custom. */
function spellAlias(name: string): string {
  const isAcronym = /^([a-z]{2,3}|.*\d.*|nz-chat|w-su)$/;
  const spell = (part: string) =>
    isAcronym.test(part) && part !== 'etc'
      ? part.toUpperCase()
      : part.replace(/(?<![a-z])[a-z]/g, (letter) => letter.toUpperCase());
  return name.split('/').map(spell).join('/');
}

function loadRegionalZone(name: string): NamedZone | undefined {
  if (!/^[a-z]/.test(name) || (name.length === 3 && !THREE_LETTER_ZONES.includes(name))) {
    return undefined;
  }
  try {
    const zone = new RegionalZone(name);
    const { resolvedName } = zone;
    return { zone, name: resolvedName.toLowerCase() === name ? resolvedName : spellAlias(name) };
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

function loadZone(name: string): NamedZone | undefined {
  const known = FIXED_ZONES.get(name) ?? loadRegionalZone(name);
  if (known) return known;
  const zone = readPosixZone(name);
  return zone && { name: name.toUpperCase(), zone };
}

function findNamedZone(name: string): NamedZone | undefined {
  const cached = zonesByName.get(name);
  if (cached || name.length > LONGEST_NAME) return cached;
  const loaded = loadZone(name.toLowerCase());
  if (zonesByName.size >= CACHED_ZONES) zonesByName.clear();
  if (loaded) zonesByName.set(name, loaded);
  return loaded;
}

/** By an IANA name or a POSIX specification. */
export function findZone(name: string): Zone | undefined {
  return findNamedZone(name)?.zone;
}

/** By an abbreviation in lower case, such as `pst`. */
export function findAbbreviation(name: string): Zone | undefined {
  const region = REGIONAL_ABBREVIATIONS.get(name);
  const zone = region && findZone(region);
  if (!zone) return STANDARD_ABBREVIATIONS.get(name) ?? DAYLIGHT_ABBREVIATIONS.get(name);
  return {
    isAbbreviation: true,
    offsetAt: (instant) => zone.offsetAt(instant),
    abbreviationAt: (instant) => zone.abbreviationAt(instant),
  };
}

export function unknownZone(name: string): SqlError {
  return new SqlError('invalidParameterValue', `time zone "${name}" not recognized`);
}

/** The zone that a function's argument names. Abbreviations come first, so `CET` has no summer. */
export function zoneNamed(name: string): Zone {
  const zone = findAbbreviation(name.toLowerCase()) ?? findZone(name);
  if (!zone) throw unknownZone(name);
  return zone;
}

export function sessionZone({ timeZone }: Pick<FormatContext, 'timeZone'>): Zone {
  const zone = timeZone === 'UTC' ? UTC : findZone(timeZone);
  if (!zone) throw unknownZone(timeZone);
  return zone;
}

/** The offset that a setting gives as hours east of UTC, or as `interval '-08:00'`. */
function readSettingOffset(text: string): number | undefined {
  if (/^\s*[-+]?(\d+(\.\d*)?|\.\d+)$/.test(text)) return Math.trunc(Number(text) * 3600);
  const literal = /^interval\s*'([^']*)'$/i.exec(text);
  if (!literal) return undefined;
  const { months, days, microseconds } = parseInterval(literal[1], { intervalStyle: 'postgres' });
  return months === 0 && days === 0 ? Number(microseconds / BIG_SECOND) : undefined;
}

/** The value that the setting TimeZone takes and shows, if the text names a zone. */
export function canonicalTimeZone(name: string): string | undefined {
  const offset = readSettingOffset(name);
  if (offset === undefined) return findNamedZone(name)?.name;
  if (Math.abs(offset) >= 7 * SECONDS_PER_DAY) return undefined;
  const east = formatOffset(offset);
  return `<${east}>${offset < 0 ? '+' : '-'}${east.slice(1)}`;
}
