/** Finds the constants with which predictions come closest to measurements. */

/** One query. Its predicted time is `rest` and the sum of `parts`. */
export interface Observation {
  readonly measured: number;
  /** For each constant, the time that it accounts for at its present value. */
  readonly parts: readonly number[];
  readonly rest: number;
}

/** How firmly a constant holds to its present value, where one query's whole time has weight 1. */
const INERTIA = 0.01;
const ROUNDS = 2000;

export function predicted({ parts, rest }: Observation, factors: readonly number[]): number {
  return parts.reduce((sum, part, index) => sum + part * factors[index], rest);
}

/**
 * Gives the factor by which to multiply each constant. It is least squares over logarithms, by
 * coordinate descent: so a short query counts as much as a long one, and no cost turns negative.
 */
export function fit(observations: readonly Observation[]): number[] {
  const factors = observations[0].parts.map(() => 1);
  for (let round = 0; round < ROUNDS; round++) {
    for (let index = 0; index < factors.length; index++) {
      factors[index] *= Math.exp(stepFor(index, factors, observations));
    }
  }
  return factors;
}

function stepFor(index: number, factors: readonly number[], observations: readonly Observation[]) {
  let slope = INERTIA * Math.log(factors[index]);
  let curvature = INERTIA;
  for (const observation of observations) {
    const time = predicted(observation, factors);
    const weight = (observation.parts[index] * factors[index]) / time;
    slope += weight * Math.log(time / observation.measured);
    curvature += weight ** 2;
  }
  // Far from the optimum the curvature misleads, so steps are kept short.
  return Math.max(-0.5, Math.min(0.5, -slope / curvature));
}
