import type { Address } from '../memory/heap.ts';
import { element, fillMemory, i32x4, v128 } from '../wasm/instructions.ts';
import { fixedKernel } from './kernel.ts';

const fill = fixedKernel<{ address: Address; length: number; byte: number }>((code) => {
  const address = code.argument((input) => input.address);
  const length = code.argument((input) => input.length);
  const byte = code.argument((input) => input.byte);
  code.emit(fillMemory(address, byte, length));
});

/** Many times faster than a typed array's `fill`, which goes through shared memory item by item. */
export function fillBytes(address: Address, length: number, byte = 0): void {
  fill({ address, length, byte });
}

/** `count` is a multiple of 4. */
export const fillWords = fixedKernel<{ address: Address; count: number; word: number }>((code) => {
  const address = code.argument((input) => input.address);
  const count = code.argument((input) => input.count);
  const words = code.let(i32x4.splat(code.argument((input) => input.word)));
  code.for(0, count, (index) => code.emit(v128.store(element(address, index, 4), words)), 4);
});
