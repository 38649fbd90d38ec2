import {
  floatOverflow,
  floatUnderflow,
  isInfinite,
  roundToEven,
} from '../../types/float-arithmetic.ts';
import { float8Type } from '../../types/floats.ts';
import { checkLogarithm, checkPower, checkRoot } from '../../types/numeric/powers.ts';
import { type FunctionFamily, scalar, type ScalarFunction } from '../declaration.ts';
import { exponential, logarithm, power } from './double-double.ts';

export function floatFunction(
  name: string,
  apply: (value: number) => number,
  operator?: string,
): ScalarFunction {
  return scalar(name, [float8Type], float8Type, ([value]) => apply(value), { operator });
}

function inRange(result: number): number {
  if (isInfinite(result)) throw floatOverflow();
  if (result === 0) throw floatUnderflow();
  return result;
}

function squareRoot(value: number): number {
  checkRoot(value);
  return Math.sqrt(value);
}

function checkedPower(base: number, exponent: number): number {
  if (base === 1 || exponent === 0) return 1;
  if (Number.isNaN(base) || Number.isNaN(exponent)) return NaN;
  checkPower(base, exponent, Math.floor(exponent) === exponent);
  if (base === -1 && isInfinite(exponent)) return 1;
  if (base === 0 || isInfinite(base) || isInfinite(exponent)) return base ** exponent;
  return inRange(power(base, exponent));
}

function logarithmFunction(name: string, apply: (value: number) => number): ScalarFunction {
  return floatFunction(name, (value) => {
    checkLogarithm(value);
    return apply(value);
  });
}

function powerFunction(name: string, operator?: string): ScalarFunction {
  return scalar(
    name,
    [float8Type, float8Type],
    float8Type,
    ([base, exponent]) => checkedPower(base, exponent),
    { operator },
  );
}

export const floatMathematicsFamily: FunctionFamily = {
  functions: [
    floatFunction('round', roundToEven),
    floatFunction('trunc', Math.trunc),
    floatFunction('ceil', Math.ceil),
    floatFunction('ceiling', Math.ceil),
    floatFunction('floor', Math.floor),
    floatFunction('sign', (value) => Math.sign(value) || 0),
    floatFunction('sqrt', squareRoot),
    floatFunction('dsqrt', squareRoot, '|/'),
    floatFunction('cbrt', Math.cbrt),
    floatFunction('dcbrt', Math.cbrt, '||/'),
    floatFunction('exp', (value) =>
      Number.isFinite(value) ? inRange(exponential(value)) : Math.exp(value),
    ),
    logarithmFunction('ln', logarithm),
    logarithmFunction('log', Math.log10),
    logarithmFunction('log10', Math.log10),
    powerFunction('power'),
    powerFunction('pow'),
    powerFunction('dpow', '^'),
    scalar('random', [], float8Type, () => Math.random(), { volatility: 'volatile' }),
  ],
};
