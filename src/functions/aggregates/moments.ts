import { floatOverflow, isInfinite } from '../../types/float-arithmetic.ts';
import { float8Operations } from '../numbers/operations.ts';

/**
 * Sums over pairs, kept by the method of Youngs and Cramer. The products are of distances from the
 * mean, which avoids the cancellation in a plain sum of squares.
 */
export interface Moments {
  count: number;
  sumX: number;
  sumY: number;
  productsXX: number;
  productsYY: number;
  productsXY: number;
}

export function noMoments(): Moments {
  return { count: 0, sumX: 0, sumY: 0, productsXX: 0, productsYY: 0, productsXY: 0 };
}

/** A value that is not finite has made the products NaN, so infinity can only be an overflow. */
function checked(moments: Moments): Moments {
  const { productsXX, productsYY, productsXY } = moments;
  if (isInfinite(productsXX) || isInfinite(productsYY) || isInfinite(productsXY))
    throw floatOverflow();
  return moments;
}

/** The value's distance from the mean, times the count. NaN once any value was not finite. */
function distanceOf(value: number, count: number, sum: number): number {
  return Number.isFinite(sum) ? value * count - sum : NaN;
}

export function addPair(moments: Moments, x: number, y: number): Moments {
  const count = ++moments.count;
  moments.sumX = float8Operations.add(moments.sumX, x);
  moments.sumY = float8Operations.add(moments.sumY, y);
  const distanceX = distanceOf(x, count, moments.sumX);
  const distanceY = distanceOf(y, count, moments.sumY);
  const weight = 1 / Math.max(count * (count - 1), 1);
  moments.productsXX += distanceX * distanceX * weight;
  moments.productsYY += distanceY * distanceY * weight;
  moments.productsXY += distanceX * distanceY * weight;
  return checked(moments);
}

/** `addPair` for one variable. It rounds as PostgreSQL's aggregates of one argument do. */
export function addValue(moments: Moments, x: number): Moments {
  const count = ++moments.count;
  moments.sumX = float8Operations.add(moments.sumX, x);
  const distance = distanceOf(x, count, moments.sumX);
  moments.productsXX += (distance * distance) / Math.max(count * (count - 1), 1);
  return checked(moments);
}

export function mergeMoments(left: Moments, right: Moments): Moments {
  if (left.count === 0 || right.count === 0) return left.count === 0 ? right : left;
  const count = left.count + right.count;
  const gapX = left.sumX / left.count - right.sumX / right.count;
  const gapY = left.sumY / left.count - right.sumY / right.count;
  const between = (first: number, second: number) =>
    Number.isFinite(first + second) ? (left.count * right.count * first * second) / count : NaN;
  return checked({
    count,
    sumX: float8Operations.add(left.sumX, right.sumX),
    sumY: float8Operations.add(left.sumY, right.sumY),
    productsXX: left.productsXX + right.productsXX + between(gapX, gapX),
    productsYY: left.productsYY + right.productsYY + between(gapY, gapY),
    productsXY: left.productsXY + right.productsXY + between(gapX, gapY),
  });
}
