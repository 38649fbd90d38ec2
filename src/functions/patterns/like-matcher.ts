import { SqlError } from '../../errors/sql-error.ts';
import { isHighSurrogate } from '../../types/characters.ts';
import { cachePatterns } from './pattern-cache.ts';

const ANY_CHARACTER = Symbol('_');
/** A backslash that ends the pattern. It is an error only if matching gets as far as it. */
const DANGLING_ESCAPE = Symbol('\\');
const NO_MATCH = -1;

/** The part of a pattern between two `%`. It always matches the same number of characters. */
type Segment = (string | typeof ANY_CHARACTER | typeof DANGLING_ESCAPE)[];

function appendLiteral(segment: Segment, literal: string): void {
  const last = segment.at(-1);
  if (typeof last === 'string') segment[segment.length - 1] = last + literal;
  else segment.push(literal);
}

const segmentsOf = cachePatterns((pattern) => {
  const segments: Segment[] = [[]];
  for (let index = 0; index < pattern.length; index++) {
    const segment = segments[segments.length - 1];
    if (pattern[index] === '%') segments.push([]);
    else if (pattern[index] === '_') segment.push(ANY_CHARACTER);
    else if (pattern[index] !== '\\') appendLiteral(segment, pattern[index]);
    else if (++index < pattern.length) appendLiteral(segment, pattern[index]);
    else segment.push(DANGLING_ESCAPE);
  }
  return segments;
});

function nextCharacter(text: string, offset: number): number {
  return offset + (isHighSurrogate(text.charCodeAt(offset)) ? 2 : 1);
}

/** Where the segment ends if it matches at `start`. */
function matchAt(text: string, segment: Segment, start: number): number {
  let offset = start;
  for (const piece of segment) {
    if (offset >= text.length) return NO_MATCH;
    if (piece === DANGLING_ESCAPE) {
      throw new SqlError(
        'invalidEscapeSequence',
        'LIKE pattern must not end with escape character',
      );
    }
    if (piece === ANY_CHARACTER) offset = nextCharacter(text, offset);
    else if (text.startsWith(piece, offset)) offset += piece.length;
    else return NO_MATCH;
  }
  return offset;
}

/** Where the first match at or after `from` ends. With `toEnd`, it must end with the text. */
function search(text: string, segment: Segment, from: number, toEnd: boolean): number {
  if (segment.length === 0) return toEnd ? text.length : from;
  const [first] = segment;
  for (let start = from; start < text.length; start = nextCharacter(text, start)) {
    if (typeof first === 'string') start = text.indexOf(first, start);
    if (start < 0) break;
    const end = matchAt(text, segment, start);
    if (toEnd ? end === text.length : end !== NO_MATCH) return end;
  }
  return NO_MATCH;
}

/** The earliest match of each segment leaves the most room for the rest, so none is tried twice. */
export function matchesLike(text: string, pattern: string): boolean {
  const segments = segmentsOf(pattern);
  let offset = matchAt(text, segments[0], 0);
  for (let index = 1; index < segments.length && offset !== NO_MATCH; index++) {
    offset = search(text, segments[index], offset, index === segments.length - 1);
  }
  return offset === text.length;
}

export function checkEscape(escape: string): void {
  if (escape.length <= nextCharacter(escape, 0)) return;
  const hint = 'Escape string must be empty or one character.';
  throw new SqlError('invalidEscapeSequence', 'invalid escape string', { hint });
}

/** Rewrites a pattern that has another escape character, or none, to use the backslash. */
export function withBackslashEscapes(pattern: string, escape: string): string {
  checkEscape(escape);
  let result = '';
  let escaped = false;
  for (const character of pattern) {
    const isEscape: boolean = character === escape && !escaped;
    if (isEscape) result += '\\';
    else result += character === '\\' && !escaped ? '\\\\' : character;
    escaped = isEscape;
  }
  return result;
}
