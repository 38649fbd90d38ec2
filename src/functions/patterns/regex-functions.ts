import { boolType } from '../../types/boolean.ts';
import { characterCount } from '../../types/characters.ts';
import type { TypeDefinition } from '../../types/definition.ts';
import { int4Type } from '../../types/integers.ts';
import { bpcharType, nameType, textType } from '../../types/text.ts';
import {
  defineTableFunction,
  type FunctionFamily,
  scalar,
  type ScalarFunction,
} from '../declaration.ts';
import {
  checkParameter,
  compileFor,
  locate,
  matchesFrom,
  replaceMatches,
  splitAtMatches,
  textOf,
} from './regex-operations.ts';
import { compileRegex } from './regex/regex.ts';
import { similarToRegex } from './similar.ts';

const OPERATORS = [
  { operator: '~', suffix: 'regexeq', flags: '', wanted: true },
  { operator: '!~', suffix: 'regexne', flags: '', wanted: false },
  { operator: '~*', suffix: 'icregexeq', flags: 'i', wanted: true },
  { operator: '!~*', suffix: 'icregexne', flags: 'i', wanted: false },
];

/** The text and the pattern, which all these functions take first. */
const SEARCH = [textType, textType] as const;

function operatorsOf(type: TypeDefinition<string>): ScalarFunction[] {
  return OPERATORS.map(({ operator, suffix, flags, wanted }) =>
    scalar(
      type.name + suffix,
      [type, textType],
      boolType,
      ([text, pattern]) => (compileRegex(pattern, flags).first(text) !== undefined) === wanted,
      { operator },
    ),
  );
}

/** The function, and its forms with fewer parameters down to `fewest`. */
function withShorterForms(fewest: number, full: ScalarFunction): ScalarFunction[] {
  return Array.from({ length: full.parameters.length - fewest + 1 }, (_, extra) =>
    scalar(full.name, full.parameters.slice(0, fewest + extra), full.result, full.call.bind(full)),
  );
}

function replace(
  text: string,
  pattern: string,
  replacement: string,
  start: number,
  occurrence: number,
  flags: string,
): string {
  checkParameter('start', start, 1);
  checkParameter('n', occurrence, 0);
  const regex = compileRegex(pattern, flags.replaceAll('g', ''));
  return replaceMatches(text, matchesFrom(regex, text, start, occurrence), replacement);
}

function extract(text: string, pattern: string): string | null {
  return textOf(text, locate(compileRegex(pattern), text, 1, 1, 1));
}

const like = scalar(
  'regexp_like',
  [...SEARCH, textType],
  boolType,
  ([text, pattern, flags = '']) =>
    compileFor('regexp_like', pattern, flags).first(text) !== undefined,
);

const count = scalar(
  'regexp_count',
  [...SEARCH, int4Type, textType],
  int4Type,
  ([text, pattern, start = 1, flags = '']) =>
    [...matchesFrom(compileFor('regexp_count', pattern, flags), text, start)].length,
);

const substring = scalar(
  'regexp_substr',
  [...SEARCH, int4Type, int4Type, textType, int4Type],
  textType,
  ([text, pattern, start = 1, occurrence = 1, flags = '', group = 0]) =>
    textOf(
      text,
      locate(compileFor('regexp_substr', pattern, flags), text, start, occurrence, group),
    ),
);

const position = scalar(
  'regexp_instr',
  [...SEARCH, int4Type, int4Type, int4Type, textType, int4Type],
  int4Type,
  ([text, pattern, start = 1, occurrence = 1, side = 0, flags = '', group = 0]) => {
    checkParameter('endoption', side, 0, 1);
    const span = locate(compileFor('regexp_instr', pattern, flags), text, start, occurrence, group);
    return span ? characterCount(text.slice(0, span[side])) + 1 : 0;
  },
);

const replaceByFlags = scalar(
  'regexp_replace',
  [...SEARCH, textType, textType],
  textType,
  ([text, pattern, replacement, flags = '']) =>
    replace(text, pattern, replacement, 1, flags.includes('g') ? 0 : 1, flags),
);

const replaceByPosition = scalar(
  'regexp_replace',
  [...SEARCH, textType, int4Type, int4Type, textType],
  textType,
  ([text, pattern, replacement, start, occurrence = 1, flags = '']) =>
    replace(text, pattern, replacement, start, occurrence, flags),
);

const splitters = ([SEARCH, [...SEARCH, textType]] as const).map(
  (parameters: readonly TypeDefinition<string>[]) =>
    defineTableFunction({
      name: 'regexp_split_to_table',
      parameters,
      result: textType,
      rows: ([text, pattern, flags = '']) =>
        splitAtMatches(compileFor('regexp_split_to_table', pattern, flags), text),
    }),
);

export const regexFamily: FunctionFamily = {
  functions: [
    ...[textType, bpcharType, nameType].flatMap(operatorsOf),
    ...[like, count, substring, position].flatMap((full) => withShorterForms(2, full)),
    ...withShorterForms(3, replaceByFlags),
    ...withShorterForms(4, replaceByPosition),
    ...splitters,
    ...withShorterForms(
      1,
      scalar('similar_to_escape', [textType, textType], textType, ([pattern, escape]) =>
        similarToRegex(pattern, escape),
      ),
    ),
    scalar('substring', SEARCH, textType, ([text, pattern]) => extract(text, pattern)),
    scalar('substring', [...SEARCH, textType], textType, ([text, pattern, escape]) =>
      extract(text, similarToRegex(pattern, escape)),
    ),
  ],
};
