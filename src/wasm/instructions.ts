/** WebAssembly's instructions as typed functions, grouped and numbered as in its specification. */
import {
  type Bytes,
  type Code,
  type Operand,
  type Statement,
  toCode,
  unsignedLeb,
  type ValueType,
} from './code.ts';

type Pointer = Operand<'i32'>;

function unary<In extends ValueType, Out extends ValueType>(input: In, type: Out, opcode: Bytes) {
  return (operand: Operand<In>): Code<Out> => ({
    type,
    bytes: [toCode(input, operand).bytes, opcode],
  });
}

function binary<In extends ValueType, Out extends ValueType>(input: In, type: Out, opcode: Bytes) {
  return (left: Operand<In>, right: Operand<In>): Code<Out> => ({
    type,
    bytes: [toCode(input, left).bytes, toCode(input, right).bytes, opcode],
  });
}

function load<T extends ValueType>(type: T, opcode: Bytes) {
  return (address: Pointer, offset = 0): Code<T> => ({
    type,
    bytes: [toCode('i32', address).bytes, opcode, 0, unsignedLeb(offset)],
  });
}

function store<T extends ValueType>(input: T, opcode: Bytes) {
  return (address: Pointer, value: Operand<T>, offset = 0): Statement => ({
    type: 'void',
    bytes: [
      toCode('i32', address).bytes,
      toCode(input, value).bytes,
      opcode,
      0,
      unsignedLeb(offset),
    ],
  });
}

/** Changes an aligned word, and gives it as it was. */
function atomic(opcode: number) {
  return (address: Pointer, value: Operand<'i32'>): Code<'i32'> => ({
    type: 'i32',
    bytes: [toCode('i32', address).bytes, toCode('i32', value).bytes, 0xfe, opcode, 2, 0],
  });
}

function choice<T extends ValueType>(type: T) {
  return (condition: Code<'i32'>, whenTrue: Operand<T>, whenFalse: Operand<T>): Code<T> => ({
    type,
    bytes: [toCode(type, whenTrue).bytes, toCode(type, whenFalse).bytes, condition.bytes, 0x1b],
  });
}

/** The two integer types number their tests, and their arithmetic, in the same order. */
function integerInstructions<T extends 'i32' | 'i64'>(type: T, tests: number, arithmetic: number) {
  const test = (offset: number) => binary(type, 'i32', tests + offset);
  const operation = (offset: number) => binary(type, type, arithmetic + offset);
  return {
    constant: (value: number | bigint) => toCode(type, value),
    /** Computes both values, and picks one without a branch. */
    select: choice(type),
    isZero: unary(type, 'i32', tests),
    equal: test(1),
    notEqual: test(2),
    less: test(3),
    lessUnsigned: test(4),
    greater: test(5),
    greaterUnsigned: test(6),
    atMost: test(7),
    atMostUnsigned: test(8),
    atLeast: test(9),
    atLeastUnsigned: test(10),
    leadingZeros: unary(type, type, arithmetic),
    trailingZeros: unary(type, type, arithmetic + 1),
    countOnes: unary(type, type, arithmetic + 2),
    add: operation(3),
    subtract: operation(4),
    multiply: operation(5),
    divide: operation(6),
    divideUnsigned: operation(7),
    remainder: operation(8),
    remainderUnsigned: operation(9),
    and: operation(10),
    or: operation(11),
    xor: operation(12),
    shiftLeft: operation(13),
    shiftRight: operation(14),
    shiftRightUnsigned: operation(15),
    rotateLeft: operation(16),
  };
}

export const i32 = {
  ...integerInstructions('i32', 0x45, 0x67),
  load: load('i32', 0x28),
  load8: load('i32', 0x2c),
  load8Unsigned: load('i32', 0x2d),
  load16: load('i32', 0x2e),
  load16Unsigned: load('i32', 0x2f),
  store: store('i32', 0x36),
  store8: store('i32', 0x3a),
  store16: store('i32', 0x3b),
  wrap: unary('i64', 'i32', 0xa7),
  atomicOr: atomic(0x33),
  atomicExchange: atomic(0x41),
};

