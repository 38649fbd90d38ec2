import { float8Type } from '../../types/floats.ts';
import { int8Type } from '../../types/integers.ts';
import { type AggregateFunction, defineAggregate, type FunctionFamily } from '../declaration.ts';
import { addPair, mergeMoments, type Moments, noMoments } from './moments.ts';

/** The dependent variable comes first. A row in which either is NULL doesn't count. */
const PAIR = [float8Type, float8Type] as const;

function statistic(name: string, finish: (moments: Moments) => number | null): AggregateFunction {
  return defineAggregate({
    name,
    parameters: PAIR,
    result: float8Type,
    keepsMoments: true,
    start: noMoments,
    update: (moments, [y, x]) => (x === null || y === null ? moments : addPair(moments, x, y)),
    merge: mergeMoments,
    finish: (moments) => (moments.count === 0 ? null : finish(moments)),
  });
}

/** There is no line to describe when all x are equal. */
function lineStatistic(
  name: string,
  finish: (moments: Moments) => number | null,
): AggregateFunction {
  return statistic(name, (moments) => (moments.productsXX === 0 ? null : finish(moments)));
}

export const regressionFamily: FunctionFamily = {
  functions: [
    defineAggregate({
      name: 'regr_count',
      parameters: PAIR,
      result: int8Type,
      start: () => 0,
      update: (rows, [y, x]) => (x === null || y === null ? rows : rows + 1),
      merge: (rows, other) => rows + other,
      finish: (rows) => BigInt(rows),
    }),
    statistic('regr_avgx', ({ sumX, count }) => sumX / count),
    statistic('regr_avgy', ({ sumY, count }) => sumY / count),
    statistic('regr_sxx', ({ productsXX }) => productsXX),
    statistic('regr_syy', ({ productsYY }) => productsYY),
    statistic('regr_sxy', ({ productsXY }) => productsXY),
    statistic('covar_pop', ({ productsXY, count }) => productsXY / count),
    statistic('covar_samp', ({ productsXY, count }) =>
      count < 2 ? null : productsXY / (count - 1),
    ),
    lineStatistic('regr_slope', ({ productsXX, productsXY }) => productsXY / productsXX),
    lineStatistic(
      'regr_intercept',
      ({ count, sumX, sumY, productsXX, productsXY }) =>
        (sumY - (sumX * productsXY) / productsXX) / count,
    ),
    lineStatistic('regr_r2', ({ productsXX, productsYY, productsXY }) =>
      productsYY === 0 ? 1 : (productsXY * productsXY) / (productsXX * productsYY),
    ),
    lineStatistic('corr', ({ productsXX, productsYY, productsXY }) =>
      productsYY === 0 ? null : productsXY / Math.sqrt(productsXX * productsYY),
    ),
  ],
};
