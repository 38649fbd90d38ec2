import { SqlError } from '../../errors/sql-error.ts';
import { characterCount, skipCharacters } from '../../types/characters.ts';
import { concatenate } from '../strings/size-limit.ts';
import { compileRegex, type Match, type Regex } from './regex/regex.ts';
import type { Span } from './regex/subject.ts';

export function checkParameter(
  name: string,
  value: number,
  minimum: number,
  maximum = Infinity,
): void {
  if (value >= minimum && value <= maximum) return;
  throw new SqlError('invalidParameterValue', `invalid value for parameter "${name}": ${value}`);
}

/** For the functions to which the flag `g` makes no sense. */
export function compileFor(functionName: string, pattern: string, flags = ''): Regex {
  if (!flags.includes('g')) return compileRegex(pattern, flags);
  throw new SqlError(
    'invalidParameterValue',
    `${functionName}() does not support the "global" option`,
  );
}

/** `start` counts characters from 1. With an `occurrence` other than 0, only that match is given. */
export function* matchesFrom(
  regex: Regex,
  text: string,
  start: number,
  occurrence = 0,
): Iterable<Match> {
  checkParameter('start', start, 1);
  if (start - 1 > characterCount(text)) return;
  let count = 0;
  for (const match of regex.all(text, skipCharacters(text, start - 1))) {
    if (occurrence === 0 || ++count === occurrence) yield match;
    if (occurrence > 0 && count === occurrence) return;
  }
}

/** Where a group of one match lies. A pattern with no groups counts as its own first. */
export function locate(
  regex: Regex,
  text: string,
  start: number,
  occurrence: number,
  group: number,
): Span | undefined {
  checkParameter('start', start, 1);
  checkParameter('n', occurrence, 1);
  checkParameter('subexpr', group, 0);
  const [match] = [...matchesFrom(regex, text, start, occurrence), undefined];
  return match?.group(group === 1 && regex.groupCount === 0 ? 0 : group);
}

export function textOf(text: string, span: Span | undefined): string | null {
  return span ? text.slice(...span) : null;
}

function expand(replacement: string, text: string, match: Match): string {
  return replacement.replace(/\\([1-9&\\])/g, (_, name: string) =>
    name === '\\' ? name : (textOf(text, match.group(name === '&' ? 0 : Number(name))) ?? ''),
  );
}

export function replaceMatches(
  text: string,
  matches: Iterable<Match>,
  replacement: string,
): string {
  let result = '';
  let copied = 0;
  for (const match of matches) {
    result = concatenate(
      result,
      text.slice(copied, match.span[0]) + expand(replacement, text, match),
    );
    copied = match.span[1];
  }
  return concatenate(result, text.slice(copied));
}

/** An empty match splits nothing at either end of the text, or right after another match. */
export function* splitAtMatches(regex: Regex, text: string): Iterable<string> {
  let copied = 0;
  for (const {
    span: [start, end],
  } of regex.all(text)) {
    if (start === text.length || end === copied) continue;
    yield text.slice(copied, start);
    copied = end;
  }
  yield text.slice(copied);
}
