/** Where a frame starts and ends. Each edge moves forwards only, so a pass over the rows is linear. */
import { required } from '../../errors/invariant.ts';
import { SqlError } from '../../errors/sql-error.ts';
import type { WindowPlace } from '../../functions/windows/declaration.ts';
import { plainDistance, rangeTestsFor } from '../../functions/windows/ranges.ts';
import type { Frame, WindowCall } from '../../plan/window.ts';
import { baseTypeOf, TypeOid } from '../../types/sql-type.ts';
import type { Datum, Value } from '../../types/value.ts';
import { evaluateOnce } from '../expressions/scalar.ts';
import type { ExpressionRuntime } from '../runtime.ts';
import type { Resumable } from '../stream.ts';
import { loadNumbers } from './numbers.ts';
import type { WindowInput } from './window-input.ts';

interface Place extends WindowPlace {
  peersEndOf(row: number): number;
}

/** Called for each row in turn. It gives the frame's first row, or the one after its last. */
export type Edge = (place: Place) => number;

type Side = 'start' | 'end';

/** Beyond these a key may lose digits as a float, or be one of its type's infinities. */
const LARGEST_WHOLE_KEY = 2 ** 52;
const LARGEST_DATE = 1e8;

/** A bad offset is an error even when there are no rows. */
export function checkOffsets(frame: Frame, runtime: ExpressionRuntime): void {
  for (const side of ['start', 'end'] as const) {
    const bound = frame[side];
    if ('offset' in bound && bound.offset.kind !== 'column') {
      checkedOffset(evaluateOnce(bound.offset, runtime), frame, side);
    }
  }
}

function checkedOffset(offset: Value, { unit }: Frame, side: Side): Datum {
  const subject = `frame ${side}ing offset`;
  if (offset === null) throw new SqlError('nullValueNotAllowed', `${subject} must not be null`);
  if (unit === 'range' || Number(offset) >= 0) return offset;
  throw new SqlError('invalidPrecedingOrFollowingSize', `${subject} must not be negative`);
}

export function* edgeOf({ frame }: WindowCall, side: Side, input: WindowInput): Resumable<Edge> {
  const bound = frame[side];
  const past = side === 'end' ? 1 : 0;
  if (!('offset' in bound)) {
    if (bound.kind === 'unbounded') {
      return past ? (place) => place.partitionEnd : (place) => place.partitionStart;
    }
    if (frame.unit === 'rows') return (place) => place.row + past;
    return past ? (place) => place.peersEnd : (place) => place.peersStart;
  }
  const given = input.operand(bound.offset).read(input.rows.addresses[0]);
  const offset = checkedOffset(given, frame, side);
  const sign = bound.kind === 'preceding' ? -1 : 1;
  if (frame.unit === 'range') {
    const reach = { offset, offsetOid: baseTypeOf(bound.offset.type).oid, sign, side };
    return rangeEdge(side, yield* keyTestOf(reach, input));
  }
  const shift = sign * Math.min(Number(offset), input.rows.count + 1) + past;
  if (frame.unit === 'groups') return groupsEdge(shift);
  return ({ row, partitionStart, partitionEnd }) =>
    Math.min(partitionEnd, Math.max(partitionStart, row + shift));
}

function groupsEdge(shift: number): Edge {
  let [edge, passed] = [0, 0];
  return (place) => {
    if (place.row === place.partitionStart) [edge, passed] = [place.row, 0];
    for (; passed < place.earlierGroups + shift && edge < place.partitionEnd; passed++) {
      edge = place.peersEndOf(edge);
    }
    return edge;
  };
}

interface Reach {
  readonly offset: Datum;
  readonly offsetOid: number;
  /** Along the order of the rows. */
  readonly sign: number;
  readonly side: Side;
}

interface KeyTest {
  readonly nullsFirst: boolean;
  readonly isNull: (row: number) => boolean;
  /** Whether a row lies before the edge that the current one has. Neither key is NULL. */
  readonly isPassed: (row: number, current: number) => boolean;
}

/** No offset reaches from a NULL to a value, or back. */
function rangeEdge(side: Side, { nullsFirst, isNull, isPassed }: KeyTest): Edge {
  let edge = 0;
  return ({ row, peersStart, peersEnd, partitionStart, partitionEnd }) => {
    if (row !== peersStart) return edge;
    if (isNull(row)) return (edge = side === 'start' ? peersStart : peersEnd);
    edge = Math.max(edge, partitionStart);
    while (edge < partitionEnd && (isNull(edge) ? nullsFirst : isPassed(edge, row))) edge++;
    return edge;
  };
}

function* keyTestOf(reach: Reach, input: WindowInput): Resumable<KeyTest> {
  const [{ column, descending, nullsFirst }] = input.window.order;
  const { context } = input.runtime;
  const key = input.operand(column);
  const { oid } = baseTypeOf(column.type);
  const distance = plainDistance(oid, key.vector.scale, reach.offset, context.timeZone);
  const numbers = distance === undefined ? undefined : yield* loadNumbers(key, undefined, input);
  const largest = oid === TypeOid.date ? LARGEST_DATE : LARGEST_WHOLE_KEY;
  const isStart = reach.side === 'start';
  if (numbers && distance !== undefined && numbers.largest <= largest) {
    const { values, present } = numbers;
    const [direction, shift] = [descending ? -1 : 1, reach.sign * distance];
    return {
      nullsFirst,
      isNull: (row) => present[row] === 0,
      isPassed: isStart
        ? (row, current) => direction * values[row] < direction * values[current] + shift
        : (row, current) => direction * values[row] <= direction * values[current] + shift,
    };
  }
  const found = rangeTestsFor(oid).find(({ parameters }) => parameters[2].oid === reach.offsetOid);
  const test = required(found, 'range test');
  const valueAt = (row: number) => key.read(input.rows.addresses[row]);
  const settings = [reach.offset, reach.sign < 0 !== descending, isStart === descending];
  return {
    nullsFirst,
    isNull: (row) => valueAt(row) === null,
    isPassed: (row, current) =>
      test.call([valueAt(row), valueAt(current), ...settings], context, test.parameters) !==
      isStart,
  };
}
