export type ValueType = 'i32' | 'i64' | 'f64' | 'v128';

/** Nested bytes. A function stands for bytes that are known only once the module is whole. */
export type Bytes = number | readonly Bytes[] | (() => Bytes);

/** Instructions that leave one value of the type on the stack. Each use runs them again. */
export interface Code<T extends ValueType | 'void'> {
  readonly type: T;
  readonly bytes: Bytes;
}

export type I32 = Code<'i32'>;
export type I64 = Code<'i64'>;
export type F64 = Code<'f64'>;
export type V128 = Code<'v128'>;
export type Statement = Code<'void'>;

/** Code, or a number that stands for a constant of the type. */
export type Operand<T extends ValueType> = Code<T> | number | bigint;

export const TYPE_CODES = { i32: 0x7f, i64: 0x7e, f64: 0x7c, v128: 0x7b } as const;

export function unsignedLeb(value: number): number[] {
  const bytes = [];
  for (; value >= 0x80; value = Math.floor(value / 0x80)) bytes.push((value % 0x80) | 0x80);
  return [...bytes, value];
}

function signedLeb(value: bigint): number[] {
  const bytes = [];
  for (; value >= 0x40n || value < -0x40n; value >>= 7n) bytes.push(Number(value & 0x7fn) | 0x80);
  return [...bytes, Number(value & 0x7fn)];
}

function constantBytes(type: ValueType, value: number | bigint): Bytes {
  switch (type) {
    case 'i32':
      return [0x41, signedLeb(BigInt.asIntN(32, BigInt(value)))];
    case 'i64':
      return [0x42, signedLeb(BigInt.asIntN(64, BigInt(value)))];
    case 'f64':
      return [0x44, ...new Uint8Array(Float64Array.of(Number(value)).buffer)];
    case 'v128':
      return [0xfd, 0x0c, Array<number>(16).fill(Number(value))];
  }
}

export function toCode<T extends ValueType>(type: T, operand: Operand<T>): Code<T> {
  return typeof operand === 'object' ? operand : { type, bytes: constantBytes(type, operand) };
}

export function flatten(bytes: Bytes, into: number[] = []): number[] {
  if (typeof bytes === 'number') into.push(bytes);
  else if (typeof bytes === 'function') flatten(bytes(), into);
  else for (const part of bytes) flatten(part, into);
  return into;
}
