import { clipToBytes } from '../types/utf8.ts';

const LONGEST_IDENTIFIER = 63;

/** Reads `a, "B c"`, folding the names that aren't quoted. Undefined when it is no such list. */
export function parseIdentifierList(text: string): string[] | undefined {
  if (text.trim() === '') return [];
  const element = /\s*(?:"((?:[^"]|"")*)"|([^\s,"][^\s,]*))\s*(,|$)/y;
  const names: string[] = [];
  for (let match = element.exec(text); match; match = element.exec(text)) {
    const [, quoted, bare, separator] = match;
    const name = bare
      ? bare.replace(/[A-Z]/g, (letter) => letter.toLowerCase())
      : quoted.replaceAll('""', '"');
    names.push(clipToBytes(name, LONGEST_IDENTIFIER));
    if (separator === '') return names;
  }
  return undefined;
}
