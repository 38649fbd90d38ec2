/**
 * `exp`, `ln` and powers, rounded correctly in all but the rarest cases, as those of the C library
 * under PostgreSQL are. `Math`'s own are often one off in the last digit, which clients would see.
 */

/** The sum of two doubles, the second below the first's last bit: about 106 bits. */
type Wide = readonly [high: number, low: number];

const LN2: Wide = [Math.LN2, 2.3190468138462996e-17];
/** Within these bounds no part of a wide number overflows or loses bits to underflow. */
const MAX_EXPONENT = 660;
const SPLITTER = 2 ** 27 + 1;
const HALVINGS = 8;
const SERIES_TERMS = 8;

function exactSum(left: number, right: number): Wide {
  const high = left + right;
  const added = high - left;
  return [high, left - (high - added) + (right - added)];
}

function upperHalf(value: number): number {
  const spread = value * SPLITTER;
  return spread - (spread - value);
}

function add(left: Wide, right: Wide): Wide {
  const sum = exactSum(left[0], right[0]);
  return exactSum(sum[0], sum[1] + left[1] + right[1]);
}

/** Dekker's product: the halves of two doubles multiply exactly. */
export function multiply(left: Wide, right: Wide): Wide {
  const high = left[0] * right[0];
  const leftUpper = upperHalf(left[0]);
  const rightUpper = upperHalf(right[0]);
  const leftLower = left[0] - leftUpper;
  const rightLower = right[0] - rightUpper;
  const error =
    leftUpper * rightUpper -
    high +
    leftUpper * rightLower +
    leftLower * rightUpper +
    leftLower * rightLower;
  return exactSum(high, error + left[0] * right[1] + left[1] * right[0]);
}

function reciprocal(value: number): Wide {
  const remainder = add([1, 0], multiply([-value, 0], [1 / value, 0]));
  return [1 / value, remainder[0] / value];
}

const RECIPROCALS = Array.from({ length: SERIES_TERMS }, (_, index) =>
  reciprocal(SERIES_TERMS - index),
);

/** `e ** value - 1` for a value below 1: the series of a small fraction of it, squared back. */
function exponentialLessOne(value: Wide): Wide {
  const small = multiply(value, [2 ** -HALVINGS, 0]);
  let result: Wide = [0, 0];
  for (const factor of RECIPROCALS) result = multiply(multiply(small, factor), add(result, [1, 0]));
  for (let squared = 0; squared < HALVINGS; squared++)
    result = multiply(result, add(result, [2, 0]));
  return result;
}

function wideExponential(value: Wide): number {
  const twos = Math.round(value[0] / Math.LN2);
  const rest = add(value, multiply(LN2, [-twos, 0]));
  return add(exponentialLessOne(rest), [1, 0])[0] * 2 ** twos;
}

/** One step of Newton's method on `Math.log` of the value's significand. */
function wideLogarithm(value: number): Wide {
  const twos = Math.round(Math.log2(value));
  const significand = value / 2 ** twos;
  const estimate = Math.log(significand);
  const error = add(
    [significand - 1, 0],
    multiply([significand, 0], exponentialLessOne([-estimate, 0])),
  );
  return add(multiply(LN2, [twos, 0]), add([estimate, 0], error));
}

export function exponential(value: number): number {
  return Math.abs(value) < MAX_EXPONENT ? wideExponential([value, 0]) : Math.exp(value);
}

export function logarithm(value: number): number {
  const estimate = Math.log(value);
  return Math.abs(estimate) < MAX_EXPONENT ? wideLogarithm(value)[0] : estimate;
}

export function power(base: number, exponent: number): number {
  if (exponent === 2) return base * base;
  const estimate = base ** exponent;
  const baseSize = Math.abs(Math.log(Math.abs(base)));
  const isOrdinary = baseSize > 0 && baseSize * Math.max(Math.abs(exponent), 1) < MAX_EXPONENT;
  if (!isOrdinary) return estimate;
  return (
    Math.sign(estimate) * wideExponential(multiply(wideLogarithm(Math.abs(base)), [exponent, 0]))
  );
}
