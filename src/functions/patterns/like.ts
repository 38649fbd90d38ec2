import { boolType } from '../../types/boolean.ts';
import { byteaType } from '../../types/bytea.ts';
import type { TypeDefinition } from '../../types/definition.ts';
import { bpcharType, nameType, textType } from '../../types/text.ts';
import { type FunctionFamily, scalar, type ScalarFunction } from '../declaration.ts';
import { fromByteString, toByteString } from '../strings/byte-strings.ts';
import { toLower } from '../strings/letter-case.ts';
import { matchesLike, withBackslashEscapes } from './like-matcher.ts';

function matchesIgnoringCase(text: string, pattern: string): boolean {
  return matchesLike(toLower(text), toLower(pattern));
}

function matchesBytes(bytes: Uint8Array, pattern: Uint8Array): boolean {
  return matchesLike(toByteString(bytes), toByteString(pattern));
}

/** The padding of a `bpchar` takes part in the match. */
function likeOperators(type: TypeDefinition<string>): ScalarFunction[] {
  const parameters = [type, textType] as const;
  return [
    scalar(
      `${type.name}like`,
      parameters,
      boolType,
      ([text, pattern]) => matchesLike(text, pattern),
      { operator: '~~', kernel: 'like' },
    ),
    scalar(
      `${type.name}nlike`,
      parameters,
      boolType,
      ([text, pattern]) => !matchesLike(text, pattern),
      { operator: '!~~', kernel: 'not-like' },
    ),
    scalar(
      `${type.name}iclike`,
      parameters,
      boolType,
      (values) => matchesIgnoringCase(values[0], values[1]),
      { operator: '~~*' },
    ),
    scalar(
      `${type.name}icnlike`,
      parameters,
      boolType,
      (values) => !matchesIgnoringCase(values[0], values[1]),
      { operator: '!~~*' },
    ),
  ];
}

const BYTEAS = [byteaType, byteaType] as const;

export const likeFamily: FunctionFamily = {
  functions: [
    ...[textType, bpcharType, nameType].flatMap(likeOperators),
    scalar('bytealike', BYTEAS, boolType, ([bytes, pattern]) => matchesBytes(bytes, pattern), {
      operator: '~~',
    }),
    scalar('byteanlike', BYTEAS, boolType, ([bytes, pattern]) => !matchesBytes(bytes, pattern), {
      operator: '!~~',
    }),
    scalar('like_escape', [textType, textType], textType, ([pattern, escape]) =>
      withBackslashEscapes(pattern, escape),
    ),
    scalar('like_escape', BYTEAS, byteaType, ([pattern, escape]) =>
      fromByteString(withBackslashEscapes(toByteString(pattern), toByteString(escape))),
    ),
  ],
};
