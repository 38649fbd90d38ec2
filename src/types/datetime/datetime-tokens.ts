/** Cuts the text of a date or time into tokens, by their shapes alone. */
import { MONTH_NAMES, WEEKDAY_NAMES } from './calendar.ts';
import type { InputErrors } from './input-errors.ts';

export interface Token {
  /**
   * | Kind       | Examples                                                   |
   * | ---------- | ---------------------------------------------------------- |
   * | `clock`    | `04:05`, `04:05:06.789`                                    |
   * | `compound` | `1999-01-08`, `jan-08-99`, `040506-08`, `america/new_york` |
   * | `number`   | `8`, `19990108`, `1999.008`                                |
   * | `offset`   | `-8`, `+05:30`                                             |
   * | `word`     | `january`, `pm`, `pst`, `-infinity`                        |
   */
  readonly kind: 'clock' | 'compound' | 'number' | 'offset' | 'word';
  readonly text: string;
}

export const MONTHS_BY_NAME: ReadonlyMap<string, number> = new Map([
  ...MONTH_NAMES.flatMap((name, index) =>
    [name, name.slice(0, 3)].map((spelling) => [spelling.toLowerCase(), index + 1] as const),
  ),
  ['sept', 9],
]);

export const WEEKDAY_WORDS: ReadonlySet<string> = new Set([
  ...WEEKDAY_NAMES.flatMap((name) => [name.toLowerCase(), name.slice(0, 3).toLowerCase()]),
  ...['tues', 'weds', 'thur', 'thurs'],
]);

/** Words that digits may follow at once. After any other, digits are part of a zone, as in `utc+3`. */
const KEYWORDS = [
  ...MONTHS_BY_NAME.keys(),
  ...WEEKDAY_WORDS,
  ...'t j jd julian am pm ad bc at on dst today tomorrow yesterday allballs'.split(' '),
];

const LONGEST_INPUT = 1000;
const SEPARATORS = /[\s!-*,/:-@[-`{-~]*/y;

/** The first shape that fits is taken. */
const SHAPES: readonly (readonly [Token['kind'], RegExp])[] = [
  ['clock', /\d+:[\d:.]*/y],
  ['compound', /\d+([-/.])\d+\1(?:\d|\1)*/y],
  ['number', /\d*\.\d+/y],
  ['compound', /\d+([-/.])(?:\d+|(?:[a-z\d]|\1)*)/y],
  ['number', /\d+/y],
  ['offset', /[-+]\s*\d[-\d:.]*/y],
  ['word', /[-+]\s*[a-z]+/y],
  ['word', new RegExp(`(?:${KEYWORDS.join('|')})(?=[+\\d])`, 'y')],
  ['compound', /[a-z]+[-+/.\d][-+/.:\w]*/y],
  ['word', /[a-z]+/y],
];

function matchAt(pattern: RegExp, text: string, position: number): string {
  pattern.lastIndex = position;
  return pattern.exec(text)?.[0] ?? '';
}

function tokenAt(text: string, position: number): Token | undefined {
  for (const [kind, shape] of SHAPES) {
    const matched = matchAt(shape, text, position);
    if (matched) return { kind, text: matched };
  }
  return undefined;
}

export function tokenize(input: string, errors: InputErrors): Token[] {
  if (input.length > LONGEST_INPUT) throw errors.syntax();
  const text = input.toLowerCase();
  const tokens: Token[] = [];
  let position = matchAt(SEPARATORS, text, 0).length;
  while (position < text.length) {
    const token = tokenAt(text, position);
    if (!token) throw errors.syntax();
    tokens.push({ kind: token.kind, text: token.text.replace(/\s+/, '') });
    position += token.text.length;
    position += matchAt(SEPARATORS, text, position).length;
  }
  return tokens;
}
