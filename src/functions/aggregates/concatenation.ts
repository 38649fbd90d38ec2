import { byteaType } from '../../types/bytea.ts';
import { textType } from '../../types/text.ts';
import { defineAggregate, type FunctionFamily } from '../declaration.ts';
import { fromByteString, toByteString } from '../strings/byte-strings.ts';
import { concatenate } from '../strings/size-limit.ts';

/** A row's delimiter goes before its value, so the first row's is not used. */
function append(
  state: string | null,
  value: string | null,
  delimiter: string | null,
): string | null {
  if (value === null) return state;
  return state === null ? value : concatenate(state, (delimiter ?? '') + value);
}

export const concatenationFamily: FunctionFamily = {
  functions: [
    defineAggregate({
      name: 'string_agg',
      parameters: [textType, textType],
      result: textType,
      orderSensitive: true,
      concatenates: true,
      start: (): string | null => null,
      update: (state, [value, delimiter]) => append(state, value, delimiter),
      finish: (state) => state,
    }),
    defineAggregate({
      name: 'string_agg',
      parameters: [byteaType, byteaType],
      result: byteaType,
      orderSensitive: true,
      concatenates: true,
      start: (): string | null => null,
      update: (state, [value, delimiter]) =>
        append(state, value && toByteString(value), delimiter && toByteString(delimiter)),
      finish: (state) => (state === null ? null : fromByteString(state)),
    }),
  ],
};
