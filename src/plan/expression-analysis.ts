import { scalarFunction } from '../functions/registry.ts';
import type { Comparison, ScalarFunction, Volatility } from '../functions/declaration.ts';
import { definitionOf, typeKey } from '../types/registry.ts';
import type { Value } from '../types/value.ts';
import type { Column, ColumnId, Expression } from './expression.ts';

/** None of these functions looks into a subquery's plan. */
export function operandsOf(expression: Expression): readonly Expression[] {
  return 'operands' in expression ? expression.operands : [];
}

/** Gives the same object when no operand changes. */
export function mapOperands(
  expression: Expression,
  map: (operand: Expression) => Expression,
): Expression {
  if (!('operands' in expression)) return expression;
  const operands = expression.operands.map((operand) => map(operand));
  const unchanged = operands.every((operand, index) => operand === expression.operands[index]);
  return unchanged ? expression : { ...expression, operands };
}

export function contains(expression: Expression, test: (part: Expression) => boolean): boolean {
  return test(expression) || operandsOf(expression).some((operand) => contains(operand, test));
}

/** Each column once, in order of first use. */
export function referencedColumns(expressions: readonly Expression[]): Column[] {
  const found = new Map<ColumnId, Column>();
  const visit = (expression: Expression): void => {
    if (expression.kind === 'column') found.set(expression.id, expression);
    else operandsOf(expression).forEach(visit);
  };
  expressions.forEach(visit);
  return [...found.values()];
}

export function substituteColumns(
  expression: Expression,
  replacements: ReadonlyMap<ColumnId, Expression>,
): Expression {
  if (expression.kind === 'column') return replacements.get(expression.id) ?? expression;
  return mapOperands(expression, (operand) => substituteColumns(operand, replacements));
}

/** Of the node alone, without its operands. */
export function ownVolatility(expression: Expression): Volatility {
  if (expression.kind === 'call') return scalarFunction(expression.function).volatility;
  if (expression.kind === 'cast' && expression.each) return volatilityOf(expression.each);
  if (expression.kind !== 'cast' || expression.method !== 'text') return 'immutable';
  const types = [expression.type, expression.operands[0].type];
  return types.some((type) => definitionOf(type).contextual) ? 'stable' : 'immutable';
}

function volatilityOf(expression: Expression): Volatility {
  if (isVolatile(expression)) return 'volatile';
  return contains(expression, (part) => ownVolatility(part) === 'stable') ? 'stable' : 'immutable';
}

/** Also looks into what a cast does to each element. */
function callsAny(expression: Expression, test: (declared: ScalarFunction) => boolean): boolean {
  return contains(expression, (part) =>
    part.kind === 'call'
      ? test(scalarFunction(part.function))
      : part.kind === 'cast' && part.each !== undefined && callsAny(part.each, test),
  );
}

export function hasParameter(expression: Expression): boolean {
  return contains(expression, ({ kind }) => kind === 'parameter');
}

export function isVolatile(expression: Expression): boolean {
  return contains(expression, (part) => ownVolatility(part) === 'volatile');
}

export function needsSession(expression: Expression): boolean {
  return (
    callsAny(expression, (declared) => declared.needsSession === true) || usesNames(expression)
  );
}

/** Whether it may read or show a value such as a `regclass`, whose text is the catalog's to give. */
function usesNames(expression: Expression): boolean {
  const isNamed = ({ type }: Expression) => definitionOf(type).usesNames === true;
  return contains(expression, (part) => {
    if (part.kind === 'call') return part.operands.some(isNamed);
    if (part.kind !== 'cast') return false;
    if (part.each) return usesNames(part.each);
    return part.method === 'text' && (isNamed(part) || isNamed(part.operands[0]));
  });
}

export function mayWait(expression: Expression): boolean {
  return callsAny(expression, (declared) => declared.wait !== undefined);
}

export interface ComparisonParts {
  readonly comparison: Comparison;
  readonly left: Expression;
  readonly right: Expression;
}

export function asComparison(expression: Expression): ComparisonParts | undefined {
  if (expression.kind !== 'call') return undefined;
  const { comparison } = scalarFunction(expression.function);
  return comparison && { comparison, left: expression.operands[0], right: expression.operands[1] };
}

/** Text that is the same exactly for identical values of one type: 1.0 and 1.00 differ. */
export function valueKey(value: Value): string {
  if (typeof value === 'string') return JSON.stringify(value);
  if (typeof value === 'object' && value !== null) {
    // JSON has no bigint, NaN, infinity or negative zero.
    return JSON.stringify(value, (_, part: unknown) =>
      typeof part === 'bigint' || typeof part === 'number' ? numberKey(part) : part,
    );
  }
  return numberKey(value);
}

function numberKey(value: number | bigint | boolean | null): string {
  return Object.is(value, -0) ? '-0' : String(value);
}

const keys = new WeakMap<Expression, string>();
let subqueriesSeen = 0;

/** Text that is the same exactly for expressions of the same structure. */
export function expressionKey(expression: Expression): string {
  if (expression.kind === 'column') return `#${expression.id}`;
  let key = keys.get(expression);
  if (key === undefined) {
    key = `${headKey(expression)}(${operandsOf(expression).map(expressionKey).join(',')})`;
    keys.set(expression, key);
  }
  return key;
}

function headKey(expression: Expression): string {
  const { type } = expression;
  switch (expression.kind) {
    case 'constant':
      return `${valueKey(expression.value)}:${typeKey(type)}`;
    case 'parameter':
      return `$${expression.index}`;
    case 'call':
      return type.shape ? `${expression.function}:${typeKey(type)}` : expression.function;
    case 'cast':
      return `${expression.method}:${typeKey(type)}:${type.modifier}${expression.each ? expressionKey(expression.each) : ''}`;
    case 'in-list':
      return `in[${expression.values.map(valueKey).join(',')}]${expression.hasNull}`;
    case 'subquery':
      return `subquery${subqueriesSeen++}`;
    default:
      return expression.kind;
  }
}
