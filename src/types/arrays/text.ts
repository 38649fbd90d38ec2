/** The text form, such as `{{1,2},{3,NULL}}` or `[0:1]={"a b",c}`. */
import { SqlError } from '../../errors/sql-error.ts';
import { trimSpace } from '../input.ts';
import type { ArrayDatum, Datum, Dimension } from '../value.ts';
import {
  checkDimensionCount,
  checkElementCount,
  describeDimensions,
  shapedAs,
  subscriptError,
} from './dimensions.ts';

const NEEDS_QUOTES = /^$|^null$|[{}",\\ \t-\r]/i;

function quoted(text: string): string {
  return NEEDS_QUOTES.test(text) ? `"${text.replace(/["\\]/g, '\\$&')}"` : text;
}

export function formatArray<T extends Datum>(
  { dimensions, elements }: ArrayDatum<T>,
  format: (element: T) => string,
): string {
  if (elements.length === 0) return '{}';
  let parts = elements.map((element) => (element === null ? 'NULL' : quoted(format(element))));
  for (const { length } of dimensions.toReversed()) {
    const inner = parts;
    parts = Array.from(
      { length: inner.length / length },
      (_, index) => `{${inner.slice(index * length, (index + 1) * length).join(',')}}`,
    );
  }
  const showsBounds = dimensions.some(({ lower }) => lower !== 1);
  return showsBounds ? `${describeDimensions(dimensions)}=${parts[0]}` : parts[0];
}

/** Splits a literal into the texts of its elements. */
export function parseArray(text: string): ArrayDatum<string> {
  return new ArrayParser(text).parse();
}

const SPACE = /[ \t-\r]*/y;
const BOUND = /[\d+-]*/y;
const PLAIN_RUN = /[^{}",\\]*/y;
const QUOTED_RUN = /[^"\\]*/y;
const UNEVEN = 'Multidimensional arrays must have sub-arrays with matching dimensions.';

class ArrayParser {
  private position = 0;
  private readonly elements: (string | null)[] = [];
  /** Of the first list that ended at each depth. */
  private readonly lengths: number[] = [];
  private elementDepth: number | undefined;

  constructor(private readonly text: string) {}

  parse(): ArrayDatum<string> {
    const declared = this.declaredDimensions();
    if (this.peek() !== '{') {
      throw this.malformed(
        declared.length > 0
          ? 'Array contents must start with "{".'
          : 'Array value must start with "{" or dimension information.',
      );
    }
    this.list(0);
    if (this.peek() !== '') throw this.malformed('Junk after closing right brace.');
    const { lengths, elements } = this;
    if (declared.length === 0) {
      const dimensions = lengths.map((length) => ({ lower: 1, length }));
      return shapedAs(dimensions, elements);
    }
    if (declared.map(({ length }) => length).join() !== lengths.join()) {
      throw this.malformed('Specified array dimensions do not match array contents.');
    }
    return shapedAs(declared, elements);
  }

  private declaredDimensions(): Dimension[] {
    const dimensions: Dimension[] = [];
    while (this.peek() === '[') {
      this.position++;
      checkDimensionCount(dimensions.length + 1);
      const first = this.bound('"[" must introduce explicitly-specified array dimensions.');
      const [lower, upper] = this.accept(':')
        ? [first, this.bound('Missing array dimension value.')]
        : [1, first];
      if (!this.accept(']')) throw this.malformed('Missing "]" after array dimensions.');
      if (upper < lower) throw subscriptError('upper bound cannot be less than lower bound');
      dimensions.push({ lower, length: upper - lower + 1 });
    }
    if (dimensions.length > 0 && !this.accept('=')) {
      throw this.malformed('Missing "=" after array dimensions.');
    }
    return dimensions;
  }

  private bound(whenMissing: string): number {
    const value = parseInt(this.take(BOUND), 10);
    if (Number.isNaN(value)) throw this.malformed(whenMissing);
    if ((value | 0) === value) return value | 0;
    throw new SqlError('programLimitExceeded', 'array bound is out of integer range');
  }

  private list(depth: number): void {
    checkDimensionCount(depth + 1);
    this.position++;
    const first = this.peek();
    let length = 0;
    if (first !== '}' || depth > 0) {
      do {
        this.member(depth, first === '{');
        length++;
      } while (this.peek() === ',' && this.accept(','));
    }
    if (!this.accept('}')) throw this.unexpected();
    if ((this.lengths[depth] ??= length) !== length) throw this.malformed(UNEVEN);
  }

  private member(depth: number, isList: boolean): void {
    const next = this.peek();
    if (isList !== (next === '{') || next === ',' || next === '}') throw this.unexpected();
    if (isList) return this.list(depth + 1);
    if ((this.elementDepth ??= depth) !== depth) throw this.malformed(UNEVEN);
    checkElementCount(
      this.elements.push(next === '"' ? this.quotedElement() : this.plainElement()),
    );
  }

  private quotedElement(): string {
    this.position++;
    let element = this.take(QUOTED_RUN);
    while (this.accept('\\')) element += this.escaped() + this.take(QUOTED_RUN);
    if (!this.accept('"')) throw this.unexpected();
    return element;
  }

  /** Space at the end is dropped, unless it is escaped. */
  private plainElement(): string | null {
    let kept = '';
    let run = this.take(PLAIN_RUN);
    while (this.accept('\\')) {
      kept += run + this.escaped();
      run = this.take(PLAIN_RUN);
    }
    if (kept !== '') return kept + trimSpace(`.${run}`).slice(1);
    const element = trimSpace(run);
    return element.length === 4 && /null/i.test(element) ? null : element;
  }

  private escaped(): string {
    if (this.position === this.text.length) throw this.unexpected();
    return this.text[this.position++];
  }

  /** The next character after any space, or nothing at the end. */
  private peek(): string {
    if (this.text.charCodeAt(this.position) <= 0x20) this.take(SPACE);
    return this.text.charAt(this.position);
  }

  private accept(character: string): boolean {
    const isNext = this.text[this.position] === character;
    if (isNext) this.position++;
    return isNext;
  }

  private take(run: RegExp): string {
    const start = (run.lastIndex = this.position);
    run.test(this.text);
    this.position = run.lastIndex;
    return this.text.slice(start, this.position);
  }

  private unexpected(): SqlError {
    const next = this.peek();
    if (next === '') return this.malformed('Unexpected end of input.');
    const isSyntax = '{},\\'.includes(next);
    return this.malformed(
      isSyntax ? `Unexpected "${next}" character.` : 'Unexpected array element.',
    );
  }

  private malformed(detail: string): SqlError {
    const message = `malformed array literal: "${this.text}"`;
    return new SqlError('invalidTextRepresentation', message, { detail });
  }
}