export const i64 = {
  ...integerInstructions('i64', 0x50, 0x79),
  load: load('i64', 0x29),
  load8: load('i64', 0x30),
  load16: load('i64', 0x32),
  load32: load('i64', 0x34),
  store: store('i64', 0x37),
  store8: store('i64', 0x3c),
  store16: store('i64', 0x3d),
  store32: store('i64', 0x3e),
  extend: unary('i32', 'i64', 0xac),
  extendUnsigned: unary('i32', 'i64', 0xad),
  truncate: unary('f64', 'i64', [0xfc, 0x06]),
  reinterpret: unary('f64', 'i64', 0xbd),
};

const demote = unary('f64', 'f64', 0xb6);

export const f64 = {
  constant: (value: number) => toCode('f64', value),
  select: choice('f64'),
  load: load('f64', 0x2b),
  store: store('f64', 0x39),
  equal: binary('f64', 'i32', 0x61),
  notEqual: binary('f64', 'i32', 0x62),
  less: binary('f64', 'i32', 0x63),
  greater: binary('f64', 'i32', 0x64),
  atMost: binary('f64', 'i32', 0x65),
  atLeast: binary('f64', 'i32', 0x66),
  absolute: unary('f64', 'f64', 0x99),
  negate: unary('f64', 'f64', 0x9a),
  nearest: unary('f64', 'f64', 0x9e),
  add: binary('f64', 'f64', 0xa0),
  subtract: binary('f64', 'f64', 0xa1),
  multiply: binary('f64', 'f64', 0xa2),
  divide: binary('f64', 'f64', 0xa3),
  convert: unary('i64', 'f64', 0xb9),
  roundToSingle: (value: Operand<'f64'>) => unary('f64', 'f64', 0xbb)(demote(value)),
};

const simd = (opcode: number): Bytes => [0xfd, unsignedLeb(opcode)];
const lanewise = (opcode: number) => binary('v128', 'v128', simd(opcode));

export const v128 = {
  load: load('v128', simd(0x00)),
  store: store('v128', simd(0x0b)),
  not: unary('v128', 'v128', simd(0x4d)),
  and: lanewise(0x4e),
  or: lanewise(0x50),
};

function laneInstructions(splat: number, tests: number, arithmetic: number) {
  return {
    splat: unary('i32', 'v128', simd(splat)),
    equal: lanewise(tests),
    less: lanewise(tests + 2),
    greater: lanewise(tests + 4),
    /** The top bit of each lane. */
    bitmask: unary('v128', 'i32', simd(arithmetic + 4)),
    add: lanewise(arithmetic + 14),
    subtract: lanewise(arithmetic + 17),
  };
}

export const i8x16 = {
  ...laneInstructions(0x0f, 0x23, 0x60),
  /** Looks each lane of the second operand up in the first. */
  swizzle: lanewise(0x0e),
  narrow: lanewise(0x65),
};

export const i16x8 = {
  ...laneInstructions(0x10, 0x2d, 0x80),
  narrow: lanewise(0x85),
  extendLow: unary('v128', 'v128', simd(0x87)),
  extendHigh: unary('v128', 'v128', simd(0x88)),
};

export const i32x4 = {
  ...laneInstructions(0x11, 0x37, 0xa0),
  extendLow: unary('v128', 'v128', simd(0xa7)),
  extendHigh: unary('v128', 'v128', simd(0xa8)),
};

export function copyMemory(target: Pointer, source: Pointer, length: Pointer): Statement {
  const operands = [target, source, length].map((operand) => toCode('i32', operand).bytes);
  return { type: 'void', bytes: [operands, 0xfc, 0x0a, 0, 0] };
}

export function fillMemory(target: Pointer, byte: Operand<'i32'>, length: Pointer): Statement {
  const operands = [target, byte, length].map((operand) => toCode('i32', operand).bytes);
  return { type: 'void', bytes: [operands, 0xfc, 0x0b, 0] };
}

/** The address of an array's element. */
export function element(base: Pointer, index: Code<'i32'>, size: number): Code<'i32'> {
  return size === 0
    ? toCode('i32', base)
    : i32.add(base, size === 1 ? index : i32.multiply(index, size));
}
