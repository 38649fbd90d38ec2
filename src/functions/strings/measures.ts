import { boolType } from '../../types/boolean.ts';
import { characterCount, compareText, trimPadding } from '../../types/characters.ts';
import { checkInt4, int4Type } from '../../types/integers.ts';
import { bpcharType, textType } from '../../types/text.ts';
import { COMPARISON_RULES } from '../comparisons.ts';
import { type FunctionFamily, scalar } from '../declaration.ts';

const COUNTS_CHARACTERS = { kernel: 'character-length' } as const;

/** These order by bytes whatever the collation. Midas has no other order. */
const patternComparisons = (['<', '<=', '>=', '>'] as const).flatMap((comparison) => {
  const { suffix, holds } = COMPARISON_RULES[comparison];
  const operator = `~${comparison}~`;
  return [
    scalar(
      `text_pattern_${suffix}`,
      [textType, textType],
      boolType,
      ([left, right]) => holds(compareText(left, right)),
      { operator },
    ),
    scalar(
      `bpchar_pattern_${suffix}`,
      [bpcharType, bpcharType],
      boolType,
      ([left, right]) => holds(compareText(trimPadding(left), trimPadding(right))),
      { operator },
    ),
  ];
});

export const measureFamily: FunctionFamily = {
  functions: [
    ...['length', 'char_length', 'character_length'].flatMap((name) => [
      scalar(name, [textType], int4Type, ([text]) => characterCount(text), COUNTS_CHARACTERS),
      scalar(
        name,
        [bpcharType],
        int4Type,
        ([text]) => characterCount(trimPadding(text)),
        COUNTS_CHARACTERS,
      ),
    ]),
    scalar('octet_length', [textType], int4Type, ([text]) => Buffer.byteLength(text)),
    scalar('octet_length', [bpcharType], int4Type, ([text]) => Buffer.byteLength(text)),
    scalar('bit_length', [textType], int4Type, ([text]) => checkInt4(Buffer.byteLength(text) * 8)),
    scalar(
      'starts_with',
      [textType, textType],
      boolType,
      ([text, prefix]) => text.startsWith(prefix),
      { operator: '^@' },
    ),
    ...patternComparisons,
  ],
};
