import { DAYS_FROM_1970_TO_EPOCH } from './calendar.ts';
import { DAY } from './timeline.ts';

const EPOCH_IN_MILLISECONDS = (DAYS_FROM_1970_TO_EPOCH * DAY) / 1000;
const TOLERATED_DRIFT_IN_MILLISECONDS = 5;

let origin = performance.timeOrigin - EPOCH_IN_MILLISECONDS;

/**
 * The present, as a timestamptz. Only the monotonic clock has microseconds, and only the system's
 * follows corrections and sleep, so the first is read and set by the second when they part.
 */
export function currentTimestamp(): bigint {
  const elapsed = performance.now();
  const drift = Date.now() - EPOCH_IN_MILLISECONDS - (origin + elapsed);
  if (Math.abs(drift) > TOLERATED_DRIFT_IN_MILLISECONDS) origin += drift;
  return BigInt(Math.floor((origin + elapsed) * 1000));
}
