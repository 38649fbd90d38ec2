import { heapBytes } from '../../memory/heap.ts';
import type { BlobCodec } from '../../types/definition.ts';
import type { Datum } from '../../types/value.ts';
import { bytesOf, type ValueReader } from '../../vectors/values.ts';
import { isNullable, type Vector } from '../../vectors/vector.ts';

const LONG_BLOB = 256;

/** A join may put one long array beside many rows. It is unpacked once, not once for each. */
export class BlobMemo {
  private last: { readonly bytes: Uint8Array; readonly value: Datum } | undefined;

  constructor(private readonly codec: BlobCodec<Datum>) {}

  /** For one batch's vector, which is not dictionary-coded. Within it, an address stands for a value. */
  reader(vector: Vector): ValueReader {
    const { nulls, nullStride } = vector;
    let address = -1;
    return (row) => {
      if (isNullable(vector) && heapBytes[nulls + row * nullStride] !== 0) return null;
      const bytes = bytesOf(vector, row);
      if (bytes.length < LONG_BLOB) return this.codec.unpack(bytes);
      if (!this.last || (bytes.byteOffset !== address && !bytes.equals(this.last.bytes))) {
        this.last = { bytes: new Uint8Array(bytes), value: this.codec.unpack(bytes) };
      }
      address = bytes.byteOffset;
      return this.last.value;
    };
  }
}
