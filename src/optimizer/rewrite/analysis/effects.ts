import type { KernelOperation } from '../../../functions/declaration.ts';
import { scalarFunction } from '../../../functions/registry.ts';
import { contains, isVolatile } from '../../../plan/expression-analysis.ts';
import type { Call, Expression } from '../../../plan/expression.ts';
import { expressionsOf } from '../../../plan/logical-structure.ts';
import type { LogicalPlan } from '../../../plan/logical.ts';
import { hasVolatileSetCall, setCallsOf } from '../../../plan/set-calls.ts';
import { TypeOid } from '../../../types/sql-type.ts';
import { isNumeric } from '../../../types/value.ts';
import { someOperator } from '../traversal.ts';

export function isVolatilePlan(plan: LogicalPlan): boolean {
  return someOperator(
    plan,
    (operator) => expressionsOf(operator).some(isVolatile) || hasVolatileSetCall(operator),
  );
}

/** Two runs of the plan give the same rows, so a copy may stand in for it. */
export function isRepeatable(plan: LogicalPlan): boolean {
  const picksRows = ({ kind }: LogicalPlan) =>
    kind === 'limit' || kind === 'distinct-on' || kind === 'window';
  return !isVolatilePlan(plan) && !someOperator(plan, picksRows);
}

/** Some values of its columns may make the expression raise an error. */
export function mayFail(expression: Expression): boolean {
  return contains(expression, (part) => {
    if (part.kind === 'cast') return part.method !== 'relabel';
    return part.kind === 'call' && !isTotal(part);
  });
}

export function planMayFail(plan: LogicalPlan): boolean {
  return someOperator(plan, (operator) => {
    if (setCallsOf(operator).length > 0 || operator.kind === 'window') return true;
    // It may never end.
    if (operator.kind === 'recursive-union') return true;
    if (operator.kind === 'join' && operator.type === 'single') return true;
    const expressions = expressionsOf(operator);
    return operator.kind === 'limit' ? !expressions.every(isPositive) : expressions.some(mayFail);
  });
}

/** These overflow in every number type but numeric, whose range is out of practical reach. */
const ARITHMETIC = new Set<KernelOperation>(['add', 'subtract', 'multiply', 'negate', 'absolute']);

function isTotal({ function: id, operands, type }: Call): boolean {
  const { comparison, kernel } = scalarFunction(id);
  switch (kernel) {
    case undefined:
      return comparison !== undefined;
    case 'array-size':
    case 'array-length':
    case 'array-element':
    case 'character-length':
    case 'trim-padding':
      return true;
    case 'like':
    case 'not-like':
      return operands[1].kind === 'constant';
    case 'extract':
      return operands[0].kind === 'constant';
    case 'substring':
      return operands.length === 2 || isPositive(operands[2]);
    case 'divide':
    case 'modulo':
      return isPositive(operands[1]);
    case 'convert':
      return type.oid === TypeOid.numeric || widensInteger(operands[0].type.oid, type.oid);
    default:
      return ARITHMETIC.has(kernel) && type.oid === TypeOid.numeric;
  }
}

const BY_WIDTH: readonly number[] = [TypeOid.int2, TypeOid.int4, TypeOid.int8, TypeOid.float8];

function widensInteger(source: number, target: number): boolean {
  return BY_WIDTH.includes(source) && BY_WIDTH.indexOf(source) < BY_WIDTH.indexOf(target);
}

export function isPositive(expression: Expression): boolean {
  if (expression.kind !== 'constant') return false;
  const { value } = expression;
  if (isNumeric(value)) return value.unscaled > 0n;
  return (typeof value === 'number' || typeof value === 'bigint') && value > 0;
}
