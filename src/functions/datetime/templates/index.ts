import {
  dateType,
  intervalType,
  timestampType,
  timestamptzType,
} from '../../../types/datetime/index.ts';
import { sessionZone } from '../../../types/datetime/time-zone.ts';
import { textType } from '../../../types/text.ts';
import { type FunctionFamily, scalar } from '../../declaration.ts';
import { STABLE } from '../properties.ts';
import { dateByTemplate, instantByTemplate } from './input.ts';
import { fillInterval, fillTimestamp } from './output.ts';

export const templateFamily: FunctionFamily = {
  functions: [
    scalar(
      'to_char',
      [timestampType, textType],
      textType,
      ([local, template]) => fillTimestamp(template, local),
      STABLE,
    ),
    scalar(
      'to_char',
      [timestamptzType, textType],
      textType,
      ([instant, template], context) => fillTimestamp(template, instant, sessionZone(context)),
      STABLE,
    ),
    scalar(
      'to_char',
      [intervalType, textType],
      textType,
      ([interval, template]) => fillInterval(template, interval),
      STABLE,
    ),
    scalar(
      'to_date',
      [textType, textType],
      dateType,
      ([text, template]) => dateByTemplate(text, template),
      STABLE,
    ),
    scalar(
      'to_timestamp',
      [textType, textType],
      timestamptzType,
      ([text, template], context) => instantByTemplate(text, template, sessionZone(context)),
      STABLE,
    ),
  ],
};
