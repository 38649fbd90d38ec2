import { unsupported } from '../../../errors/sql-error.ts';

export interface Options {
  readonly ignoreCase?: boolean;
  /** `.` and `[^...]` don't match a line break. */
  readonly stopsAtLines?: boolean;
  /** `^` and `$` also match beside a line break. */
  readonly anchorsAtLines?: boolean;
  /** White space and `#` comments in the pattern mean nothing. */
  readonly expanded?: boolean;
  /** No character of the pattern is special. */
  readonly literal?: boolean;
}

const LETTERS = new Map<string, Options>([
  ['c', { ignoreCase: false }],
  ['i', { ignoreCase: true }],
  ['m', { stopsAtLines: true, anchorsAtLines: true }],
  ['n', { stopsAtLines: true, anchorsAtLines: true }],
  ['p', { stopsAtLines: true, anchorsAtLines: false }],
  ['w', { stopsAtLines: false, anchorsAtLines: true }],
  ['s', { stopsAtLines: false, anchorsAtLines: false }],
  ['q', { literal: true }],
  ['t', { expanded: false }],
  ['x', { expanded: true }],
]);

/** Applies option letters in turn. */
export function withLetters(
  base: Options,
  letters: string,
  unknown: (letter: string) => Error,
): Options {
  let options = base;
  for (const letter of letters) {
    if ('be'.includes(letter)) throw unsupported(`regular expression option "${letter}"`);
    if (!LETTERS.has(letter)) throw unknown(letter);
    options = { ...options, ...LETTERS.get(letter) };
  }
  return options;
}
