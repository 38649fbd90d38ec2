import { SqlError } from '../../errors/sql-error.ts';
import { characterCount, firstCharacters, skipCharacters } from '../../types/characters.ts';
import { checkInt4, int4Type } from '../../types/integers.ts';
import { textType } from '../../types/text.ts';
import { type FunctionFamily, scalar } from '../declaration.ts';

function negativeLength(): SqlError {
  return new SqlError('substringError', 'negative substring length not allowed');
}

/** Positions count from 1. Those before it use up `count` but hold nothing. */
export function substring(text: string, start: number, count = Infinity): string {
  if (count < 0) throw negativeLength();
  const from = skipCharacters(text, Math.max(start - 1, 0));
  return text.slice(from, skipCharacters(text, count + Math.min(start - 1, 0), from));
}

export function overlay(
  text: string,
  inserted: string,
  start: number,
  count = characterCount(inserted),
): string {
  if (start < 1) throw negativeLength();
  return firstCharacters(text, start - 1) + inserted + substring(text, checkInt4(start + count));
}

export function position(text: string, sought: string): number {
  const offset = text.indexOf(sought);
  return offset < 0 ? 0 : characterCount(text.slice(0, offset)) + 1;
}

export type Ends = 'leading' | 'trailing' | 'both';

export const TRIM_FUNCTIONS = [
  ['ltrim', 'leading'],
  ['rtrim', 'trailing'],
  ['btrim', 'both'],
] as const;

export function trim(text: string, unwanted: string, ends: Ends): string {
  const characters = Array.from(text);
  const isKept = (character: string) => !unwanted.includes(character);
  const first = characters.findIndex(isKept);
  if (first < 0) return '';
  const end = ends === 'leading' ? characters.length : characters.findLastIndex(isKept) + 1;
  return characters.slice(ends === 'trailing' ? 0 : first, end).join('');
}

function left(text: string, count: number): string {
  return firstCharacters(text, count < 0 ? characterCount(text) + count : count);
}

function right(text: string, count: number): string {
  return text.slice(skipCharacters(text, count < 0 ? -count : characterCount(text) - count));
}

function splitPart(text: string, delimiter: string, field: number): string {
  if (field === 0) throw new SqlError('invalidParameterValue', 'field position must not be zero');
  const fields = delimiter === '' ? [text] : text.split(delimiter);
  return fields.at(field > 0 ? field - 1 : field) ?? '';
}

const TEXTS = [textType, textType] as const;

export const slicingFamily: FunctionFamily = {
  functions: [
    ...['substring', 'substr'].flatMap((name) => [
      scalar(name, [textType, int4Type], textType, ([text, start]) => substring(text, start), {
        kernel: 'substring',
      }),
      scalar(
        name,
        [textType, int4Type, int4Type],
        textType,
        ([text, start, count]) => substring(text, start, count),
        { kernel: 'substring' },
      ),
    ]),
    ...['position', 'strpos'].map((name) =>
      scalar(name, TEXTS, int4Type, ([text, sought]) => position(text, sought)),
    ),
    ...TRIM_FUNCTIONS.flatMap(([name, ends]) => [
      scalar(name, [textType], textType, ([text]) => trim(text, ' ', ends)),
      scalar(name, TEXTS, textType, ([text, unwanted]) => trim(text, unwanted, ends)),
    ]),
    scalar('overlay', [...TEXTS, int4Type], textType, ([text, inserted, start]) =>
      overlay(text, inserted, start),
    ),
    scalar('overlay', [...TEXTS, int4Type, int4Type], textType, ([text, inserted, start, count]) =>
      overlay(text, inserted, start, count),
    ),
    scalar('left', [textType, int4Type], textType, ([text, count]) => left(text, count)),
    scalar('right', [textType, int4Type], textType, ([text, count]) => right(text, count)),
    scalar('split_part', [...TEXTS, int4Type], textType, ([text, delimiter, field]) =>
      splitPart(text, delimiter, field),
    ),
  ],
};
