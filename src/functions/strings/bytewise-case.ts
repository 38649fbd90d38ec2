/** Under the collations C and POSIX, only the letters of ASCII have a case. */
import { boolType } from '../../types/boolean.ts';
import { textType } from '../../types/text.ts';
import { type FunctionFamily, scalar, type ScalarFunction } from '../declaration.ts';
import { matchesLike } from '../patterns/like-matcher.ts';

const lower = (text: string) => text.replace(/[A-Z]+/g, (letters) => letters.toLowerCase());
const upper = (text: string) => text.replace(/[a-z]+/g, (letters) => letters.toUpperCase());
const initcap = (text: string) =>
  text.replace(/[a-z\d]+/gi, (word) => upper(word[0]) + lower(word.slice(1)));
const likes = (text: string, pattern: string) => matchesLike(lower(text), lower(pattern));

const INTERNAL = { internal: true };

const unary = (name: string, map: (text: string) => string) =>
  scalar(`${name}_ascii`, [textType], textType, ([text]) => map(text), INTERNAL);

const like = (name: string, wanted: boolean) =>
  scalar(
    name,
    [textType, textType],
    boolType,
    ([text, pattern]) => likes(text, pattern) === wanted,
    INTERNAL,
  );

/** By the name or the operator of the function that each stands in for. */
export const BYTEWISE_FORMS: ReadonlyMap<string, ScalarFunction> = new Map([
  ['lower', unary('lower', lower)],
  ['upper', unary('upper', upper)],
  ['initcap', unary('initcap', initcap)],
  ['~~*', like('ilike_ascii', true)],
  ['!~~*', like('not_ilike_ascii', false)],
]);

export const bytewiseCaseFamily: FunctionFamily = { functions: [...BYTEWISE_FORMS.values()] };
