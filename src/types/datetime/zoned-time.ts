import { SqlError } from '../../errors/sql-error.ts';
import { BIG_SECOND } from './timeline.ts';

export interface ZonedTime {
  /** Microseconds since the local midnight. */
  readonly time: number;
  /** Seconds east of UTC. */
  readonly offset: number;
}

const OFFSET_BITS = 21n;
const OFFSET_BIAS = 2 ** 20;

/**
 * A timetz is one int64: the time in UTC, above 21 bits for the offset, counted westwards. The
 * integers then sort as the type does, so kernels can order and hash it.
 */
export function packZonedTime({ time, offset }: ZonedTime): bigint {
  if (Math.abs(offset) >= OFFSET_BIAS) {
    throw new SqlError('invalidTimeZoneDisplacementValue', 'time zone displacement out of range');
  }
  const universal = BigInt(time) - BigInt(offset) * BIG_SECOND;
  return (universal << OFFSET_BITS) + BigInt(OFFSET_BIAS - offset);
}

export function unpackZonedTime(packed: bigint): ZonedTime {
  const offset = OFFSET_BIAS - Number(BigInt.asUintN(Number(OFFSET_BITS), packed));
  return { time: Number((packed >> OFFSET_BITS) + BigInt(offset) * BIG_SECOND), offset };
}
