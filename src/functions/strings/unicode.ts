import { SqlError } from '../../errors/sql-error.ts';
import { boolType } from '../../types/boolean.ts';
import { int4Type } from '../../types/integers.ts';
import { textType } from '../../types/text.ts';
import { type FunctionFamily, scalar } from '../declaration.ts';

const MAX_CODE_POINT = 0x10ffff;
const NORMAL_FORMS = ['NFC', 'NFD', 'NFKC', 'NFKD'];
const LONE_SURROGATE = /\p{Surrogate}/u;

function characterOf(code: number): string {
  const refuse = (message: string) => new SqlError('programLimitExceeded', message);
  if (code < 0) throw new SqlError('invalidParameterValue', 'character number must be positive');
  if (code === 0) throw refuse('null character not permitted');
  if (code > MAX_CODE_POINT) throw refuse(`requested character too large for encoding: ${code}`);
  const character = String.fromCodePoint(code);
  if (LONE_SURROGATE.test(character))
    throw refuse(`requested character not valid for encoding: ${code}`);
  return character;
}

function normalize(text: string, form: string): string {
  if (NORMAL_FORMS.includes(form.toUpperCase())) return text.normalize(form.toUpperCase());
  throw new SqlError('invalidParameterValue', `invalid normalization form: ${form}`);
}

function decodeEscape(escape: string): string {
  if (escape === '\\\\') return '\\';
  if (escape === '\\') {
    const hint = String.raw`Unicode escapes must be \XXXX, \+XXXXXX, \uXXXX, or \UXXXXXXXX.`;
    throw new SqlError('syntaxError', 'invalid Unicode escape', { hint });
  }
  const code = parseInt(escape.replace(/^\\[+uU]?/, ''), 16);
  if (code > 0 && code <= MAX_CODE_POINT) return String.fromCodePoint(code);
  const shown = code.toString(16).toUpperCase().padStart(4, '0');
  throw new SqlError('invalidParameterValue', `invalid Unicode code point: ${shown}`);
}

function decodeUnicodeEscapes(text: string): string {
  const escapes = /\\(?:\\|u?[\da-fA-F]{4}|\+[\da-fA-F]{6}|U[\da-fA-F]{8})?/g;
  const decoded = text.replace(escapes, decodeEscape);
  if (LONE_SURROGATE.test(decoded))
    throw new SqlError('syntaxError', 'invalid Unicode surrogate pair');
  return decoded;
}

export const unicodeFamily: FunctionFamily = {
  functions: [
    scalar('ascii', [textType], int4Type, ([text]) => text.codePointAt(0) ?? 0),
    scalar('chr', [int4Type], textType, ([code]) => characterOf(code)),
    scalar('unistr', [textType], textType, ([text]) => decodeUnicodeEscapes(text)),
    scalar('normalize', [textType], textType, ([text]) => text.normalize()),
    scalar('normalize', [textType, textType], textType, ([text, form]) => normalize(text, form)),
    scalar('is_normalized', [textType], boolType, ([text]) => text.normalize() === text),
    scalar(
      'is_normalized',
      [textType, textType],
      boolType,
      ([text, form]) => normalize(text, form) === text,
    ),
  ],
};
