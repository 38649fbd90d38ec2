/** Text of a declared length. The bytes are known to be UTF-8. */
import { allocateBytes } from '../../kernels/bytes.ts';
import type { I32, I64 } from '../../wasm/code.ts';
import type { FunctionBuilder } from '../../wasm/function-builder.ts';
import { i32, i64, i8x16, v128 } from '../../wasm/instructions.ts';
import type { FieldParser, FieldScanner } from './field-scanner.ts';

const BLOCK_SIZE = 16;
const SPACE = 0x20;
/** As signed bytes, exactly those that continue a character lie below this. */
const LOWEST_LEADING_BYTE = -0x40;

function reference(address: I32, length: I32): I64 {
  return i64.or(i64.shiftLeft(i64.extendUnsigned(address), 32), i64.extendUnsigned(length));
}

function forEachBlock(code: FunctionBuilder, length: I32, generate: (offset: I32) => void): void {
  code.for(0, length, generate, BLOCK_SIZE);
}

function countCharacters({ code, address, length }: FieldScanner): I32 {
  const count = code.let(length);
  forEachBlock(code, length, (offset) => {
    const block = v128.load(i32.add(address, offset));
    const continuing = i8x16.bitmask(i8x16.less(block, i8x16.splat(LOWEST_LEADING_BYTE)));
    const left = code.let(i32.subtract(length, offset));
    const inField = i32.select(i32.less(left, BLOCK_SIZE), lowBits(left), -1);
    code.set(count, i32.subtract(count, i32.countOnes(i32.and(continuing, inField))));
  });
  return count;
}

const lowBits = (count: I32): I32 => i32.subtract(i32.shiftLeft(1, count), 1);

export function boundedTextParser(mostCharacters: number): FieldParser {
  return (field) => {
    field.code.if(i32.greater(field.length, mostCharacters), () =>
      field.require(i32.atMost(countCharacters(field), mostCharacters)),
    );
    return reference(field.address, field.length);
  };
}

export function paddedTextParser(characters: number): FieldParser {
  return (field) => {
    const { code, address, length } = field;
    const padding = code.let(i32.subtract(characters, countCharacters(field)));
    field.require(i32.atLeast(padding, 0));
    const [start, paddedLength] = [code.let(address), code.let(i32.add(length, padding))];
    code.if(padding, () => {
      code.set(start, allocateBytes(code, field.region, paddedLength));
      forEachBlock(code, length, (offset) =>
        code.emit(v128.store(i32.add(start, offset), v128.load(i32.add(address, offset)))),
      );
      forEachBlock(code, padding, (offset) =>
        code.emit(v128.store(i32.add(i32.add(start, length), offset), i8x16.splat(SPACE))),
      );
    });
    return reference(start, paddedLength);
  };
}
