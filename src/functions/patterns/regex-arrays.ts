/** The functions on regular expressions that give arrays. */
import { arrayOf } from '../../types/arrays/definition.ts';
import { collectList, listOf } from '../../types/arrays/dimensions.ts';
import { textType } from '../../types/text.ts';
import type { ArrayDatum } from '../../types/value.ts';
import { defineFunction, defineTableFunction, type FunctionFamily } from '../declaration.ts';
import { compileFor, matchesFrom, splitAtMatches, textOf } from './regex-operations.ts';
import { compileRegex, type Regex } from './regex/regex.ts';

/** For each match, its groups. A pattern with none gives the whole match. */
function* groupsOfMatches(regex: Regex, text: string, all: boolean): Generator<ArrayDatum<string>> {
  const groups = Array.from({ length: regex.groupCount }, (_, index) => index + 1);
  if (groups.length === 0) groups.push(0);
  for (const match of matchesFrom(regex, text, 1, all ? 0 : 1)) {
    yield listOf(groups.map((group) => textOf(text, match.group(group))));
  }
}

/** The text, the pattern and the flags. */
const SEARCH = {
  parameters: [textType, textType, textType],
  defaults: [''],
  result: arrayOf(textType),
} as const;

export const regexArrayFamily: FunctionFamily = {
  functions: [
    defineFunction({
      ...SEARCH,
      name: 'regexp_match',
      call([text, pattern, flags]) {
        const regex = compileFor('regexp_match', pattern, flags);
        return [...groupsOfMatches(regex, text, false)].at(0) ?? null;
      },
    }),
    defineTableFunction({
      ...SEARCH,
      name: 'regexp_matches',
      rows: ([text, pattern, flags]) =>
        groupsOfMatches(
          compileRegex(pattern, flags.replaceAll('g', '')),
          text,
          flags.includes('g'),
        ),
    }),
    defineFunction({
      ...SEARCH,
      name: 'regexp_split_to_array',
      call: ([text, pattern, flags]) =>
        collectList(splitAtMatches(compileFor('regexp_split_to_array', pattern, flags), text)),
    }),
  ],
};
