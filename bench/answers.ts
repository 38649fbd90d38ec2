// Decides whether an engine's answer is one that the reference engine's answer allows.
import type { Answer, Cell, Column, Engine, Row } from './engines/engine.ts';
import { queryText, type Query } from './suite.ts';

/** Relative: room for the rounding of doubles, which carry about 16 digits, and no more. */
const FLOAT_TOLERANCE = 1e-12;

/**
 * The reference's answer, continued past the query's LIMIT to the end of a tie that the limit
 * cuts, since any of the tied rows may fill the last places.
 */
export async function referenceAnswer(reference: Engine, query: Query): Promise<Answer> {
  if (query.limit === undefined) return (await reference.run(query.body)).answer;
  for (let limit = 2 * query.limit + 1; ; limit *= 8) {
    const { answer } = await reference.run(queryText({ ...query, limit }));
    if (answer.rows.length < limit) return answer;
    const lastTie = tiedRanges(query, answer).at(-1);
    if (lastTie && lastTie.start >= query.limit) return answer;
  }
}

/** Describes the first difference from a `referenceAnswer`, or gives undefined if there is none. */
export function findDifference(query: Query, expected: Answer, actual: Answer): string | undefined {
  const [expectedHeading, actualHeading] = [heading(expected), heading(actual)];
  if (actualHeading !== expectedHeading) {
    return `has the columns (${actualHeading}), not (${expectedHeading})`;
  }
  const rowCount = Math.min(expected.rows.length, query.limit ?? Infinity);
  if (actual.rows.length !== rowCount) return `has ${actual.rows.length} rows, not ${rowCount}`;

  const kinds = expected.columns.map(({ kind }, index) => looser(kind, actual.columns[index].kind));
  for (const { start, end } of tiedRanges(query, expected)) {
    const allowed = new RowBag(kinds, expected.rows.slice(start, end));
    for (let index = start; index < Math.min(end, rowCount); index++) {
      if (allowed.take(actual.rows[index])) continue;
      const [found, wanted] = [actual, expected].map(({ rows }) => JSON.stringify(rows[index]));
      return `has ${found} in row ${index + 1}, not ${wanted}`;
    }
  }
  return undefined;
}

/** Engines differ in their number and text types, but a number must be a number in both. */
function heading({ columns }: Answer): string {
  const isNumber = ({ kind }: Column) => kind === 'decimal' || kind === 'float';
  return columns.map((column) => column.name + (isNumber(column) ? ' number' : '')).join(', ');
}

function looser(one: Column['kind'], other: Column['kind']): Column['kind'] {
  return other === 'float' || other === 'padded' ? other : one;
}

/** The runs of rows that the query's ORDER BY doesn't tell apart. */
function tiedRanges(query: Query, { columns, rows }: Answer): { start: number; end: number }[] {
  const positions = query.sortColumns.map((name) => {
    const position = columns.findIndex((column) => column.name === name);
    if (position < 0) throw new Error(`${query.name} has no output column ${name} to sort by`);
    return position;
  });
  const ranges = [];
  let start = 0;
  for (let end = 1; end <= rows.length; end++) {
    const tied = end < rows.length && positions.every((at) => rows[end][at] === rows[start][at]);
    if (tied) continue;
    ranges.push({ start, end });
    start = end;
  }
  return ranges;
}

/** A multiset of rows, hashed on what compares exactly and searched on what doesn't. */
class RowBag {
  private readonly buckets = new Map<string, Row[]>();

  constructor(
    private readonly kinds: readonly Column['kind'][],
    rows: readonly Row[],
  ) {
    for (const row of rows) {
      const key = this.keyOf(row);
      const bucket = this.buckets.get(key);
      if (bucket) bucket.push(row);
      else this.buckets.set(key, [row]);
    }
  }

  /** Removes one row that matches, and tells whether there was one. */
  take(row: Row): boolean {
    const bucket = this.buckets.get(this.keyOf(row)) ?? [];
    const index = bucket.findIndex((candidate) =>
      this.kinds.every((kind, at) => kind !== 'float' || areClose(candidate[at], row[at])),
    );
    if (index >= 0) bucket.splice(index, 1);
    return index >= 0;
  }

  private keyOf(row: Row): string {
    return JSON.stringify(row.map((cell, at) => exactPart(this.kinds[at], cell)));
  }
}

function exactPart(kind: Column['kind'], cell: Cell): Cell {
  if (cell === null) return null;
  switch (kind) {
    case 'decimal':
      return cell.includes('.') ? cell.replace(/\.?0*$/, '') : cell;
    case 'float':
      return '';
    case 'padded':
      return cell.replace(/ +$/, '');
    case 'text':
      return cell;
  }
}

function areClose(one: Cell, other: Cell): boolean {
  if (one === other) return true;
  const [left, right] = [Number(one), Number(other)];
  return Math.abs(left - right) <= FLOAT_TOLERANCE * Math.min(Math.abs(left), Math.abs(right));
}
