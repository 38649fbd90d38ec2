/** What planning knows of a group's column without reading it, and its form in JSON. */
import { isInterval, isNumeric, type Value } from '../../types/value.ts';
import type { ColumnSummary } from '../encoding/summary.ts';

export interface GroupSummary {
  readonly nullCount: number;
  readonly payloadBytes: number;
  /** NULL when every row is, or the type has no order. Undefined when too long to keep: no bound. */
  readonly minimum: Value | undefined;
  readonly maximum: Value | undefined;
}

/** A bound is its kind's letter and its text; `null` for NULL, and `?` when it isn't kept. */
export type StoredSummary = readonly [
  nullCount: number,
  payloadBytes: number,
  minimum: string | null,
  maximum: string | null,
];

/** In characters, bytes or digits. */
const LONGEST_BOUND = 64;
const LARGEST_UNSCALED = 10n ** BigInt(LONGEST_BOUND);
const SPECIAL_NUMERICS = ['NaN', 'Infinity', '-Infinity'] as const;

function unlessLong(value: Value): Value | undefined {
  if (typeof value === 'string' || value instanceof Uint8Array) {
    return value.length <= LONGEST_BOUND ? value : undefined;
  }
  if (typeof value !== 'object' || value === null || isInterval(value)) return value;
  // Arrays, records and the like can be of any size, and are seldom searched by range.
  if (!isNumeric(value)) return undefined;
  const isShort = -LARGEST_UNSCALED < value.unscaled && value.unscaled < LARGEST_UNSCALED;
  return isShort ? value : undefined;
}

export function shortenSummary(summary: ColumnSummary): GroupSummary {
  const { nullCount, payloadBytes, minimum, maximum } = summary;
  return { nullCount, payloadBytes, minimum: unlessLong(minimum), maximum: unlessLong(maximum) };
}

function formatBound(value: Value | undefined): string | null {
  if (value === null) return null;
  if (value === undefined) return '?';
  if (typeof value === 'boolean') return value ? 't' : 'f';
  if (typeof value === 'number') return Object.is(value, -0) ? 'n-0' : `n${value}`;
  if (typeof value === 'bigint') return `i${value}`;
  if (typeof value === 'string') return `s${value}`;
  if (value instanceof Uint8Array) return `b${Buffer.from(value).toString('base64')}`;
  if (isNumeric(value)) return `d${value.special ?? `${value.unscaled} ${value.scale}`}`;
  return isInterval(value) ? `v${value.months} ${value.days} ${value.microseconds}` : '?';
}

function parseNumericBound(text: string): Value {
  const special = SPECIAL_NUMERICS.find((name) => name === text);
  if (special) return { unscaled: 0n, scale: 0, special };
  const [unscaled, scale] = text.split(' ');
  return { unscaled: BigInt(unscaled), scale: Number(scale) };
}

function parseIntervalBound(text: string): Value {
  const [months, days, microseconds] = text.split(' ');
  return { months: Number(months), days: Number(days), microseconds: BigInt(microseconds) };
}

const BOUND_PARSERS: Readonly<Record<string, ((text: string) => Value) | undefined>> = {
  t: () => true,
  f: () => false,
  n: Number,
  i: BigInt,
  s: (text) => text,
  b: (text) => Uint8Array.from(Buffer.from(text, 'base64')),
  d: parseNumericBound,
  v: parseIntervalBound,
};

function parseBound(bound: string | null): Value | undefined {
  return bound === null ? null : BOUND_PARSERS[bound[0]]?.(bound.slice(1));
}

export function storeSummary(summary: GroupSummary): StoredSummary {
  const { nullCount, payloadBytes, minimum, maximum } = summary;
  return [nullCount, payloadBytes, formatBound(minimum), formatBound(maximum)];
}

export function restoreSummary(stored: StoredSummary): GroupSummary {
  const [nullCount, payloadBytes, minimum, maximum] = stored;
  return { nullCount, payloadBytes, minimum: parseBound(minimum), maximum: parseBound(maximum) };
}
