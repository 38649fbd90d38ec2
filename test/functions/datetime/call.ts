import { scalarFunction } from '../../../src/functions/registry.ts';
import { DEFAULT_FORMAT } from '../../../src/types/definition.ts';
import { outcome } from '../../types/datetime/outcome.ts';

export const CONTEXT = { ...DEFAULT_FORMAT, timeZone: 'America/Chicago' };

/** Calls a function with the text of its arguments, and gives the text of its result. */
export function call(id, texts, context = CONTEXT) {
  const declared = scalarFunction(id);
  const { parameters, result } = declared;
  const values = texts.map((text, index) =>
    text === null ? null : parameters[index].parse(text, context),
  );
  return outcome(() => {
    const value = declared.call(values, context, parameters);
    return value === null ? null : result.format(value, context);
  });
}
