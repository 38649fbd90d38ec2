/** Constants that kernels look up. Every thread writes the same bytes. */
import { type Address, CONSTANTS_AREA, heapView, writeWord } from '../memory/heap.ts';
import { BATCH_SIZE, ROW_NUMBER_SIZE } from '../vectors/batch.ts';

/** 10 ** n as a float, for every value of a packed numeric's scale byte. */
export const FLOAT_POWERS_OF_TEN: Address = CONSTANTS_AREA;

export const LARGEST_INTEGER_POWER = 18;
export const INTEGER_POWERS_OF_TEN: Address = FLOAT_POWERS_OF_TEN + 256 * 8;

/** For n from 0 to 8, a word with its n low bytes set. */
export const BYTE_MASKS: Address = INTEGER_POWERS_OF_TEN + 32 * 8;

/** For each 4-bit mask, the positions of its set bits as four words. */
export const MASK_POSITIONS: Address = BYTE_MASKS + 16 * 8;

/** The numbers of all a batch's rows, in order. */
export const ALL_ROWS: Address = MASK_POSITIONS + 16 * 16;

for (let row = 0; row < BATCH_SIZE; row++) writeWord(ALL_ROWS + row * ROW_NUMBER_SIZE, row);
for (let power = 0; power < 256; power++) {
  heapView.setFloat64(FLOAT_POWERS_OF_TEN + 8 * power, Number(`1e${power}`), true);
}
for (let power = 0; power <= LARGEST_INTEGER_POWER; power++) {
  heapView.setBigInt64(INTEGER_POWERS_OF_TEN + 8 * power, 10n ** BigInt(power), true);
}
for (let bytes = 0; bytes <= 8; bytes++) {
  heapView.setBigUint64(BYTE_MASKS + 8 * bytes, (1n << BigInt(8 * bytes)) - 1n, true);
}
for (let mask = 0; mask < 16; mask++) {
  const positions = [0, 1, 2, 3].filter((bit) => mask & (1 << bit));
  positions.forEach((bit, index) => writeWord(MASK_POSITIONS + 16 * mask + 4 * index, bit));
}
