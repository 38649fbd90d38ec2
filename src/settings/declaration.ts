import { type ErrorFields, SqlError, unsupported } from '../errors/sql-error.ts';
import { formatQuantity, parseQuantity, type Units } from './quantity.ts';

/** What a new value may be checked against. */
export interface Change {
  readonly current: string;
  readonly user: string;
  /** The transaction has taken its first snapshot. */
  readonly queryStarted: boolean;
  readonly hasSavepoint: boolean;
}

interface Properties {
  readonly name: string;
  readonly description: string;
  readonly initial: string;
  /** Clients are told its value at the start, and whenever it changes. */
  readonly reported?: boolean;
  /** SET takes several arguments, which are words or identifiers. */
  readonly list?: 'words' | 'identifiers';
  /** It belongs to one transaction, which starts with this other setting's value. */
  readonly startsFrom?: Setting;
  /** RESET ALL leaves it alone. */
  readonly survivesResetAll?: boolean;
}

/** Everything about one setting. Values are kept as the text that SHOW gives. */
export interface Setting<T = unknown> extends Properties {
  /** Refuses a value that is invalid or that Midas can't honour, and gives the text to keep. */
  check(text: string, change: Change): string;
  /** The meaning of text that `check` gave. */
  read(text: string): T;
}

export function invalidValue(name: string, text: string, fields?: ErrorFields): SqlError {
  const message = `invalid value for parameter "${name}": "${text}"`;
  return new SqlError('invalidParameterValue', message, fields);
}

export function textSetting(
  declared: Properties & Partial<Pick<Setting, 'check'>>,
): Setting<string> {
  return { check: (text) => text, read: (text) => text, ...declared };
}

/** A fact about the server. */
export function fixedSetting(declared: Properties): Setting<string> {
  const check = (): never => {
    throw new SqlError('cantChangeRuntimeParam', `parameter "${declared.name}" cannot be changed`);
  };
  return textSetting({ ...declared, check });
}

function parseBoolean(text: string): boolean | undefined {
  const word = text.toLowerCase();
  const abbreviates = (whole: string) => word !== '' && word !== 'o' && whole.startsWith(word);
  if (['true', 'yes', 'on', '1'].some(abbreviates)) return true;
  return ['false', 'no', 'off', '0'].some(abbreviates) ? false : undefined;
}

export function booleanSetting(declared: Properties): Setting<boolean> {
  const check = (text: string): string => {
    const value = parseBoolean(text);
    if (value !== undefined) return value ? 'on' : 'off';
    const message = `parameter "${declared.name}" requires a Boolean value`;
    throw new SqlError('invalidParameterValue', message);
  };
  return { ...declared, check, read: (text) => text === 'on' };
}

export function choiceSetting<const Choice extends string>(
  declared: Properties & { readonly choices: readonly Choice[] },
): Setting<Choice> {
  const { name, choices } = declared;
  const read = (text: string): Choice => {
    const word = text.toLowerCase();
    const synonym = parseBoolean(word);
    const spellings = synonym === undefined ? [word] : [word, synonym ? 'on' : 'off'];
    const choice = choices.find((candidate) => spellings.includes(candidate));
    if (choice !== undefined) return choice;
    throw invalidValue(name, text, { hint: `Available values: ${choices.join(', ')}.` });
  };
  return { ...declared, check: read, read };
}

interface Range {
  readonly minimum: number;
  readonly maximum: number;
  readonly units?: Units;
}

export function integerSetting(declared: Properties & Range): Setting<number> {
  const { name, minimum, maximum, units } = declared;
  const read = (text: string): number => {
    const value = parseQuantity(text, units);
    if (value === undefined) throw invalidValue(name, text, { hint: unitsHint(text, units) });
    if (value >= minimum && value <= maximum) return value;
    const amount = units ? `${value} ${units.base}` : value;
    const message = `${amount} is outside the valid range for parameter "${name}" (${minimum} .. ${maximum})`;
    throw new SqlError('invalidParameterValue', message);
  };
  return { ...declared, check: (text) => formatQuantity(read(text), units), read };
}

export function realSetting(declared: Properties & Pick<Range, 'minimum'>): Setting<number> {
  const read = (text: string): number => {
    const value = text.trim() === '' ? NaN : Number(text);
    if (value >= declared.minimum && Number.isFinite(value)) return value;
    throw invalidValue(declared.name, text);
  };
  return { ...declared, check: (text) => String(read(text)), read };
}

function unitsHint(text: string, units?: Units): string | undefined {
  if (!units || !/\d/.test(text)) return undefined;
  const names = [...units.sizes.keys()].map((unit) => `"${unit}"`);
  return `Valid units for this parameter are ${names.slice(0, -1).join(', ')}, and ${names.at(-1)}.`;
}

/** The same setting with one more test of each valid value. */
export function guarded<T>(
  setting: Setting<T>,
  guard: (value: string, change: Change) => void,
): Setting<T> {
  const check = (text: string, change: Change): string => {
    const value = setting.check(text, change);
    guard(value, change);
    return value;
  };
  return { ...setting, check };
}

/** Refuses the values that PostgreSQL takes and Midas can't honour. */
export function supportingOnly<T>(values: readonly string[], setting: Setting<T>): Setting<T> {
  return guarded(setting, (value) => {
    if (!values.includes(value)) throw unsupported(`${setting.name} = ${value}`);
  });
}
