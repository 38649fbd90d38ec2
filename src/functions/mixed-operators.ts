import type { TypeDefinition } from '../types/definition.ts';
import { float4Type, float8Type } from '../types/floats.ts';
import { int2Type, int4Type, int8Type } from '../types/integers.ts';
import { nameType, textType } from '../types/text.ts';
import type { Value } from '../types/value.ts';
import { comparisonFamily } from './comparisons.ts';
import {
  type CallContext,
  type FunctionFamily,
  scalar,
  type ScalarFunction,
} from './declaration.ts';
import { arithmeticFamily } from './numbers/arithmetic.ts';
import { numberCasts } from './numbers/casts.ts';

interface Promotion {
  readonly narrow: TypeDefinition;
  readonly wide: TypeDefinition;
  /** How the functions' names start, with the narrow type first and with it second. */
  readonly prefixes: readonly [string, string];
}

const PROMOTIONS: readonly Promotion[] = [
  { narrow: int2Type, wide: int4Type, prefixes: ['int24', 'int42'] },
  { narrow: int2Type, wide: int8Type, prefixes: ['int28', 'int82'] },
  { narrow: int4Type, wide: int8Type, prefixes: ['int48', 'int84'] },
  { narrow: float4Type, wide: float8Type, prefixes: ['float48', 'float84'] },
  { narrow: nameType, wide: textType, prefixes: ['nametext', 'textname'] },
];

/** PostgreSQL has no mixed `%`. */
function mixableOperators(type: TypeDefinition): ScalarFunction[] {
  return [...comparisonFamily.functions, ...arithmeticFamily.functions]
    .filter((declared) => declared.kind === 'scalar')
    .filter(({ operator, parameters }) => operator && operator !== '%' && parameters[1] === type);
}

function mixedOperators({ narrow, wide, prefixes }: Promotion): ScalarFunction[] {
  const cast = numberCasts.find(({ source, target }) => source === narrow && target === wide);
  const widen = (value: Value, context: CallContext) =>
    cast?.function?.call([value], context, [narrow]) ?? value;
  return mixableOperators(wide).flatMap((plain) =>
    prefixes.map((prefix, narrowSide) =>
      scalar(
        plain.name.replace(wide.name, prefix),
        narrowSide === 0 ? [narrow, wide] : [wide, narrow],
        plain.result,
        (values, context) =>
          plain.call(
            values.with(narrowSide, widen(values[narrowSide], context)),
            context,
            plain.parameters,
          ),
        { operator: plain.operator, promotesTo: wide },
      ),
    ),
  );
}

/** Operators such as `int4 < int8`. They matter to resolution; plans call those of the wide type. */
export const mixedOperatorFamily: FunctionFamily = {
  functions: PROMOTIONS.flatMap(mixedOperators),
};
