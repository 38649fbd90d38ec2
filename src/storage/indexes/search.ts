/** Searches of positions, of which those before some point pass a test and the rest don't. */

/** The first position from `low` on that doesn't pass, or else `high`. */
export function partitionPoint(low: number, high: number, passes: (at: number) => boolean): number {
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (passes(middle)) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The same, in time that grows with the point's distance from `low`. */
export function pointNearLow(low: number, high: number, passes: (at: number) => boolean): number {
  for (let step = 1; low + step <= high; step *= 2) {
    const probe = low + step - 1;
    if (!passes(probe)) return partitionPoint(low, probe, passes);
    low = probe + 1;
  }
  return partitionPoint(low, high, passes);
}

/** The same, in time that grows with the point's distance from `high`. */
export function pointNearHigh(low: number, high: number, passes: (at: number) => boolean): number {
  return high - pointNearLow(0, high - low, (distance) => !passes(high - 1 - distance));
}
