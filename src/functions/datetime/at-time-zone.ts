/** The function `timezone`, which AT TIME ZONE calls. */
import { SqlError } from '../../errors/sql-error.ts';
import {
  intervalType,
  timestampType,
  timestamptzType,
  timetzType,
} from '../../types/datetime/index.ts';
import { zoneNamed } from '../../types/datetime/time-zone.ts';
import { BIG_SECOND, timeOf } from '../../types/datetime/timeline.ts';
import { fixedZone, offsetAtInstant, shift, type Zone } from '../../types/datetime/zone.ts';
import { packZonedTime, unpackZonedTime } from '../../types/datetime/zoned-time.ts';
import type { TypeDefinition } from '../../types/definition.ts';
import { textType } from '../../types/text.ts';
import type { Datum, Interval } from '../../types/value.ts';
import {
  type CallContext,
  type FunctionFamily,
  scalar,
  type ScalarFunction,
} from '../declaration.ts';
import { instantIn, localIn } from './conversions.ts';
import { STABLE } from './properties.ts';

function zoneOfInterval(interval: Interval, context: CallContext): Zone {
  if (interval.months !== 0 || interval.days !== 0) {
    const text = intervalType.format(interval, context);
    const message = `interval time zone "${text}" must not include months or days`;
    throw new SqlError('invalidParameterValue', message);
  }
  return fixedZone(Number(interval.microseconds / BIG_SECOND));
}

/** A time has no date, so it takes the offset that the zone has now. */
function zonedTimeIn(zone: Zone, zoned: bigint, now: bigint): bigint {
  const given = unpackZonedTime(zoned);
  const offset = offsetAtInstant(zone, now);
  return packZonedTime({ time: timeOf(shift(BigInt(given.time), offset - given.offset)), offset });
}

function conversionsBy<T extends Datum>(
  type: TypeDefinition<T>,
  zoneOf: (value: NoInfer<T>, context: CallContext) => Zone,
): ScalarFunction[] {
  return [
    scalar('timezone', [type, timestamptzType], timestampType, ([zone, instant], context) =>
      localIn(zoneOf(zone, context), instant),
    ),
    scalar('timezone', [type, timestampType], timestamptzType, ([zone, local], context) =>
      instantIn(zoneOf(zone, context), local),
    ),
    scalar(
      'timezone',
      [type, timetzType],
      timetzType,
      ([zone, time], context) => zonedTimeIn(zoneOf(zone, context), time, context.transactionStart),
      STABLE,
    ),
  ];
}

export const atTimeZoneFamily: FunctionFamily = {
  functions: [
    ...conversionsBy(textType, zoneNamed),
    ...conversionsBy(intervalType, zoneOfInterval),
  ],
};
