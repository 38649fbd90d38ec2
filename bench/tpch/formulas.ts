// The columns that TPC-H computes from keys.
import { SUPPLIERS_PER_PART } from './cardinalities.ts';

/** The key of the order at `position`, from 1. Only the first 8 of every 32 keys are used. */
export function orderKey(position: number): number {
  return Math.floor(position / 8) * 32 + (position % 8);
}

/** In hundredths. */
export function retailPrice(partKey: number): number {
  return 90_000 + (Math.floor(partKey / 10) % 20_001) + 100 * (partKey % 1000);
}

/** The key of a part's supplier number `index`, from 0. */
export function supplierOfPart(partKey: number, index: number, suppliers: number): number {
  let stride = Math.floor(suppliers / SUPPLIERS_PER_PART) + Math.floor((partKey - 1) / suppliers);
  // With a few hundred suppliers or fewer, the defined stride can reach one supplier twice.
  while ((2 * stride) % suppliers === 0 || (3 * stride) % suppliers === 0) stride++;
  return ((partKey + index * stride) % suppliers) + 1;
}
