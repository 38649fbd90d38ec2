import { characterCount, firstCharacters } from '../../types/characters.ts';
import { int4Type } from '../../types/integers.ts';
import { textType } from '../../types/text.ts';
import { type FunctionFamily, scalar, type ScalarFunction } from '../declaration.ts';
import { capitalizeWords, toLower, toUpper } from './letter-case.ts';
import { checkLength, concatenate, join } from './size-limit.ts';

export function repeat(text: string, times: number): string {
  checkLength(text.length * times);
  return text.repeat(Math.max(times, 0));
}

/** Also cuts a text that is longer than `length`. */
function pad(text: string, length: number, fill: string, side: 'lpad' | 'rpad'): string {
  const missing = length - characterCount(text);
  if (missing <= 0 || fill === '') return firstCharacters(text, length);
  const padding = firstCharacters(repeat(fill, Math.ceil(missing / characterCount(fill))), missing);
  return side === 'lpad' ? concatenate(padding, text) : concatenate(text, padding);
}

function replace(text: string, from: string, to: string): string {
  return from === '' ? text : join(text.split(from), to);
}

function translate(text: string, from: string, to: string): string {
  const sources = Array.from(from);
  const targets = Array.from(to);
  return text.replace(/./gsu, (character) => {
    const index = sources.indexOf(character);
    return index < 0 ? character : (targets.at(index) ?? '');
  });
}

function unary(name: string, apply: (text: string) => string): ScalarFunction {
  return scalar(name, [textType], textType, ([text]) => apply(text));
}

function substitution(name: string, apply: typeof replace): ScalarFunction {
  return scalar(name, [textType, textType, textType], textType, ([text, from, to]) =>
    apply(text, from, to),
  );
}

export const editingFamily: FunctionFamily = {
  functions: [
    unary('lower', toLower),
    unary('upper', toUpper),
    unary('initcap', capitalizeWords),
    unary('reverse', (text) => Array.from(text).reverse().join('')),
    substitution('replace', replace),
    substitution('translate', translate),
    scalar('repeat', [textType, int4Type], textType, ([text, times]) => repeat(text, times)),
    ...(['lpad', 'rpad'] as const).flatMap((side) => [
      scalar(side, [textType, int4Type], textType, ([text, length]) =>
        pad(text, length, ' ', side),
      ),
      scalar(side, [textType, int4Type, textType], textType, ([text, length, fill]) =>
        pad(text, length, fill, side),
      ),
    ]),
  ],
};
