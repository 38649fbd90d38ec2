/**
 * LIKE, compiled for one pattern. The pattern's `%` signs cut it into segments. The first must match
 * at the start and the last at the end; each of the others is taken at its earliest match, which
 * leaves the most text for the rest, so there is never a need to go back.
 */
import { required } from '../../errors/invariant.ts';
import { expectForm } from '../../kernels/item.ts';
import type { Call } from '../../plan/expression.ts';
import type { I32 } from '../../wasm/code.ts';
import type { FunctionBuilder, Label, Local } from '../../wasm/function-builder.ts';
import { i32, i64, i8x16, v128 } from '../../wasm/instructions.ts';
import { constantText, type Operation } from './generation.ts';
import { skipCharacters, startsCharacter, takesText } from './text.ts';

/** Literal bytes, and `_` for any one character. */
type Segment = (Buffer | '_')[];

const LONGEST_PATTERN = 256;

function segmentsOf(call: Call): Segment[] | undefined {
  const pattern = constantText(call, 1);
  if (pattern === undefined || pattern.length > LONGEST_PATTERN) return undefined;
  const segments: Segment[] = [[]];
  for (const [token] of pattern.matchAll(/(?:\\.|[^\\%_])+|./gsu)) {
    // An escape at the very end is an error, but only for some texts.
    if (token === '\\') return undefined;
    const segment = segments[segments.length - 1];
    if (token === '%') segments.push([]);
    else segment.push(token === '_' ? token : Buffer.from(token.replace(/\\(.)/gsu, '$1')));
  }
  return segments;
}

function literalOf([piece, ...others]: Segment): Buffer | undefined {
  return piece !== '_' && others.length === 0 ? piece : undefined;
}

function literalAt(address: I32, literal: Buffer): I32 {
  let equal = i32.constant(1);
  for (let offset = 0; offset < literal.length; offset += 8) {
    const word = Buffer.alloc(8);
    const mask = (1n << BigInt(8 * literal.copy(word, 0, offset))) - 1n;
    const found = i64.and(i64.load(address, offset), mask);
    equal = i32.and(equal, i64.equal(found, word.readBigUInt64LE()));
  }
  return equal;
}

/** Moves `position` through one text, and jumps to `mismatch` when the pattern can't match. */
class Matcher {
  constructor(
    private readonly code: FunctionBuilder,
    private readonly position: Local<'i32'>,
    private readonly end: I32,
    private readonly mismatch: Label,
  ) {}

  match([first, ...others]: readonly Segment[]): void {
    this.take(first, this.position, this.mismatch);
    const last = others.pop();
    for (const segment of others.filter(({ length }) => length > 0)) {
      const literal = literalOf(segment);
      if (literal) this.findLiteral(literal);
      else this.find(segment, false);
    }
    if (!last) return this.code.jump(this.mismatch, i32.notEqual(this.position, this.end));
    const suffix = literalOf(last);
    if (suffix) this.takeSuffix(suffix);
    else if (last.length > 0) this.find(last, true);
  }

  private isShorter(cursor: I32, length: number): I32 {
    return i32.less(i32.subtract(this.end, cursor), length);
  }

  private take(segment: Segment, cursor: Local<'i32'>, mismatch: Label): void {
    const { code } = this;
    for (const piece of segment) {
      code.jump(mismatch, this.isShorter(cursor, piece.length));
      if (piece === '_') {
        code.set(cursor, code.call(skipCharacters, cursor, this.end, 1));
      } else {
        code.jump(mismatch, i32.isZero(literalAt(cursor, piece)));
        code.increment(cursor, piece.length);
      }
    }
  }

  private takeSuffix(suffix: Buffer): void {
    this.code.jump(this.mismatch, this.isShorter(this.position, suffix.length));
    const start = this.code.let(i32.subtract(this.end, suffix.length));
    this.code.jump(this.mismatch, i32.isZero(literalAt(start, suffix)));
  }

  private find(segment: Segment, mustEndText: boolean): void {
    const { code, position } = this;
    code.loop((found) => {
      code.jump(this.mismatch, this.isShorter(position, 1));
      code.block((notHere) => {
        code.jump(notHere, i32.isZero(startsCharacter(position)));
        const cursor = code.let(position);
        this.take(segment, cursor, notHere);
        if (mustEndText) code.jump(notHere, i32.notEqual(cursor, this.end));
        code.set(position, cursor);
        code.jump(found);
      });
      code.increment(position);
    });
  }

  /** Tests the literal's first and last byte at 16 places at once. */
  private findLiteral(literal: Buffer): void {
    const { code, position } = this;
    const byteMatches = (offset: number) => {
      const wanted = code.hoist(() => code.let(i8x16.splat(literal[offset])));
      return i8x16.equal(v128.load(position, offset), wanted);
    };
    code.loop((found) => {
      code.jump(this.mismatch, this.isShorter(position, literal.length));
      const places = code.let(
        i8x16.bitmask(v128.and(byteMatches(0), byteMatches(literal.length - 1))),
      );
      code.while(places, () => {
        const start = code.let(i32.add(position, i32.trailingZeros(places)));
        code.if(literalAt(start, literal), () => {
          code.jump(this.mismatch, this.isShorter(start, literal.length));
          code.set(position, i32.add(start, literal.length));
          code.jump(found);
        });
        code.set(places, i32.and(places, i32.subtract(places, 1)));
      });
      code.increment(position, 16);
    });
  }
}

function patternTest(resultOnMatch: 0 | 1): Operation {
  return {
    constantOperand: 1,
    covers: (call) => takesText(call) && segmentsOf(call) !== undefined,
    generate({ code, call, type }, [item]) {
      const { address, length } = expectForm(item, 'bytes');
      const value = code.let(i32.constant(1 - resultOnMatch));
      code.block((mismatch) => {
        const end = code.let(i32.add(address, length));
        const matcher = new Matcher(code, code.let(address), end, mismatch);
        matcher.match(required(segmentsOf(call), 'pattern'));
        code.set(value, resultOnMatch);
      });
      return { form: 'boolean', type, value };
    },
  };
}

export const like = patternTest(1);
export const notLike = patternTest(0);
