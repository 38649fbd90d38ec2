/** Routines over byte strings. They read whole words, and so a little past a string's end. */
import { toAddress } from '../memory/heap.ts';
import { Region, REGION_END, REGION_NEXT } from '../memory/region.ts';
import { baseTypeOf, TypeOid } from '../types/sql-type.ts';
import type { I32, I64, Operand } from '../wasm/code.ts';
import { type FunctionBuilder, hostRoutine, routine } from '../wasm/function-builder.ts';
import { copyMemory, element, i32, i64, i8x16, v128 } from '../wasm/instructions.ts';
import type { BytesItem } from './item.ts';
import { BYTE_MASKS } from './tables.ts';

/** The first `length` bytes, at most 8, as a little-endian word. */
export function loadPartialWord(address: I32, length: I32): I64 {
  return i64.and(i64.load(address), i64.load(element(BYTE_MASKS, length, 8)));
}

export function smaller(left: I32, right: Operand<'i32'>): I32 {
  return i32.select(i32.lessUnsigned(left, right), left, right);
}

/** (left, right, length): the offset of the first difference, which is `length` or more if none. */
const firstDifference = routine(['i32', 'i32', 'i32'], 'i32', (code) => {
  const [left, right, length] = [0, 1, 2].map(() => code.parameter('i32'));
  const compareBlock = (offset: I32) => {
    const same = i8x16.equal(v128.load(i32.add(left, offset)), v128.load(i32.add(right, offset)));
    const different = code.let(i32.xor(i8x16.bitmask(same), 0xffff));
    code.if(different, () => code.return(i32.add(offset, i32.trailingZeros(different))));
  };
  code.for(0, length, compareBlock, 16);
  code.return(length);
});

export function equalBytes(code: FunctionBuilder, left: BytesItem, right: BytesItem): I32 {
  const { length } = left;
  const equal = code.let(i32.equal(length, right.length));
  const compareShort = () => {
    const same = i8x16.bitmask(i8x16.equal(v128.load(left.address), v128.load(right.address)));
    code.set(equal, i32.atLeastUnsigned(i32.trailingZeros(i32.xor(same, -1)), length));
  };
  const compareLong = () => {
    const offset = code.call(firstDifference, left.address, right.address, length);
    code.set(equal, i32.atLeastUnsigned(offset, length));
  };
  code.if(equal, () => code.if(i32.atMostUnsigned(length, 16), compareShort, compareLong));
  return equal;
}

/** Negative, zero or positive. */
export function compareBytes(code: FunctionBuilder, left: BytesItem, right: BytesItem): I32 {
  const common = code.let(smaller(left.length, right.length));
  const offset = code.let(code.call(firstDifference, left.address, right.address, common));
  const byteOf = ({ address }: BytesItem) => i32.load8Unsigned(i32.add(address, offset));
  const byBytes = i32.subtract(byteOf(left), byteOf(right));
  const byLength = i32.subtract(left.length, right.length);
  return code.let(i32.select(i32.lessUnsigned(offset, common), byBytes, byLength));
}

const SPACES = 0x2020202020202020n;

const lengthWithoutPadding = routine(['i32', 'i32'], 'i32', (code) => {
  const [address, length] = [code.parameter('i32'), code.parameter('i32')];
  code.while(i32.greater(length, 0), () => {
    const others = code.let(i64.xor(i64.load(i32.add(address, i32.subtract(length, 8))), SPACES));
    code.set(length, i32.subtract(length, i32.shiftRight(i32.wrap(i64.leadingZeros(others)), 3)));
    code.if(i32.and(i64.notEqual(others, 0), i32.greater(length, 0)), () => code.return(length));
  });
  code.return(i32.constant(0));
});

export function trimPadding(code: FunctionBuilder, item: BytesItem): BytesItem {
  return { ...item, length: code.let(code.call(lengthWithoutPadding, item.address, item.length)) };
}

/** The bytes by which a text is ordered and hashed. */
export function significantBytes(code: FunctionBuilder, item: BytesItem): BytesItem {
  return baseTypeOf(item.type).oid === TypeOid.bpchar ? trimPadding(code, item) : item;
}

const growRegion = hostRoutine(['i32', 'i32'], 'i32', (region, bytes) =>
  new Region(toAddress(region)).allocateUnaligned(bytes),
);

/** Takes unaligned bytes from the region with this handle. */
export function allocateBytes(code: FunctionBuilder, region: I32, length: I32): I32 {
  const address = code.let(i32.load(region, REGION_NEXT));
  const room = i32.subtract(i32.load(region, REGION_END), address);
  code.if(
    i32.atMostUnsigned(length, room),
    () => code.emit(i32.store(region, i32.add(address, length), REGION_NEXT)),
    () => code.set(address, code.call(growRegion, region, length)),
  );
  return address;
}

/** Above this length, the call that `memory.copy` makes is worth its cost. */
const LONG_COPY = 256;

/** (region, source, length): the address of the copy. */
export const copyToRegion = routine(['i32', 'i32', 'i32'], 'i32', (code) => {
  const [region, source, length] = [0, 1, 2].map(() => code.parameter('i32'));
  const target = allocateBytes(code, region, length);
  const copyBlock = (offset: I32) =>
    code.emit(v128.store(i32.add(target, offset), v128.load(i32.add(source, offset))));
  code.if(
    i32.greaterUnsigned(length, LONG_COPY),
    () => code.emit(copyMemory(target, source, length)),
    () => code.for(0, length, copyBlock, 16),
  );
  code.return(target);
});
