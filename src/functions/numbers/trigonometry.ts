import { SqlError } from '../../errors/sql-error.ts';
import { float8Type } from '../../types/floats.ts';
import { type FunctionFamily, scalar, type ScalarFunction } from '../declaration.ts';
import { floatFunction } from './float-mathematics.ts';
import { float8Operations } from './operations.ts';

const DEGREE = Math.PI / 180;

// The functions in degrees divide by their own value at a landmark angle, so that they are exact
// there: sind(30) is 0.5 and atand(1) is 45.

function sineTo30(angle: number): number {
  return Math.sin(angle * DEGREE) / Math.sin(30 * DEGREE) / 2;
}

function cosineTo60(angle: number): number {
  return 1 - (1 - Math.cos(angle * DEGREE)) / (1 - Math.cos(60 * DEGREE)) / 2;
}

/** The angle's mirror image from 0 to 90 degrees, and the signs that its sine and cosine lose. */
function firstQuadrant(angle: number): { acute: number; sineSign: number; cosineSign: number } {
  const turn = Math.abs(angle % 360);
  const half = turn > 180 ? 360 - turn : turn;
  return {
    acute: half > 90 ? 180 - half : half,
    sineSign: angle % 360 < 0 === turn > 180 ? 1 : -1,
    cosineSign: half > 90 ? -1 : 1,
  };
}

function sineOfDegrees(angle: number): number {
  if (angle % 360 === 0) return angle % 360;
  const { acute, sineSign } = firstQuadrant(angle);
  return sineSign * (acute <= 30 ? sineTo30(acute) : cosineTo60(90 - acute));
}

function cosineOfDegrees(angle: number): number {
  const { acute, cosineSign } = firstQuadrant(angle);
  return cosineSign * (acute <= 60 ? cosineTo60(acute) : sineTo30(90 - acute));
}

function ratioOfDegrees(
  over: (angle: number) => number,
  under: (angle: number) => number,
): (angle: number) => number {
  // Adding zero turns -0 into 0.
  return (angle) => over(angle + 0) / under(angle + 0) / (over(45) / under(45)) + 0;
}

function arcsineInDegrees(value: number): number {
  if (value < 0) return -arcsineInDegrees(-value);
  return value <= 0.5 ? (Math.asin(value) / Math.asin(0.5)) * 30 : 90 - arccosineInDegrees(value);
}

function arccosineInDegrees(value: number): number {
  return value > 0.5 ? (Math.acos(value) / Math.acos(0.5)) * 60 : 90 - arcsineInDegrees(value);
}

function arctangentToDegrees(radians: number): number {
  return (radians / Math.atan(1)) * 45;
}

/** A function that has no value for some numbers. */
function partial(name: string, apply: (value: number) => number): ScalarFunction {
  return floatFunction(name, (value) => {
    const result = apply(value);
    if (Number.isNaN(result) && !Number.isNaN(value)) {
      throw new SqlError('numericValueOutOfRange', 'input is out of range');
    }
    return result;
  });
}

const IN_MATH = (['sin', 'cos', 'tan'] as const).flatMap(
  (name) => [name, `a${name}`, `${name}h`, `a${name}h`] as const,
);
const POINT = [float8Type, float8Type] as const;

export const trigonometryFamily: FunctionFamily = {
  functions: [
    scalar('pi', [], float8Type, () => Math.PI),
    floatFunction('degrees', (radians) => float8Operations.divide(radians, DEGREE)),
    floatFunction('radians', (degrees) => float8Operations.multiply(degrees, DEGREE)),
    ...IN_MATH.map((name) => partial(name, (value) => Math[name](value))),
    partial('cot', (angle) => 1 / Math.tan(angle)),
    partial('sind', sineOfDegrees),
    partial('cosd', cosineOfDegrees),
    partial('tand', ratioOfDegrees(sineOfDegrees, cosineOfDegrees)),
    partial('cotd', ratioOfDegrees(cosineOfDegrees, sineOfDegrees)),
    partial('asind', arcsineInDegrees),
    partial('acosd', arccosineInDegrees),
    partial('atand', (value) => arctangentToDegrees(Math.atan(value))),
    scalar('atan2', POINT, float8Type, ([y, x]) => Math.atan2(y, x)),
    scalar('atan2d', POINT, float8Type, ([y, x]) => arctangentToDegrees(Math.atan2(y, x))),
  ],
};
