/**
 * Exact sums of numerics. The state is one direct packed word. Whatever doesn't fit it is carried
 * into a JavaScript value of any precision, which for ordinary data is once in millions of rows.
 */
import {
  fitsBits,
  isIndirect,
  pack,
  packedWord,
  scaleOf,
  unscaledOf,
} from '../../kernels/decimal.ts';
import type { Item } from '../../kernels/item.ts';
import type { KernelBuilder } from '../../kernels/kernel.ts';
import { INTEGER_POWERS_OF_TEN, LARGEST_INTEGER_POWER } from '../../kernels/tables.ts';
import { type Address, heapView, toAddress } from '../../memory/heap.ts';
import type { Region } from '../../memory/region.ts';
import { addNumeric } from '../../types/numeric/arithmetic.ts';
import type { Numeric } from '../../types/value.ts';
import { DECIMAL_BITS, packNumeric, unpackNumeric } from '../../vectors/decimal.ts';
import type { I32, I64 } from '../../wasm/code.ts';
import { routine } from '../../wasm/function-builder.ts';
import { element, f64, i32, i64 } from '../../wasm/instructions.ts';
import type { Field } from '../rows/row-layout.ts';

/** No value has this scale, so the first one takes the slow path, which clears the NULL flag. */
export const EMPTY_SUM = 254n;

export class Carries {
  private readonly amounts = new Map<Address, Numeric>();

  /** Takes in the addend and the state's own value, which makes room in the state. */
  add(state: Address, addend: Numeric): void {
    const word = heapView.getBigInt64(state, true);
    const sum = addNumeric(unpackNumeric(word), addend);
    const carried = this.amounts.get(state);
    this.amounts.set(state, carried ? addNumeric(carried, sum) : sum);
    heapView.setBigInt64(state, word & 0xffn, true);
  }

  /** Makes each state its whole sum, which ends the summing. Tells whether any had a carry. */
  settle(region: Region): boolean {
    for (const [state, carried] of this.amounts) {
      const total = addNumeric(carried, unpackNumeric(heapView.getBigInt64(state, true)));
      heapView.setBigInt64(state, packNumeric(total, region), true);
    }
    const settledAny = this.amounts.size > 0;
    this.amounts.clear();
    return settledAny;
  }
}

/** (state, its NULL flag, word): adds at the larger of the two scales, or gives 0 if it can't. */
const addAtAnyScale = routine(['i32', 'i32', 'i64'], 'i32', (code) => {
  const [state, nullFlag, word] = [
    code.parameter('i32'),
    code.parameter('i32'),
    code.parameter('i64'),
  ];
  const giveUpIf = (condition: I32) => code.if(condition, () => code.return(i32.constant(0)));
  code.if(i32.load8Unsigned(nullFlag), () => {
    code.emit(i32.store8(nullFlag, 0));
    code.emit(i64.store(state, i64.select(isIndirect(word), 0, word)));
    code.return(i32.isZero(isIndirect(word)));
  });
  giveUpIf(isIndirect(word));
  const current = code.let(i64.load(state));
  const isFiner = code.let(i32.greater(scaleOf(word), scaleOf(current)));
  const fine = code.let(i64.select(isFiner, word, current));
  const coarse = code.let(i64.select(isFiner, current, word));
  const digits = code.let(i32.subtract(scaleOf(fine), scaleOf(coarse)));
  giveUpIf(i32.greater(digits, LARGEST_INTEGER_POWER));
  const factor = code.let(i64.load(element(INTEGER_POWERS_OF_TEN, digits, 8)));
  const estimate = f64.multiply(f64.convert(unscaledOf(coarse)), f64.convert(factor));
  giveUpIf(f64.greater(f64.absolute(estimate), 2 ** 60));
  const sum = code.let(i64.add(unscaledOf(fine), i64.multiply(unscaledOf(coarse), factor)));
  giveUpIf(i32.isZero(fitsBits(sum, DECIMAL_BITS)));
  code.emit(i64.store(state, pack(sum, scaleOf(fine))));
  code.return(i32.constant(1));
});

/** Generates the addition of a numeric or a bigint to the field of a group's row. */
export function addToDecimalSum<Input extends { readonly carries: Carries }>(
  code: KernelBuilder<Input>,
  group: I32,
  field: Field,
  item: Item,
): void {
  const state = i32.add(group, field.offset);
  const nullFlag = i32.add(group, field.nullOffset);
  const carry = (value: I64, read: (value: bigint) => Numeric) => {
    const callback = code.callback(['i32', 'i64'], 'i32', ({ carries }, address, addend) => {
      carries.add(toAddress(address), read(addend));
      return 0;
    });
    code.discard(code.call(callback, state, value));
  };
  const addWord = (word: I64) => {
    const current = code.let(i64.load(group, field.offset));
    const addend = code.let(i64.and(word, -256));
    const sum = code.let(i64.add(current, addend));
    const overflow = i64.shiftRightUnsigned(
      i64.and(i64.xor(current, sum), i64.xor(addend, sum)),
      63,
    );
    code.if(
      i64.isZero(i64.or(overflow, i64.and(i64.xor(current, word), 0xff))),
      () => code.emit(i64.store(group, sum, field.offset)),
      () => {
        const added = code.call(addAtAnyScale, state, nullFlag, word);
        code.if(i32.isZero(added), () => carry(word, unpackNumeric));
      },
    );
  };
  if (item.form !== 'exact' || item.bits <= DECIMAL_BITS) return addWord(packedWord(code, item));
  const fits = code.let(fitsBits(item.value, DECIMAL_BITS));
  addWord(code.let(i64.select(fits, pack(item.value, 0), 0)));
  code.if(i32.isZero(fits), () => carry(item.value, (unscaled) => ({ unscaled, scale: 0 })));
}
