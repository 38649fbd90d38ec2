/** The lock modes, and which of them exclude each other. */
import { required } from '../../errors/invariant.ts';

const TABLE_MODES = [
  'access share',
  'row share',
  'row exclusive',
  'share update exclusive',
  'share',
  'share row exclusive',
  'exclusive',
  'access exclusive',
] as const;

export type TableLockMode = (typeof TABLE_MODES)[number];

/** Weakest first. */
const ROW_MODES = ['key share', 'share', 'no key update', 'update'] as const;

export type RowLockMode = (typeof ROW_MODES)[number];

/** What to do about a lock that is taken: wait for it, fail with 55P03, or go without. */
export type WaitPolicy = 'wait' | 'nowait' | 'skip';

/** A lock that a statement needs before it runs. */
export interface RelationLock {
  readonly oid: number;
  readonly mode: TableLockMode;
  readonly policy?: 'wait' | 'nowait';
}

/** A column for each mode, in the order of the rows. */
const TABLE_CONFLICTS: Record<TableLockMode, string> = {
  'access share': '.......X',
  'row share': '......XX',
  'row exclusive': '....XXXX',
  'share update exclusive': '...XXXXX',
  share: '..XX.XXX',
  'share row exclusive': '..XXXXXX',
  exclusive: '.XXXXXXX',
  'access exclusive': 'XXXXXXXX',
};

/** A set of table modes, with a bit for each. */
export type ModeSet = number;

export interface ModeBits {
  readonly bit: ModeSet;
  readonly conflicts: ModeSet;
}

const MODE_BITS = new Map(TABLE_MODES.map((mode, index) => [mode, describe(mode, index)]));

function describe(mode: TableLockMode, index: number): ModeBits {
  const bits = [...TABLE_CONFLICTS[mode]].map((mark, other) => (mark === 'X' ? 1 << other : 0));
  return { bit: 1 << index, conflicts: bits.reduce((all, bit) => all | bit) };
}

export function bitsOf(mode: TableLockMode): ModeBits {
  return required(MODE_BITS.get(mode), 'lock mode');
}

/** The parser numbers the modes from 1. */
export function tableModeNumbered(number: number): TableLockMode {
  return required(TABLE_MODES[number - 1], 'lock mode');
}

/** As messages spell it, such as `RowExclusiveLock`. */
export function modeName(mode: TableLockMode): string {
  return `${mode.replace(/(?:^| )(\w)/g, (_, letter: string) => letter.toUpperCase())}Lock`;
}

/** The weakest conflicts only with the strongest, the next with the two strongest, and so on. */
export function rowModesConflict(left: RowLockMode, right: RowLockMode): boolean {
  return ROW_MODES.indexOf(left) + ROW_MODES.indexOf(right) >= ROW_MODES.length - 1;
}

export function rowModeCovers(held: RowLockMode, wanted: RowLockMode): boolean {
  return ROW_MODES.indexOf(held) >= ROW_MODES.indexOf(wanted);
}
