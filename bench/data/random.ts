import { createHash } from 'node:crypto';
import { required } from '../../src/errors/invariant.ts';

/**
 * A seeded stream of random numbers, by Doty-Humphrey's sfc32. It is written out because a seed
 * must name the same data for good, whatever a library's next version does.
 */
export class Random {
  private a: number;
  private b: number;
  private c: number;
  private counter = 0;

  /** Streams of different names are independent, so drawing more from one shifts no other. */
  constructor(seed: number, stream: string) {
    const digest = createHash('sha256').update(`${seed} ${stream}`).digest();
    this.a = digest.readInt32LE(0);
    this.b = digest.readInt32LE(4);
    this.c = digest.readInt32LE(8);
  }

  /** A uniform integer from `low` to `high`, both included. */
  between(low: number, high: number): number {
    return low + Math.floor(this.fraction() * (high - low + 1));
  }

  chance(probability: number): boolean {
    return this.fraction() < probability;
  }

  pick<T>(choices: readonly T[]): T {
    return required(choices[this.between(0, choices.length - 1)], 'choice');
  }

  /** `count` different results of `draw`, which must have at least that many. */
  distinct<T>(count: number, draw: () => T): T[] {
    const drawn = new Set<T>();
    while (drawn.size < count) drawn.add(draw());
    return [...drawn];
  }

  private fraction(): number {
    const result = (this.a + this.b + this.counter) | 0;
    this.counter = (this.counter + 1) | 0;
    this.a = this.b ^ (this.b >>> 9);
    this.b = (this.c + (this.c << 3)) | 0;
    this.c = (((this.c << 21) | (this.c >>> 11)) + result) | 0;
    return (result >>> 0) / 2 ** 32;
  }
}
