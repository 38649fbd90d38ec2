import { boolType } from '../../types/boolean.ts';
import { trimPadding } from '../../types/characters.ts';
import { bpcharType, nameType, textType, toName, varcharType } from '../../types/text.ts';
import { defineCast } from '../cast.ts';
import type { CastDeclaration, FunctionFamily } from '../declaration.ts';

export const stringCasts: readonly CastDeclaration[] = [
  { source: textType, target: varcharType, context: 'implicit' },
  { source: textType, target: bpcharType, context: 'implicit' },
  { source: varcharType, target: textType, context: 'implicit' },
  { source: varcharType, target: bpcharType, context: 'implicit' },
  { source: nameType, target: textType, context: 'implicit' },
  { source: nameType, target: varcharType, context: 'assignment' },
  { source: nameType, target: bpcharType, context: 'assignment' },
  defineCast(bpcharType, textType, 'implicit', trimPadding, 'trim-padding'),
  defineCast(bpcharType, varcharType, 'implicit', trimPadding, 'trim-padding'),
  defineCast(textType, nameType, 'implicit', toName),
  defineCast(varcharType, nameType, 'implicit', toName),
  defineCast(bpcharType, nameType, 'implicit', (value) => trimPadding(toName(value))),
  // The cast spells the word out, where the text form is `t` or `f`.
  ...[textType, varcharType, bpcharType].map((type) =>
    defineCast(boolType, type, 'assignment', String),
  ),
];

export const stringCastFamily: FunctionFamily = { functions: [], casts: stringCasts };
