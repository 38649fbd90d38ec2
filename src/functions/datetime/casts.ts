import { boolType } from '../../types/boolean.ts';
import {
  dateType,
  intervalType,
  timestampType,
  timestamptzType,
  timeType,
  timetzType,
} from '../../types/datetime/index.ts';
import { sessionZone } from '../../types/datetime/time-zone.ts';
import { dayOf, isFiniteTimestamp, timeOf, timestampAt } from '../../types/datetime/timeline.ts';
import {
  offsetAtInstant,
  offsetAtLocal,
  shift,
  toLocal,
  type Zone,
} from '../../types/datetime/zone.ts';
import { packZonedTime, unpackZonedTime } from '../../types/datetime/zoned-time.ts';
import type { TypeDefinition } from '../../types/definition.ts';
import { compareBigInts } from '../../types/integers.ts';
import type { Datum } from '../../types/value.ts';
import { defineCast } from '../cast.ts';
import { COMPARISON_RULES, COMPARISONS } from '../comparisons.ts';
import {
  type CallContext,
  type CastDeclaration,
  type FunctionFamily,
  scalar,
  type ScalarFunction,
} from '../declaration.ts';
import { dateOfTimestamp, instantIn, localIn, timestampOfDate } from './conversions.ts';
import { STABLE } from './properties.ts';

function zonedCast<Source extends Datum, Target extends Datum>(
  source: TypeDefinition<Source>,
  target: TypeDefinition<Target>,
  context: CastDeclaration['context'],
  convert: (value: NoInfer<Source>, zone: Zone, now: bigint) => NoInfer<Target> | null,
): CastDeclaration {
  const declared = scalar(
    target.name,
    [source],
    target,
    ([value], call) => convert(value, sessionZone(call), call.transactionStart),
    STABLE,
  );
  return { source, target, context, function: declared };
}

function timeOfTimestamp(timestamp: bigint, zone?: Zone): bigint | null {
  if (!isFiniteTimestamp(timestamp)) return null;
  return BigInt(timeOf(zone ? toLocal(timestamp, zone) : timestamp));
}

function zonedTimeOfInstant(instant: bigint, zone: Zone): bigint | null {
  if (!isFiniteTimestamp(instant)) return null;
  const offset = offsetAtInstant(zone, instant);
  return packZonedTime({ time: timeOf(shift(instant, offset)), offset });
}

/** A bare time takes the offset that it has today. */
function zonedTimeToday(microseconds: bigint, zone: Zone, now: bigint): bigint {
  const time = Number(microseconds);
  const offset = offsetAtLocal(zone, timestampAt(dayOf(toLocal(now, zone)), time));
  return packZonedTime({ time, offset });
}

const casts: readonly CastDeclaration[] = [
  defineCast(dateType, timestampType, 'implicit', timestampOfDate, 'convert'),
  defineCast(timestampType, dateType, 'assignment', dateOfTimestamp, 'convert'),
  defineCast(timeType, intervalType, 'implicit', (microseconds) => ({
    months: 0,
    days: 0,
    microseconds,
  })),
  defineCast(intervalType, timeType, 'assignment', (span) => BigInt(timeOf(span.microseconds))),
  defineCast(timetzType, timeType, 'assignment', (zoned) => BigInt(unpackZonedTime(zoned).time)),
  {
    source: timestampType,
    target: timeType,
    context: 'assignment',
    function: scalar('time', [timestampType], timeType, ([value]) => timeOfTimestamp(value)),
  },
  zonedCast(dateType, timestamptzType, 'implicit', (days, zone) => timestampOfDate(days, zone)),
  zonedCast(timestampType, timestamptzType, 'implicit', (local, zone) => instantIn(zone, local)),
  zonedCast(timeType, timetzType, 'implicit', zonedTimeToday),
  zonedCast(timestamptzType, dateType, 'assignment', dateOfTimestamp),
  zonedCast(timestamptzType, timestampType, 'assignment', (value, zone) => localIn(zone, value)),
  zonedCast(timestamptzType, timeType, 'assignment', timeOfTimestamp),
  zonedCast(timestamptzType, timetzType, 'assignment', zonedTimeOfInstant),
];

function mixedComparisons<Narrow extends Datum>(
  narrow: TypeDefinition<Narrow>,
  wide: TypeDefinition<bigint>,
  widen: (value: NoInfer<Narrow>, context: CallContext) => bigint,
): ScalarFunction[] {
  return COMPARISONS.flatMap((operator) => {
    const { suffix, holds } = COMPARISON_RULES[operator];
    const properties = { operator, promotesTo: wide, ...(wide === timestamptzType && STABLE) };
    return [
      scalar(
        `${narrow.name}_${suffix}_${wide.name}`,
        [narrow, wide],
        boolType,
        ([left, right], context) => holds(compareBigInts(widen(left, context), right)),
        properties,
      ),
      scalar(
        `${wide.name}_${suffix}_${narrow.name}`,
        [wide, narrow],
        boolType,
        ([left, right], context) => holds(compareBigInts(left, widen(right, context))),
        properties,
      ),
    ];
  });
}

export const castFamily: FunctionFamily = {
  casts,
  functions: [
    ...mixedComparisons(dateType, timestampType, (days) => timestampOfDate(days)),
    ...mixedComparisons(dateType, timestamptzType, (days, context) =>
      timestampOfDate(days, sessionZone(context)),
    ),
    ...mixedComparisons(timestampType, timestamptzType, (local, context) =>
      instantIn(sessionZone(context), local),
    ),
  ],
};
