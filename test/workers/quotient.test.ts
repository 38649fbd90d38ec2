import fc from 'fast-check';
import { expect, test } from 'vitest';
import { heapView } from '../../src/memory/heap.ts';
import { allocateRun } from '../../src/memory/pages.ts';
import { divideNumeric } from '../../src/types/numeric/arithmetic.ts';
import { wholeNumeric } from '../../src/types/numeric/digits.ts';
import { INDIRECT_TAG, nearestFloat, unpackNumeric } from '../../src/vectors/decimal.ts';
import { quotientRecord } from '../../src/workers/window/quotient.ts';

const page = allocateRun(1);
const space = { allocateUnaligned: () => page };

const upToBits = (most) =>
  fc
    .integer({ min: 1, max: most })
    .chain((bits) => fc.bigInt(1n, 2n ** BigInt(bits) - 1n).map(Number));
const nearPowerOfTen = (most) =>
  fc
    .tuple(fc.integer({ min: 1, max: most }), fc.integer({ min: -1, max: 1 }))
    .map(([digits, gap]) => 10 ** digits + gap);

test('long division gives the digits and the float of the exact quotient', () => {
  const runs = 20_000;
  let covered = 0;
  const property = fc.property(
    fc.oneof(upToBits(53), nearPowerOfTen(15)),
    fc.constantFrom(1, -1),
    fc.integer({ min: 0, max: 8 }),
    fc.oneof(upToBits(26), nearPowerOfTen(7)),
    (magnitude, sign, scale, divisor) => {
      const record = quotientRecord(sign * magnitude, scale, divisor, space);
      if (record === undefined) return;
      covered++;
      const exact = divideNumeric(
        { unscaled: BigInt(sign * magnitude), scale },
        wholeNumeric(divisor),
      );
      expect(unpackNumeric((BigInt(record) << 32n) | BigInt(INDIRECT_TAG))).toEqual(exact);
      expect(heapView.getFloat64(record, true)).toBe(nearestFloat(exact));
    },
  );
  fc.assert(property, { seed: 1, numRuns: runs });
  expect(covered).toBeGreaterThan(0.99 * runs);
});
