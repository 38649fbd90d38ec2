/** Whole numbers with a unit, such as `90s` and `512MB`, spelled as in PostgreSQL's settings. */

export interface Units {
  /** The unit of a bare number, and of the result. */
  readonly base: string;
  /** In base units, smallest first. */
  readonly sizes: ReadonlyMap<string, number>;
}

export const MILLISECONDS: Units = {
  base: 'ms',
  sizes: new Map(
    Object.entries({ us: 0.001, ms: 1, s: 1000, min: 60_000, h: 3_600_000, d: 86_400_000 }),
  ),
};

export const BYTES: Units = {
  base: 'B',
  sizes: new Map(Object.entries({ B: 1, kB: 2 ** 10, MB: 2 ** 20, GB: 2 ** 30, TB: 2 ** 40 })),
};

/** Sizes in a larger base unit than the byte. */
function sizesIn(base: string, bytes: number): Units {
  return { base, sizes: new Map([...BYTES.sizes].map(([unit, size]) => [unit, size / bytes])) };
}

export const KILOBYTES = sizesIn('kB', 2 ** 10);
export const BLOCKS = sizesIn('8kB', 2 ** 13);

const QUANTITY = /^([+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?)\s*([a-zA-Z]*)$/;

export function parseQuantity(text: string, units?: Units): number | undefined {
  const match = QUANTITY.exec(text.trim());
  if (!match) return undefined;
  const size = match[2] === '' ? 1 : units?.sizes.get(match[2]);
  return size === undefined ? undefined : Math.round(Number(match[1]) * size);
}

/** In the largest unit that divides the value. */
export function formatQuantity(value: number, units?: Units): string {
  const unit = [...(units?.sizes ?? [])].findLast(([, size]) => value > 0 && value % size === 0);
  return unit ? `${value / unit[1]}${unit[0]}` : String(value);
}
