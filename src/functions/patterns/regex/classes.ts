import { toLower, toUpper } from '../../strings/letter-case.ts';
import type { CharacterTest, PositionTest } from './tree.ts';

const ASCII_SIZE = 128;

/** The same test, answered from a table for ASCII. */
export function tabulated(test: CharacterTest): CharacterTest {
  const table = Array.from({ length: ASCII_SIZE }, (_, code) => test(code));
  return (code) => (code < ASCII_SIZE ? table[code] : test(code));
}

function classOf(members: RegExp): CharacterTest {
  return tabulated((code) => members.test(String.fromCodePoint(code)));
}

export const isDigit = classOf(/\d/);
export const isSpace = classOf(/[^\P{White_Space}\x85\xa0\u2007\u202f]/u);
export const isWord = classOf(/[\p{Alphabetic}\p{Nd}_]/u);

export const NAMED_CLASSES = new Map([
  ['alnum', classOf(/[\p{Alphabetic}\p{Nd}]/u)],
  ['alpha', classOf(/(?!\d)[\p{Alphabetic}\p{Nd}]/u)],
  ['ascii', classOf(/\p{ASCII}/u)],
  ['blank', classOf(/[ \t]/)],
  ['cntrl', classOf(/\p{Cc}/u)],
  ['digit', isDigit],
  ['graph', classOf(/[^\p{Cc}\p{Cn}\p{White_Space}]/u)],
  ['lower', classOf(/\p{Lowercase}/u)],
  ['print', classOf(/[^\p{Cc}\p{Cn}]/u)],
  ['punct', classOf(/[^\p{Cc}\p{Cn}\p{White_Space}\p{Alphabetic}\p{Nd}]/u)],
  ['space', isSpace],
  ['upper', classOf(/\p{Uppercase}/u)],
  ['word', isWord],
  ['xdigit', classOf(/[\da-fA-F]/)],
]);

export function ignoringCase(test: CharacterTest): CharacterTest {
  return (code) => {
    const character = String.fromCodePoint(code);
    return [character, toLower(character), toUpper(character)].some((form) =>
      test(codeAfter(form, 0)),
    );
  };
}

/** Zero at the text's end. No text holds that character. */
export function codeAfter(text: string, offset: number): number {
  return text.codePointAt(offset) ?? 0;
}

export function codeBefore(text: string, offset: number): number {
  const pair = codeAfter(text, offset - 2);
  return pair > 0xffff ? pair : codeAfter(text, offset - 1);
}

export function widthOf(code: number): number {
  return code > 0xffff ? 2 : 1;
}

function wordEdge(holds: (before: boolean, after: boolean) => boolean): PositionTest {
  return (text, offset) => holds(isWord(codeBefore(text, offset)), isWord(codeAfter(text, offset)));
}

export const POSITIONS = {
  textStart: (_, offset) => offset === 0,
  textEnd: (text, offset) => offset === text.length,
  lineStart: (text, offset) => offset === 0 || text[offset - 1] === '\n',
  lineEnd: (text, offset) => offset === text.length || text[offset] === '\n',
  wordStart: wordEdge((before, after) => !before && after),
  wordEnd: wordEdge((before, after) => before && !after),
  wordEdge: wordEdge((before, after) => before !== after),
  notWordEdge: wordEdge((before, after) => before === after),
} satisfies Record<string, PositionTest>;
