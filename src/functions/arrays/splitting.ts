/** From text to arrays, and back. */
import { SqlError } from '../../errors/sql-error.ts';
import { arrayOf } from '../../types/arrays/definition.ts';
import { collectList, listOf } from '../../types/arrays/dimensions.ts';
import { boolType } from '../../types/boolean.ts';
import type { FormatContext, TypeDefinition } from '../../types/definition.ts';
import { anyArrayType } from '../../types/polymorphic.ts';
import { textType } from '../../types/text.ts';
import type { ArrayDatum } from '../../types/value.ts';
import {
  defineNullableFunction,
  defineTableFunction,
  type FunctionFamily,
  scalar,
} from '../declaration.ts';
import { elementOf } from '../polymorphism.ts';
import { join } from '../strings/size-limit.ts';

type Text = string | null;

/** A NULL delimiter splits between all characters, and an empty one nowhere. */
function* partsOf(text: string, delimiter: Text): Iterable<string> {
  if (delimiter === null) return yield* text;
  let start = 0;
  for (let end; delimiter !== '' && (end = text.indexOf(delimiter, start)) >= 0;) {
    yield text.slice(start, end);
    start = end + delimiter.length;
  }
  yield text.slice(start);
}

function* split(text: Text, delimiter: Text, nullText: Text): Iterable<Text> {
  if (!text) return;
  for (const part of partsOf(text, delimiter)) yield part === nullText ? null : part;
}

function textsOf({ elements }: ArrayDatum, type: TypeDefinition, context: FormatContext): Text[] {
  const element = elementOf(type);
  return elements.map((value) => (value === null ? null : element.format(value, context)));
}

const IDENTIFIER =
  /[ \t\n\r\f]*(?:"((?:[^"]|"")*)"|([a-z_\x80-\uffff][\w$\x80-\uffff]*))[ \t\n\r\f]*/iy;

/** Unless `isStrict`, anything may follow the last name, as a function's parameters do. */
function parseQualifiedName(text: string, isStrict: boolean): string[] {
  const names: string[] = [];
  let position = 0;
  do {
    IDENTIFIER.lastIndex = position;
    const match = IDENTIFIER.exec(text);
    if (!match) throw invalidName(text, whyNoName(text.slice(position).trimStart(), position > 0));
    const [quoted, plain] = [match.at(1), match.at(2) ?? ''];
    if (quoted === '') throw invalidName(text, 'Quoted identifier must not be empty.');
    names.push(quoted?.replaceAll('""', '"') ?? plain.replace(/[A-Z]+/g, (it) => it.toLowerCase()));
    position = IDENTIFIER.lastIndex;
  } while (text[position++] === '.');
  if (isStrict && position <= text.length) throw invalidName(text);
  return names;
}

function whyNoName(rest: string, followsDot: boolean): string | undefined {
  if (rest.startsWith('"')) return 'String has unclosed double quotes.';
  if (rest.startsWith('.')) return 'No valid identifier before ".".';
  return followsDot ? 'No valid identifier after ".".' : undefined;
}

function invalidName(text: string, detail?: string): SqlError {
  const message = `string is not a valid identifier: "${text}"`;
  return new SqlError('invalidParameterValue', message, { detail });
}

const SPLIT = { parameters: [textType, textType, textType], defaults: [null] } as const;

export const splittingFamily: FunctionFamily = {
  functions: [
    defineNullableFunction({
      ...SPLIT,
      name: 'string_to_array',
      result: arrayOf(textType),
      call: ([text, delimiter, nullText]) =>
        text === null ? null : collectList(split(text, delimiter, nullText)),
    }),
    defineTableFunction({
      ...SPLIT,
      name: 'string_to_table',
      result: textType,
      strict: false,
      rows: ([text, delimiter, nullText]) => split(text, delimiter, nullText),
    }),
    defineNullableFunction({
      name: 'array_to_string',
      parameters: [anyArrayType, textType, textType],
      defaults: [null],
      result: textType,
      volatility: 'stable',
      call([array, delimiter, nullText], context, [type]) {
        if (array === null || delimiter === null) return null;
        const texts = textsOf(array, type, context).flatMap((text) => text ?? nullText ?? []);
        return join(texts, delimiter);
      },
    }),
    scalar(
      'parse_ident',
      [textType, boolType],
      arrayOf(textType),
      ([text, isStrict]) => listOf(parseQualifiedName(text, isStrict)),
      { parameterNames: ['str', 'strict'], defaults: [true] },
    ),
  ],
};
