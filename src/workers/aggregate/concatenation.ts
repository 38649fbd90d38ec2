import { checkLength } from '../../functions/strings/size-limit.ts';
import { type Address, heapBytes, heapView, NULL_ADDRESS } from '../../memory/heap.ts';
import type { Vector } from '../../vectors/vector.ts';

/** Below this length a loop beats making a view. */
const SHORT_VALUE = 48;

/** `string_agg` on bytes, which spares a JavaScript string for each row. */
export class Concatenation {
  private bytes = Buffer.alloc(0);
  private length: number | undefined;

  /** Both are fields of stored rows. */
  constructor(
    private readonly values: Vector,
    private readonly delimiters: Vector,
  ) {}

  add(row: Address): void {
    if (isNullIn(this.values, row)) return;
    if (this.length !== undefined && !isNullIn(this.delimiters, row))
      this.append(this.delimiters, row);
    this.append(this.values, row);
  }

  /** Gives the result, and starts anew. */
  take(): string | Uint8Array | null {
    const { bytes, length } = this;
    this.length = undefined;
    if (length === undefined) return null;
    const isText = this.values.layout === 'text';
    return isText ? bytes.toString('utf8', 0, length) : new Uint8Array(bytes.subarray(0, length));
  }

  private append({ data, stride }: Vector, row: Address): void {
    const size = heapView.getUint32(data + row * stride, true);
    const source = heapView.getUint32(data + row * stride + 4, true);
    const start = this.length ?? 0;
    const bytes = this.reserve(start + size);
    if (size > SHORT_VALUE) bytes.set(heapBytes.subarray(source, source + size), start);
    else for (let at = 0; at < size; at++) bytes[start + at] = heapBytes[source + at];
    this.length = start + size;
  }

  private reserve(length: number): Buffer {
    if (length <= this.bytes.length) return this.bytes;
    checkLength(length);
    const larger = Buffer.allocUnsafe(2 * length);
    this.bytes.copy(larger);
    return (this.bytes = larger);
  }
}

function isNullIn({ nulls, nullStride }: Vector, row: Address): boolean {
  return nulls !== NULL_ADDRESS && heapBytes[nulls + row * nullStride] !== 0;
}
