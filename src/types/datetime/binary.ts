/** The binary forms of the protocol and of COPY. All are big-endian. */
import { SqlError } from '../../errors/sql-error.ts';
import type { Interval } from '../value.ts';
import {
  BIG_DAY,
  checkedDate,
  checkedTimestamp,
  isFiniteDate,
  isFiniteTimestamp,
  overflow,
} from './timeline.ts';
import { OFFSET_LIMIT } from './zone.ts';
import { packZonedTime, unpackZonedTime } from './zoned-time.ts';

function viewOf(bytes: Uint8Array, length: number): DataView {
  if (bytes.length < length) {
    throw new SqlError('protocolViolation', 'insufficient data left in message');
  }
  if (bytes.length > length) {
    throw new SqlError('invalidBinaryRepresentation', 'incorrect binary data format');
  }
  return new DataView(bytes.buffer, bytes.byteOffset, length);
}

function checkedTime(time: bigint): bigint {
  if (time < 0n || time > BIG_DAY) throw overflow('time out of range');
  return time;
}

export function decodeDate(bytes: Uint8Array): number {
  const days = viewOf(bytes, 4).getInt32(0);
  return isFiniteDate(days) ? checkedDate(days) : days;
}

export function encodeDate(days: number): Uint8Array {
  const bytes = Buffer.allocUnsafe(4);
  bytes.writeInt32BE(days);
  return bytes;
}

export function decodeTime(bytes: Uint8Array): bigint {
  return checkedTime(viewOf(bytes, 8).getBigInt64(0));
}

export function decodeTimestamp(bytes: Uint8Array): bigint {
  const timestamp = viewOf(bytes, 8).getBigInt64(0);
  return isFiniteTimestamp(timestamp) ? checkedTimestamp(timestamp) : timestamp;
}

export function encodeMicroseconds(microseconds: bigint): Uint8Array {
  const bytes = Buffer.allocUnsafe(8);
  bytes.writeBigInt64BE(microseconds);
  return bytes;
}

/** Microseconds, then the offset in seconds west of UTC. */
export function decodeZonedTime(bytes: Uint8Array): bigint {
  const view = viewOf(bytes, 12);
  const [time, offset] = [Number(checkedTime(view.getBigInt64(0))), -view.getInt32(8)];
  if (Math.abs(offset) >= OFFSET_LIMIT) {
    throw new SqlError('invalidTimeZoneDisplacementValue', 'time zone displacement out of range');
  }
  return packZonedTime({ time, offset });
}

export function encodeZonedTime(packed: bigint): Uint8Array {
  const { time, offset } = unpackZonedTime(packed);
  const bytes = Buffer.allocUnsafe(12);
  bytes.writeBigInt64BE(BigInt(time));
  bytes.writeInt32BE(-offset, 8);
  return bytes;
}

/** Microseconds, days, months. */
export function decodeInterval(bytes: Uint8Array): Interval {
  const view = viewOf(bytes, 16);
  return { months: view.getInt32(12), days: view.getInt32(8), microseconds: view.getBigInt64(0) };
}

export function encodeInterval({ months, days, microseconds }: Interval): Uint8Array {
  const bytes = Buffer.allocUnsafe(16);
  bytes.writeBigInt64BE(microseconds);
  bytes.writeInt32BE(days, 8);
  bytes.writeInt32BE(months, 12);
  return bytes;
}
