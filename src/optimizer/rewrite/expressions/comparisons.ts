import { comparedAs, COMPARISON_RULES } from '../../../functions/comparisons.ts';
import type { Comparison } from '../../../functions/declaration.ts';
import { scalarFunction } from '../../../functions/registry.ts';
import { asComparison } from '../../../plan/expression-analysis.ts';
import { compare, constant } from '../../../plan/expression-builders.ts';
import type { Expression, InList } from '../../../plan/expression.ts';
import { plainType, TypeOid } from '../../../types/sql-type.ts';
import { type Datum, isNumeric } from '../../../types/value.ts';

export function orientComparisons(expression: Expression): Expression {
  const parts = asComparison(expression);
  if (!parts || !isFixed(parts.left) || isFixed(parts.right)) return expression;
  return compare(COMPARISON_RULES[parts.comparison].commuted, parts.right, parts.left);
}

function isFixed({ kind }: Expression): boolean {
  return kind === 'constant' || kind === 'parameter';
}

/** Compares a varchar as it is, and likewise a value whose cast only drops a modifier. */
export function unwrapRelabels(expression: Expression): Expression {
  if (expression.kind === 'in-list') {
    const operand = withoutRelabel(expression.operands[0]);
    return operand === expression.operands[0] ? expression : { ...expression, operands: [operand] };
  }
  const parts = asComparison(expression);
  if (!parts) return expression;
  const [left, right] = [withoutRelabel(parts.left), withoutRelabel(parts.right)];
  if (left === parts.left && right === parts.right) return expression;
  if (right.kind === 'constant') {
    return compare(parts.comparison, left, constant(right.value, plainType(left.type)));
  }
  return left.type.oid === right.type.oid ? compare(parts.comparison, left, right) : expression;
}

function withoutRelabel(expression: Expression): Expression {
  if (expression.kind !== 'cast' || expression.method !== 'relabel') return expression;
  const [operand] = expression.operands;
  const keepsOrder = comparedAs(operand.type) === comparedAs(expression.type);
  return keepsOrder ? withoutRelabel(operand) : expression;
}

/** Where a value of a wide type lies among the whole numbers that a narrow type counts in. */
interface Position {
  readonly floor: bigint;
  readonly exact: boolean;
}

/** A type that holds the signed integers of so many bits, and the types that hold them all. */
interface NarrowType {
  readonly bits: bigint;
  readonly widensTo: readonly number[];
  readonly locate: (value: Datum) => Position;
}

const { int2, int4, int8, numeric, float8, date, timestamp } = TypeOid;

const NARROW_TYPES = new Map<number, NarrowType>([
  [int2, { bits: 16n, widensTo: [int4, int8, numeric, float8], locate: locateNumber }],
  [int4, { bits: 32n, widensTo: [int8, numeric, float8], locate: locateNumber }],
  [int8, { bits: 64n, widensTo: [numeric], locate: locateNumber }],
  [date, { bits: 32n, widensTo: [timestamp], locate: locateTimestamp }],
]);

const ABOVE_ALL: Position = { floor: 1n << 64n, exact: false };
const BELOW_ALL: Position = { floor: -(1n << 64n), exact: false };
const MICROSECONDS_PER_DAY = 86_400_000_000n;

function locateQuotient(dividend: bigint, divisor: bigint): Position {
  const remainder = dividend % divisor;
  return { floor: dividend / divisor - (remainder < 0n ? 1n : 0n), exact: remainder === 0n };
}

/** NaN sorts above every other number. */
function locateNumber(value: Datum): Position {
  if (typeof value === 'bigint') return { floor: value, exact: true };
  if (isNumeric(value)) {
    if (value.special) return value.special === '-Infinity' ? BELOW_ALL : ABOVE_ALL;
    return locateQuotient(value.unscaled, 10n ** BigInt(value.scale));
  }
  const number = Number(value);
  if (!Number.isFinite(number)) return number < 0 ? BELOW_ALL : ABOVE_ALL;
  return { floor: BigInt(Math.floor(number)), exact: Number.isInteger(number) };
}

/** The infinities of both types are the extremes of their integers. */
function locateTimestamp(value: Datum): Position {
  const { floor: microseconds } = locateNumber(value);
  if (microseconds === (1n << 63n) - 1n) return { floor: (1n << 31n) - 1n, exact: true };
  if (microseconds === -(1n << 63n)) return { floor: -(1n << 31n), exact: true };
  return locateQuotient(microseconds, MICROSECONDS_PER_DAY);
}

interface Widening {
  readonly operand: Expression;
  readonly narrow: NarrowType;
}

function asWidening(expression: Expression): Widening | undefined {
  if (expression.kind !== 'call') return undefined;
  if (scalarFunction(expression.function).kernel !== 'convert') return undefined;
  const [operand] = expression.operands;
  const narrow = NARROW_TYPES.get(operand.type.oid);
  return narrow?.widensTo.includes(expression.type.oid) ? { operand, narrow } : undefined;
}

/** Compares in the narrow type: `day::timestamp < '2020-01-01 12:00'` is `day <= '2020-01-01'`. */
export function unwrapCasts(expression: Expression): Expression {
  if (expression.kind === 'in-list') return unwrapList(expression);
  const parts = asComparison(expression);
  if (parts?.right.kind !== 'constant' || parts.right.value === null) return expression;
  const widening = asWidening(parts.left);
  if (!widening) return expression;
  const position = widening.narrow.locate(parts.right.value);
  return unwrapCasts(compareNarrowly(parts.comparison, widening, position));
}

function compareNarrowly(comparison: Comparison, widening: Widening, at: Position): Expression {
  const { holds } = COMPARISON_RULES[comparison];
  if (!isInRange(at, widening.narrow)) return settled(holds(at.floor < 0n ? 1 : -1), widening);
  if (at.exact) return compareWith(comparison, widening, at.floor);
  if (holds(-1) === holds(1)) return settled(holds(1), widening);
  return compareWith(holds(-1) ? '<=' : '>', widening, at.floor);
}

/** A comparison with this outcome for every value, which is still NULL for NULL. */
function settled(outcome: boolean, widening: Widening): Expression {
  return compareWith(outcome ? '>=' : '<', widening, -(1n << (widening.narrow.bits - 1n)));
}

function compareWith(comparison: Comparison, { operand, narrow }: Widening, value: bigint) {
  return compare(comparison, operand, constant(datumOf(value, narrow), operand.type));
}

function isInRange({ floor }: Position, { bits }: NarrowType): boolean {
  return BigInt.asIntN(Number(bits), floor) === floor;
}

function datumOf(value: bigint, { bits }: NarrowType): Datum {
  return bits === 64n ? value : Number(value);
}

function unwrapList(list: InList): Expression {
  const widening = asWidening(list.operands[0]);
  if (!widening) return list;
  const { operand, narrow } = widening;
  const values = list.values
    .map(narrow.locate)
    .filter((position) => position.exact && isInRange(position, narrow))
    .map(({ floor }) => datumOf(floor, narrow));
  if (values.length > 0) return unwrapList({ ...list, operands: [operand], values });
  return list.hasNull ? list : settled(false, widening);
}
