import type { I32, I64, Operand } from '../../wasm/code.ts';
import type { FunctionBuilder, Label, Local } from '../../wasm/function-builder.ts';
import { i32, i64 } from '../../wasm/instructions.ts';

/** Generates code that gives a field's item as the eight bytes of its slot, or gives the field up. */
export type FieldParser = (field: FieldScanner) => I64;

const DIGIT_ZERO = 0x30;

/** Generates code that reads one field from left to right. */
export class FieldScanner {
  private readonly cursor: Local<'i32'>;
  private readonly end: I32;

  constructor(
    readonly code: FunctionBuilder,
    readonly address: I32,
    readonly length: I32,
    /** The handle of a region for what the item points to. */
    readonly region: I32,
    private readonly giveUp: Label,
  ) {
    this.cursor = code.let(address);
    this.end = code.let(i32.add(address, length));
  }

  /** Leaves the field to the type's own `parse`, unless the condition holds. */
  require(condition: I32): void {
    this.code.jump(this.giveUp, i32.isZero(condition));
  }

  requireBetween(value: I32, low: number, high: Operand<'i32'>): void {
    this.require(i32.atMostUnsigned(i32.subtract(value, low), i32.subtract(high, low)));
  }

  requireEnd(): void {
    this.require(i32.equal(this.cursor, this.end));
  }

  /** Steps over one of the characters, if it is next, and tells whether it was. */
  accept(characters: string): I32 {
    const { code, cursor } = this;
    const matches = Array.from(Buffer.from(characters), (byte) =>
      i32.equal(i32.load8Unsigned(cursor), byte),
    ).reduce((left, right) => i32.or(left, right));
    const accepted = code.let(i32.and(matches, i32.lessUnsigned(cursor, this.end)));
    code.increment(cursor, accepted);
    return accepted;
  }

  /** Appends digits to the value, which wraps if there are too many, and gives their count. */
  digits(value: Local<'i64'>): I32 {
    const { code, cursor } = this;
    const start = code.let(cursor);
    code.while(i32.lessUnsigned(cursor, this.end), (done) => {
      const digit = code.let(i32.subtract(i32.load8Unsigned(cursor), DIGIT_ZERO));
      code.jump(done, i32.greaterUnsigned(digit, 9));
      code.set(value, i64.add(i64.multiply(value, 10), i64.extendUnsigned(digit)));
      code.increment(cursor);
    });
    return code.let(i32.subtract(cursor, start));
  }

  /** Digits after a point, if there is one. Gives their count. */
  fraction(value: Local<'i64'>): I32 {
    const count = this.code.let(i32.constant(0));
    this.code.if(this.accept('.'), () => this.code.set(count, this.digits(value)));
    return count;
  }

  /** A number of exactly this many digits. It may read past the end, which `requireEnd` catches. */
  fixedDigits(count: number): I32 {
    const { code, cursor } = this;
    const value = code.let(i32.constant(0));
    for (let offset = 0; offset < count; offset++) {
      const digit = code.let(i32.subtract(i32.load8Unsigned(cursor, offset), DIGIT_ZERO));
      this.require(i32.atMostUnsigned(digit, 9));
      code.set(value, i32.add(i32.multiply(value, 10), digit));
    }
    code.increment(cursor, count);
    return value;
  }
}
