import { SqlError } from '../../errors/sql-error.ts';
import type { ModifierRules, TypeDefinition } from '../definition.ts';
import { TypeOid } from '../sql-type.ts';
import type { Interval } from '../value.ts';
import * as binary from './binary.ts';
import {
  parseDate,
  parseInstant,
  parseTime,
  parseTimestamp,
  parseZonedTime,
} from './datetime-input.ts';
import {
  formatDate,
  formatInstant,
  formatTime,
  formatTimestamp,
  formatZonedTime,
} from './datetime-output.ts';
import { parseInterval } from './interval-input.ts';
import { intervalModifiers } from './interval-modifier.ts';
import { formatInterval } from './interval-output.ts';
import { spanOf } from './interval.ts';
import { isFiniteTimestamp, roundToPrecision } from './timeline.ts';
import { packZonedTime, unpackZonedTime } from './zoned-time.ts';

function compareMicroseconds(left: bigint, right: bigint): number {
  return left < right ? -1 : Number(left > right);
}

/** The modifier of `timestamp(3)` is the number of digits that the seconds' fraction keeps. */
function precisionRules(
  name: 'time' | 'timestamp',
  zone: 'with' | 'without',
  apply: (value: bigint, digits: number) => bigint,
): ModifierRules<bigint> {
  return {
    encode(numbers) {
      if (numbers.length !== 1)
        throw new SqlError('invalidParameterValue', 'invalid type modifier');
      if (numbers[0] >= 0) return Math.min(numbers[0], 6);
      const type = `${name.toUpperCase()}(${numbers[0]})${zone === 'with' ? ' WITH TIME ZONE' : ''}`;
      throw new SqlError('invalidParameterValue', `${type} precision must not be negative`);
    },
    describe: (digits) => `${name}(${digits}) ${zone} time zone`,
    apply,
  };
}

function roundTimestamp(timestamp: bigint, digits: number): bigint {
  return isFiniteTimestamp(timestamp) ? roundToPrecision(timestamp, digits) : timestamp;
}

function roundZonedTime(packed: bigint, digits: number): bigint {
  const { time, offset } = unpackZonedTime(packed);
  return packZonedTime({ time: Number(roundToPrecision(BigInt(time), digits)), offset });
}

function hashInterval(interval: Interval): number {
  const span = spanOf(interval);
  const [low, high] = [span, span >> 32n].map((word) => Number(BigInt.asIntN(32, word)));
  const mixed = Math.imul(low ^ (low >>> 15) ^ Math.imul(high, 0x9e3779b1), 0x85ebca6b);
  return (mixed ^ (mixed >>> 16)) >>> 0;
}

const IN_MICROSECONDS = {
  category: 'datetime',
  length: 8,
  layout: 'int64',
  contextual: true,
  formatBinary: binary.encodeMicroseconds,
  compare: compareMicroseconds,
} as const;

export const dateType: TypeDefinition<number> = {
  oid: TypeOid.date,
  name: 'date',
  displayName: 'date',
  category: 'datetime',
  length: 4,
  layout: 'int32',
  contextual: true,
  parse: parseDate,
  format: formatDate,
  parseBinary: binary.decodeDate,
  formatBinary: binary.encodeDate,
  compare: (left, right) => left - right,
};

export const timeType: TypeDefinition<bigint> = {
  ...IN_MICROSECONDS,
  oid: TypeOid.time,
  name: 'time',
  displayName: 'time without time zone',
  modifiers: precisionRules('time', 'without', roundToPrecision),
  parse: parseTime,
  format: (time) => formatTime(Number(time)),
  parseBinary: binary.decodeTime,
};

export const timetzType: TypeDefinition<bigint> = {
  ...IN_MICROSECONDS,
  oid: TypeOid.timetz,
  name: 'timetz',
  displayName: 'time with time zone',
  length: 12,
  modifiers: precisionRules('time', 'with', roundZonedTime),
  parse: parseZonedTime,
  format: formatZonedTime,
  parseBinary: binary.decodeZonedTime,
  formatBinary: binary.encodeZonedTime,
};

export const timestampType: TypeDefinition<bigint> = {
  ...IN_MICROSECONDS,
  oid: TypeOid.timestamp,
  name: 'timestamp',
  displayName: 'timestamp without time zone',
  modifiers: precisionRules('timestamp', 'without', roundTimestamp),
  parse: parseTimestamp,
  format: formatTimestamp,
  parseBinary: binary.decodeTimestamp,
};

export const timestamptzType: TypeDefinition<bigint> = {
  ...IN_MICROSECONDS,
  oid: TypeOid.timestamptz,
  name: 'timestamptz',
  displayName: 'timestamp with time zone',
  preferred: true,
  modifiers: precisionRules('timestamp', 'with', roundTimestamp),
  parse: parseInstant,
  format: formatInstant,
  parseBinary: binary.decodeTimestamp,
};

export const intervalType: TypeDefinition<Interval> = {
  oid: TypeOid.interval,
  name: 'interval',
  displayName: 'interval',
  category: 'timespan',
  preferred: true,
  length: 16,
  layout: 'blob',
  blob: { pack: binary.encodeInterval, unpack: binary.decodeInterval, hash: hashInterval },
  modifiers: intervalModifiers,
  contextual: true,
  parse: parseInterval,
  format: formatInterval,
  parseBinary: binary.decodeInterval,
  formatBinary: binary.encodeInterval,
  compare: (left, right) => compareMicroseconds(spanOf(left), spanOf(right)),
};

export const datetimeTypes: readonly TypeDefinition[] = [
  dateType,
  timeType,
  timetzType,
  timestampType,
  timestamptzType,
  intervalType,
];
