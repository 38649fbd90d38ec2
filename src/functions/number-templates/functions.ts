import { DOUBLE, type FloatFormat, SINGLE } from '../../types/float-text.ts';
import { float4Type, float8Type } from '../../types/floats.ts';
import type { TypeDefinition } from '../../types/definition.ts';
import { int4Type, int8Type } from '../../types/integers.ts';
import { numericType } from '../../types/numeric/definition.ts';
import { wholeNumeric } from '../../types/numeric/digits.ts';
import { textType } from '../../types/text.ts';
import type { Datum, Numeric } from '../../types/value.ts';
import { type FunctionFamily, scalar, type ScalarFunction } from '../declaration.ts';
import { readNumber } from './reading.ts';
import { parseTemplate } from './template.ts';
import { writeFloat, writeNumber } from './writing.ts';

const STABLE = { volatility: 'stable' } as const;

function exactToChar<T extends Datum>(
  type: TypeDefinition<T>,
  toNumeric: (value: NoInfer<T>) => Numeric,
): ScalarFunction {
  return scalar(
    'to_char',
    [type, textType],
    textType,
    ([value, text]) => writeNumber(toNumeric(value), parseTemplate(text)),
    STABLE,
  );
}

function floatToChar(type: TypeDefinition<number>, { digits }: FloatFormat): ScalarFunction {
  return scalar(
    'to_char',
    [type, textType],
    textType,
    ([value, text]) => writeFloat(value, parseTemplate(text), digits),
    STABLE,
  );
}

export const numberTemplateFamily: FunctionFamily = {
  functions: [
    exactToChar(int4Type, wholeNumeric),
    exactToChar(int8Type, wholeNumeric),
    exactToChar(numericType, (value) => value),
    floatToChar(float4Type, SINGLE),
    floatToChar(float8Type, DOUBLE),
    scalar(
      'to_number',
      [textType, textType],
      numericType,
      ([text, template]) => (template === '' ? null : readNumber(text, parseTemplate(template))),
      STABLE,
    ),
  ],
};
