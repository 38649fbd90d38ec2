/** The templates of `to_char`, `to_date` and `to_timestamp`, cut into patterns and text. */

/** Where one name starts another, the longer comes first. */
const PATTERN_NAMES = [
  ...(['A.D.', 'B.C.', 'AD', 'BC', 'A.M.', 'P.M.', 'AM', 'PM'] as const),
  ...(['MONTH', 'MON', 'RM', 'DAY', 'DY', 'TZH', 'TZM', 'TZ', 'OF', 'FX'] as const),
  ...(['HH24', 'HH12', 'HH', 'MI', 'SSSSS', 'SSSS', 'SS', 'MS', 'US'] as const),
  ...(['FF1', 'FF2', 'FF3', 'FF4', 'FF5', 'FF6'] as const),
  ...(['IDDD', 'ID', 'IW', 'IYYY', 'IYY', 'IY', 'I'] as const),
  ...([
    'Y,YYY',
    'YYYY',
    'YYY',
    'YY',
    'Y',
    'CC',
    'Q',
    'MM',
    'WW',
    'W',
    'DDD',
    'DD',
    'D',
    'J',
  ] as const),
];

export type PatternName = (typeof PATTERN_NAMES)[number];

export interface Pattern {
  readonly kind: 'pattern';
  readonly name: PatternName;
  /** As written. Its letter case is that of the output. */
  readonly spelling: string;
  /** `FM` drops all padding, and `TM` that of names. */
  readonly prefix?: string;
  /** `TH` or `th`, for an ordinal number. */
  readonly suffix?: string;
}

/** One character. Outside quotes, a space or a mark of punctuation is a separator. */
export interface Literal {
  readonly kind: 'separator' | 'text';
  readonly character: string;
}

export type Template = readonly (Pattern | Literal)[];

export const ROMAN_MONTHS: readonly string[] = 'I II III IV V VI VII VIII IX X XI XII'.split(' ');

const CAPITALIZED: readonly PatternName[] = ['MONTH', 'MON', 'DAY', 'DY'];
const NAMES_BY_SPELLING = new Map(
  PATTERN_NAMES.flatMap((name) => {
    const spellings = [name, name.toLowerCase()];
    if (CAPITALIZED.includes(name)) spellings.push(name[0] + name.slice(1).toLowerCase());
    return spellings.map((spelling) => [spelling, name] as const);
  }),
);

const SPELLINGS = [...NAMES_BY_SPELLING.keys()].join('|').replaceAll('.', '\\.');
const PIECE = new RegExp(
  String.raw`(FM|fm|TM|tm)?(?:(${SPELLINGS})(?:(TH|th)|SP)?|"((?:\\.|[^"])*)"?|(\\"|.)|$)`,
  'gsu',
);

const CACHED_TEMPLATES = 100;
const templates = new Map<string, Template>();

export function isSeparator(character: string): boolean {
  return /^[\s!-/:-@[-`{-~]$/.test(character);
}

function readPiece([, prefix, spelling, suffix, quoted = '', plain]: RegExpExecArray): Template {
  const name = NAMES_BY_SPELLING.get(spelling);
  if (name) return [{ kind: 'pattern', name, spelling, prefix: prefix?.toUpperCase(), suffix }];
  if (plain) {
    const character = plain === '\\"' ? '"' : plain;
    return [{ kind: isSeparator(character) ? 'separator' : 'text', character }];
  }
  return Array.from(quoted.replace(/\\(.)/gsu, '$1'), (character) => ({ kind: 'text', character }));
}

export function compileTemplate(text: string): Template {
  const cached = templates.get(text);
  if (cached) return cached;
  const template = [...text.matchAll(PIECE)].flatMap(readPiece);
  if (templates.size >= CACHED_TEMPLATES) templates.clear();
  templates.set(text, template);
  return template;
}
