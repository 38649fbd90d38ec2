/** Functions that tell the time. */
import { currentTimestamp } from '../../types/datetime/clock.ts';
import { timestamptzType } from '../../types/datetime/index.ts';
import { sessionZone } from '../../types/datetime/time-zone.ts';
import { textType } from '../../types/text.ts';
import { type CallContext, type FunctionFamily, scalar } from '../declaration.ts';
import { STABLE } from './properties.ts';
import { fillTimestamp } from './templates/output.ts';

const VOLATILE = { volatility: 'volatile' } as const;

function timeOfDay(context: CallContext): string | null {
  return fillTimestamp('Dy Mon DD HH24:MI:SS.US YYYY TZ', currentTimestamp(), sessionZone(context));
}

export const presentFamily: FunctionFamily = {
  functions: [
    ...['now', 'transaction_timestamp'].map((name) =>
      scalar(name, [], timestamptzType, (_, context) => context.transactionStart, STABLE),
    ),
    scalar(
      'statement_timestamp',
      [],
      timestamptzType,
      (_, context) => context.statementStart,
      STABLE,
    ),
    scalar('clock_timestamp', [], timestamptzType, currentTimestamp, VOLATILE),
    scalar('timeofday', [], textType, (_, context) => timeOfDay(context), VOLATILE),
  ],
};
