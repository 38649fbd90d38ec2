/** Finds the predicates that the SIMD kernel can test, given how a batch is encoded. */
import { COMPARISON_RULES } from '../../functions/comparisons.ts';
import type { Comparison } from '../../functions/declaration.ts';
import type { Column, Expression } from '../../plan/expression.ts';
import { asComparison, isVolatile, referencedColumns } from '../../plan/expression-analysis.ts';
import { definitionOf } from '../../types/registry.ts';
import { isNumeric, type Value } from '../../types/value.ts';
import type { Batch } from '../../vectors/batch.ts';
import { isNullable, type Vector } from '../../vectors/vector.ts';
import type { ExpressionRuntime } from '../runtime.ts';
import { DictionaryExpression } from './dictionary.ts';
import { LANES, type LaneTest } from './lane-kernel.ts';
import { unlessError } from './program.ts';
import { evaluateOnce } from './scalar.ts';

/** The tests that together stand for a predicate on this batch, if there are such. */
export type LaneTester = (batch: Batch) => LaneTest[] | undefined;

const TESTS: Readonly<Record<Comparison, Pick<LaneTest, 'test' | 'negated'>>> = {
  '=': { test: 'equal', negated: false },
  '<>': { test: 'equal', negated: true },
  '<': { test: 'less', negated: false },
  '>=': { test: 'less', negated: true },
  '>': { test: 'greater', negated: false },
  '<=': { test: 'greater', negated: true },
};

export function laneTesterOf(
  predicate: Expression,
  columns: readonly Column[],
  runtime: ExpressionRuntime,
): LaneTester | undefined {
  if (isVolatile(predicate)) return undefined;
  const positionsIn = (expression: Expression) =>
    referencedColumns([expression])
      .map((column) => columns.findIndex(({ id }) => id === column.id))
      .filter((position) => position >= 0);
  const positions = positionsIn(predicate);
  const [first, second] = positions;
  if (positions.length === 1 && definitionOf(columns[first].type).layout === 'text') {
    return byLookup(new DictionaryExpression(predicate, columns[first], runtime), first);
  }
  const parts = asComparison(predicate);
  if (!parts) return undefined;
  const { comparison, left, right } = parts;
  const isColumn = (side: Expression) => side.kind === 'column' && positionsIn(side).length > 0;
  if (isColumn(left) && isColumn(right)) return byColumn(comparison, first, second ?? first);
  const [column, other] = isColumn(left) ? [left, right] : [right, left];
  if (!isColumn(column) || positionsIn(other).length > 0) return undefined;
  const value = unlessError(() => evaluateOnce(other, runtime)) ?? null;
  const facing = column === left ? comparison : COMPARISON_RULES[comparison].commuted;
  return byConstant(facing, first, value);
}

function fitsLanes(vector: Vector): boolean {
  const contiguous =
    vector.stride === vector.width && (!isNullable(vector) || vector.nullStride === 1);
  return contiguous && vector.width <= 4;
}

function holdsNarrowIntegers(vector: Vector): boolean {
  const isExact = ['int32', 'int64', 'numeric'].includes(vector.layout);
  return isExact && !vector.dictionary && fitsLanes(vector);
}

function andNotNull(test: LaneTest, ...vectors: Vector[]): LaneTest[] {
  const notNull = ({ nulls }: Vector): LaneTest => {
    return {
      data: nulls,
      width: 1,
      test: 'equal',
      negated: false,
      against: 'constant',
      operand: 0,
    };
  };
  return [test, ...vectors.filter(isNullable).map(notNull)];
}

function byLookup(expression: DictionaryExpression, position: number): LaneTester {
  return ({ vectors }) => {
    const vector = vectors[position];
    const isSmall = vector.dictionary && vector.dictionary.size <= LANES && vector.width === 1;
    if (!isSmall || !fitsLanes(vector)) return undefined;
    const table = unlessError(() =>
      expression.canEvaluate(vector) ? expression.evaluate(vector).dictionary?.values : undefined,
    );
    if (!table || isNullable(table) || table.stride !== 1) return undefined;
    const { data, width } = vector;
    const operand = table.data;
    return andNotNull(
      { data, width, test: 'lookup', negated: false, against: 'table', operand },
      vector,
    );
  };
}

function byColumn(comparison: Comparison, first: number, second: number): LaneTester {
  const { test, negated } = TESTS[comparison];
  return ({ vectors }) => {
    const [left, right] = [vectors[first], vectors[second]];
    if (!holdsNarrowIntegers(left) || !holdsNarrowIntegers(right)) return undefined;
    if (left.width !== right.width || left.scale !== right.scale) return undefined;
    const { data, width } = left;
    const operand = right.data;
    return andNotNull({ data, width, test, negated, against: 'column', operand }, left, right);
  };
}

function byConstant(comparison: Comparison, position: number, value: Value): LaneTester {
  const { test, negated } = TESTS[comparison];
  let last: { shape: string; operand: number | undefined } | undefined;
  return ({ vectors }) => {
    const vector = vectors[position];
    const { data, width, shape } = vector;
    if (last?.shape !== shape) {
      const operand = holdsNarrowIntegers(vector) ? inLanes(value, vector, test) : undefined;
      last = { shape, operand };
    }
    const { operand } = last;
    if (operand === undefined) return undefined;
    return andNotNull({ data, width, test, negated, against: 'constant', operand }, vector);
  };
}

/** The integer that stands for the value in the vector's scale and width, for this test. */
function inLanes(value: Value, vector: Vector, test: LaneTest['test']): number | undefined {
  if (value === null || (isNumeric(value) && value.special)) return undefined;
  const { unscaled, scale } = isNumeric(value)
    ? value
    : { unscaled: BigInt(Number(value)), scale: 0 };
  const [dividend, divisor] = [unscaled * 10n ** BigInt(vector.scale), 10n ** BigInt(scale)];
  const remainder = dividend % divisor;
  if (remainder !== 0n && test === 'equal') return undefined;
  let integer = dividend / divisor;
  if (remainder > 0n && test === 'less') integer++;
  if (remainder < 0n && test === 'greater') integer--;
  return BigInt.asIntN(8 * vector.width, integer) === integer ? Number(integer) : undefined;
}
