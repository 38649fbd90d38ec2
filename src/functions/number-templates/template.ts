import { SqlError } from '../../errors/sql-error.ts';
import { cachePatterns } from '../patterns/pattern-cache.ts';

/** A template's keyword in upper case, with `D` and `G` as `.` and `,`; or text to copy. */
export interface Token {
  readonly keyword?: string;
  readonly text: string;
}

export interface Template {
  readonly tokens: readonly Token[];
  readonly keywords: ReadonlySet<string>;
  /** The places of the digits and the point, in order: a string of `9`, `0` and `.`. */
  readonly places: string;
  readonly wholeDigits: number;
  readonly fractionDigits: number;
  /** The value is multiplied by this power of ten, by `V`. */
  readonly shift: number;
  /** `S` stands after all digits or after the point, so the sign follows the number. */
  readonly signFollows: boolean;
}

const UPPER_KEYWORDS = 'EEEE|FM|MI|PL|PR|RN|SG|SP|TH|[BCDGLSV]';
const TOKEN = new RegExp(
  String.raw`(${UPPER_KEYWORDS}|${UPPER_KEYWORDS.toLowerCase()}|[09.,])|"((?:\\.|[^"])*)"?|\\?(")|.`,
  'gsu',
);
const LOCALE_FORMS = new Map([
  ['D', '.'],
  ['G', ','],
]);

const SIGN_CONFLICT = 'cannot use "S" and "PL"/"MI"/"SG"/"PR" together';
const POINT_CONFLICT = 'cannot use "V" and decimal point together';

/** A keyword, those that may not come before it, and the message. */
const CONFLICTS: readonly (readonly [string, readonly string[], string])[] = [
  ['9', ['PR'], '"9" must be ahead of "PR"'],
  ['0', ['PR'], '"0" must be ahead of "PR"'],
  ['.', ['.'], 'multiple decimal points'],
  ['.', ['V'], POINT_CONFLICT],
  ['V', ['.'], POINT_CONFLICT],
  ['S', ['S'], 'cannot use "S" twice'],
  ['S', ['PL', 'MI', 'SG', 'PR'], SIGN_CONFLICT],
  ['MI', ['S'], 'cannot use "S" and "MI" together'],
  ['PL', ['S'], 'cannot use "S" and "PL" together'],
  ['SG', ['S'], 'cannot use "S" and "SG" together'],
  ['PR', ['S', 'PL', 'MI', 'SG'], 'cannot use "PR" and "S"/"PL"/"MI"/"SG" together'],
  ['EEEE', ['EEEE'], 'cannot use "EEEE" twice'],
  [
    'EEEE',
    ['B', 'FM', 'S', 'PR', 'MI', 'PL', 'SG', 'RN', 'V'],
    '"EEEE" is incompatible with other formats',
  ],
];

function tokenOf([text, word, quoted, quote]: readonly (string | undefined)[]): Token {
  if (word === undefined) return { text: quoted?.replace(/\\(.)/gsu, '$1') ?? quote ?? text ?? '' };
  return { keyword: LOCALE_FORMS.get(word.toUpperCase()) ?? word.toUpperCase(), text: word };
}

function checkOrder(keywords: readonly string[]): void {
  const seen = new Set<string>();
  for (const keyword of keywords) {
    const conflict = CONFLICTS.find(
      ([later, earlier]) => later === keyword && earlier.some((other) => seen.has(other)),
    );
    if (conflict) throw new SqlError('syntaxError', conflict[2]);
    if (seen.has('EEEE')) throw new SqlError('syntaxError', '"EEEE" must be the last pattern used');
    seen.add(keyword);
  }
}

export function isPlace(keyword: string | undefined): boolean {
  return keyword === '9' || keyword === '0' || keyword === '.';
}

export const parseTemplate = cachePatterns((text): Template => {
  const tokens = Array.from(text.matchAll(TOKEN), tokenOf);
  const keywords = tokens.flatMap(({ keyword }) => keyword ?? []);
  checkOrder(keywords);
  const after = (keyword: string) =>
    keywords.includes(keyword) ? keywords.slice(keywords.indexOf(keyword)) : [];
  const places = keywords.filter(isPlace).join('');
  const [whole, fraction = ''] = places.split('.');
  const wholeAfterSign = after('S').filter(isPlace).length - after('.').filter(isPlace).length;
  return {
    tokens,
    keywords: new Set(keywords),
    places,
    wholeDigits: whole.length,
    fractionDigits: fraction.length,
    shift: after('V').filter((keyword) => keyword === '9').length,
    signFollows: keywords.includes('S') && wholeAfterSign <= 0,
  };
});
