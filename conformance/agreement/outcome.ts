/** What a server answers to a statement, and when two answers agree. */

export interface Result {
  readonly tag: string;
  /** Each as its name and its type's OID. */
  readonly columns: readonly string[];
  /** Each as the JSON of its values' text, sorted. */
  readonly rows: readonly string[];
}

export type Outcome =
  | { readonly results: readonly Result[] }
  /** A SQLSTATE, or `lost` when no answer came. */
  | { readonly error: string; readonly message: string };

/** `silent` is the worst: neither server saw a fault, yet they differ. */
export type Verdict = 'agrees' | 'silent' | 'internal' | 'differs';

const INTERNAL_ERRORS = ['XX000', 'lost'];

export function judge(expected: Outcome, actual: Outcome): Verdict {
  if ('error' in actual) {
    if ('error' in expected && expected.error === actual.error) return 'agrees';
    return INTERNAL_ERRORS.includes(actual.error) ? 'internal' : 'differs';
  }
  if ('error' in expected) return 'differs';
  return JSON.stringify(expected) === JSON.stringify(actual) ? 'agrees' : 'silent';
}

const ROWS_SHOWN = 4;
const CHARACTERS_SHOWN = 400;

/** In one line, with only the rows that the other outcome lacks. */
export function describeOutcome(outcome: Outcome, other: Outcome): string {
  if ('error' in outcome) return `${outcome.error} ${outcome.message}`;
  const otherRows = new Set('results' in other ? other.results.flatMap(({ rows }) => rows) : []);
  const results = outcome.results.map(({ tag, columns, rows }) => {
    const own = rows.filter((row) => !otherRows.has(row)).slice(0, ROWS_SHOWN);
    return [tag, `(${columns.join(', ')})`, ...own].join(' ');
  });
  return results.join('; ').slice(0, CHARACTERS_SHOWN);
}
