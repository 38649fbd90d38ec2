import fc from 'fast-check';
import { beforeEach, describe, expect, test } from 'vitest';
import { Arena, MemoryBudget } from '../../../src/memory/arena.ts';
import { bytesAt } from '../../../src/memory/heap.ts';
import { Region } from '../../../src/memory/region.ts';
import * as packing from '../../../src/storage/compression/bit-packing.ts';
import * as lz4 from '../../../src/storage/compression/lz4.ts';

const arena = Arena.create(new MemoryBudget());
// Everything then lies above 2 GiB, where a signed address would go wrong. Nothing touches it.
arena.allocate(2.5 * 2 ** 30);
const region = Region.create(arena);
beforeEach(() => region.reset());

const GUARD = Buffer.alloc(64, 0xa5);

function place(bytes) {
  const address = region.allocate(bytes.length);
  bytesAt(address, bytes.length).set(bytes);
  return address;
}

/** Gives `write` so much room, and fails if it writes on either side. */
function guarded(size, write) {
  const start = place(Buffer.concat([GUARD, Buffer.alloc(size), GUARD])) + GUARD.length;
  const result = write(start);
  expect(bytesAt(start - GUARD.length, GUARD.length).equals(GUARD)).toBe(true);
  expect(bytesAt(start + size, GUARD.length).equals(GUARD)).toBe(true);
  return result;
}

function compress(bytes) {
  const { length } = bytes;
  const [source, table] = [place(bytes), region.allocate(lz4.MATCH_TABLE_BYTES)];
  return guarded(lz4.compressedBound(length), (target) =>
    Buffer.from(bytesAt(target, lz4.compress({ source, length, target, table }))),
  );
}

function decompress(block, targetLength) {
  const input = { source: place(block), sourceLength: block.length, targetLength };
  return guarded(targetLength + lz4.OVERRUN, (target) =>
    lz4.decompress({ ...input, target }) ? Buffer.from(bytesAt(target, targetLength)) : undefined,
  );
}

function noise(length, state = 1) {
  return Buffer.from(Uint8Array.from({ length }, () => (state = (state * 48271) % 2147483647)));
}

describe('LZ4', () => {
  const stretch = fc
    .tuple(fc.uint8Array({ minLength: 1, maxLength: 40, size: 'max' }), fc.nat(600))
    .map(([pattern, length]) => Buffer.alloc(length, pattern));
  const bytes = fc.array(stretch, { maxLength: 12 }).map((parts) => Buffer.concat(parts));

  test('gives back any bytes', () => {
    const property = fc.property(bytes, (input) => {
      expect(decompress(compress(input), input.length).equals(input)).toBe(true);
    });
    fc.assert(property, { seed: 1, numRuns: 300 });
  });

  test.each([65534, 65535, 65536, 65537])('copes with a repeat %i bytes back', (distance) => {
    const input = Buffer.concat([noise(40), Buffer.alloc(distance - 40), noise(60)]);
    expect(decompress(compress(input), input.length).equals(input)).toBe(true);
  });

  test('shrinks repeats, and barely grows noise', () => {
    expect(compress(Buffer.alloc(100_000, 'again and ')).length).toBeLessThan(450);
    expect(compress(noise(100_000)).length).toBeLessThan(100_400);
  });

  test('reads a block that the reference tool wrote', () => {
    const text = `${'ab'.repeat(200)}, one two three four five six, one two three four five six!`;
    const block = Buffer.from(
      '2f61620200ff7cff0e2c206f6e652074776f20746872656520666f75722066697665207369781d0006502073697821',
      'hex',
    );
    expect(decompress(block, text.length).toString()).toBe(text);
    expect(decompress(block, text.length + 1)).toBeUndefined();
    expect(decompress(block, text.length - 1)).toBeUndefined();
  });

  test('never writes outside its target, whatever the block', () => {
    let refusals = 0;
    const property = fc.property(bytes, fc.nat(), fc.nat(255), (input, at, byte) => {
      const block = compress(input);
      block[at % block.length] = byte;
      if (!decompress(block, input.length)) refusals++;
    });
    fc.assert(property, { seed: 1, numRuns: 300 });
    expect(refusals).toBeGreaterThan(20);
  });
});

describe('bit-packing', () => {
  const ARRAYS = { 1: Int8Array, 2: Int16Array, 4: Int32Array, 8: BigInt64Array };

  /** Gives the packed size. */
  function roundTrip(values, width) {
    const items = values.map((value) => (width === 8 ? value : Number(BigInt.asIntN(32, value))));
    const bytes = Buffer.from(ARRAYS[width].from(items).buffer);
    const integers = { data: place(bytes), count: values.length, width };
    return guarded(packing.packedBound(integers), (packed) => {
      const size = packing.packIntegers(integers, packed);
      guarded(bytes.length, (data) => {
        expect(packing.unpackIntegers({ ...integers, data }, packed)).toBe(size);
        expect(bytesAt(data, bytes.length).equals(bytes)).toBe(true);
      });
      return size;
    });
  }

  test.each([1, 2, 4, 8])('gives back integers of %i bytes, of every spread', (width) => {
    const random = new BigUint64Array(Uint8Array.from(noise(8 * 1100)).buffer);
    for (let bits = 0; bits <= 8 * width; bits++) {
      const rests = [...random].map((word) => BigInt.asUintN(bits, word));
      let sum = 0n;
      roundTrip(rests, width);
      roundTrip(
        rests.slice(bits).map((rest) => rest - 2n ** BigInt(8 * width - 1)),
        width,
      );
      roundTrip(
        rests.map((rest) => (sum -= rest)),
        width,
      );
    }
  });

  test.each([0, 1, 511, 512, 513])('gives back %i extreme values', (count) => {
    const extremes = [2n ** 63n - 1n, -(2n ** 63n), 0n];
    const values = Array.from({ length: count }, (_, index) => extremes[index % 3]);
    expect(roundTrip(values, 8)).toBeLessThanOrEqual(8 * count + 18);
  });

  test('takes only the bits that vary', () => {
    const sizeOf = (valueAt) =>
      roundTrip(
        Array.from({ length: 1024 }, (_, at) => BigInt(valueAt(at))),
        8,
      );
    expect(sizeOf(() => 2 ** 50)).toBe(2 * 9);
    expect(sizeOf((at) => 2 ** 50 + (at % 8))).toBe(2 * 9 + (1024 * 3) / 8);
    expect(sizeOf((at) => 1000 * (at + 1))).toBe(2 * 9);
  });
});
