const SPELLINGS = [
  ['microsecond', 'us usec usecs usecond useconds microsecon'],
  ['millisecond', 'ms msec msecs msecond mseconds millisecon'],
  ['second', 's sec secs second seconds'],
  ['minute', 'm min mins minute minutes'],
  ['hour', 'h hr hrs hour hours'],
  ['day', 'd day days'],
  ['week', 'w week weeks'],
  ['month', 'mon mons month months'],
  ['quarter', 'qtr quarter'],
  ['year', 'y yr yrs year years'],
  ['decade', 'dec decs decade decades'],
  ['century', 'c cent century centuries'],
  ['millennium', 'mil mils millennia millennium'],
  ['timezone', 'timezone'],
  ['timezone_hour', 'timezone_h'],
  ['timezone_minute', 'timezone_m'],
] as const;

/** What intervals are written in, and what values are truncated to. */
export type Unit = (typeof SPELLINGS)[number][0];

/** Only so many letters of a unit's name count, as in PostgreSQL. */
const SIGNIFICANT_LETTERS = 10;

const UNITS = new Map<string, Unit>(
  SPELLINGS.flatMap(([unit, words]) => words.split(' ').map((word) => [word, unit] as const)),
);

/** The word is in lower case. */
export function findUnit(word: string): Unit | undefined {
  return UNITS.get(word.slice(0, SIGNIFICANT_LETTERS));
}
