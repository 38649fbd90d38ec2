import { bufferOf } from '../../types/utf8.ts';

/** One character for each byte, so that the algorithms for text serve bytea too. */
export function toByteString(bytes: Uint8Array): string {
  return bufferOf(bytes).toString('latin1');
}

export function fromByteString(text: string): Uint8Array {
  return new Uint8Array(Buffer.from(text, 'latin1'));
}
