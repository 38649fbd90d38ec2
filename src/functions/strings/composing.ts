import type { TypeDefinition } from '../../types/definition.ts';
import { anyNonArrayType } from '../../types/polymorphic.ts';
import { anyType } from '../../types/pseudo.ts';
import { textType } from '../../types/text.ts';
import type { Datum, Value } from '../../types/value.ts';
import {
  type CallContext,
  defineNullableFunction,
  type FunctionFamily,
  scalar,
  type ScalarFunction,
} from '../declaration.ts';
import { stringCasts } from './casts.ts';
import { fillTemplate } from './format-template.ts';
import { quoteIdentifier, quoteLiteral } from './quoting.ts';
import { concatenate, join } from './size-limit.ts';

/** Text forms depend on settings. */
const STABLE = { volatility: 'stable' } as const;

const castsToText = new Map(
  stringCasts
    .filter(({ target }) => target === textType)
    .map((cast) => [cast.source, cast.function]),
);

/** `value::text`, which for a boolean or a `bpchar` is not its text form. */
function castToText(value: Datum, type: TypeDefinition, context: CallContext): string {
  const cast = castsToText.get(type)?.call([value], context, [type]);
  return typeof cast === 'string' ? cast : type.format(value, context);
}

/** A function of its arguments' text forms. */
function ofTextForms(
  name: string,
  parameters: readonly TypeDefinition[],
  compose: (texts: (string | null)[]) => string | null,
): ScalarFunction {
  return defineNullableFunction({
    ...STABLE,
    name,
    parameters,
    variadic: parameters.includes(anyType),
    takesNullAsNone: name === 'format',
    result: textType,
    call: (values: readonly Value[], context, types) =>
      compose(
        values.map((value, index) => (value === null ? null : types[index].format(value, context))),
      ),
  });
}

function joinPresent([separator, ...texts]: (string | null)[]): string | null {
  if (separator === null) return null;
  return join(
    texts.filter((text) => text !== null),
    separator,
  );
}

function format([template, ...texts]: (string | null)[]): string | null {
  return template === null ? null : fillTemplate(template, texts);
}

export const composingFamily: FunctionFamily = {
  functions: [
    scalar('textcat', [textType, textType], textType, ([left, right]) => concatenate(left, right), {
      operator: '||',
    }),
    scalar(
      'textanycat',
      [textType, anyNonArrayType],
      textType,
      ([left, right], context, types) => concatenate(left, castToText(right, types[1], context)),
      { ...STABLE, operator: '||' },
    ),
    scalar(
      'anytextcat',
      [anyNonArrayType, textType],
      textType,
      ([left, right], context, types) => concatenate(castToText(left, types[0], context), right),
      { ...STABLE, operator: '||' },
    ),
    ofTextForms('concat', [anyType], (texts) => joinPresent(['', ...texts])),
    ofTextForms('concat_ws', [textType, anyType], joinPresent),
    ofTextForms('format', [textType], format),
    ofTextForms('format', [textType, anyType], format),
    scalar('quote_ident', [textType], textType, ([name]) => quoteIdentifier(name)),
    scalar('quote_literal', [textType], textType, ([text]) => quoteLiteral(text)),
    scalar(
      'quote_literal',
      [anyType],
      textType,
      ([value], context, [type]) => quoteLiteral(castToText(value, type, context)),
      STABLE,
    ),
    defineNullableFunction({
      name: 'quote_nullable',
      parameters: [textType],
      result: textType,
      call: ([text]) => quoteLiteral(text),
    }),
    defineNullableFunction({
      ...STABLE,
      name: 'quote_nullable',
      parameters: [anyType],
      result: textType,
      call: ([value], context, [type]) =>
        quoteLiteral(value === null ? null : castToText(value, type, context)),
    }),
  ],
};
