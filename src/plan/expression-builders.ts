import { required } from '../errors/invariant.ts';
import type { Comparison, ScalarFunction } from '../functions/declaration.ts';
import { concreteType } from '../functions/polymorphism.ts';
import { findComparison } from '../functions/registry.ts';
import { BOOLEAN, type SqlType } from '../types/sql-type.ts';
import type { Value } from '../types/value.ts';
import type { Assignment, Call, Column, Constant, Expression, InList } from './expression.ts';

export function constant(value: Value, type: SqlType): Constant {
  return { kind: 'constant', type, value };
}

export const TRUE = constant(true, BOOLEAN);
export const FALSE = constant(false, BOOLEAN);

export function isTrue(expression: Expression): boolean {
  return expression.kind === 'constant' && expression.value === true;
}

export function call(declared: ScalarFunction, operands: readonly Expression[]): Call {
  const type = concreteType(declared.result, declared.parameters, operands);
  return { kind: 'call', type, function: declared.id, operands };
}

/** Compares two expressions of one type. */
export function compare(comparison: Comparison, left: Expression, right: Expression): Call {
  return call(required(findComparison(comparison, left.type), 'comparison'), [left, right]);
}

export function inList(subject: Expression, list: readonly Value[]): InList {
  const values = list.filter((value) => value !== null);
  const hasNull = values.length < list.length;
  return { kind: 'in-list', type: BOOLEAN, operands: [subject], values, hasNull };
}

export function not(operand: Expression): Expression {
  return { kind: 'not', type: BOOLEAN, operands: [operand] };
}

export function isNull(operand: Expression): Expression {
  return { kind: 'is-null', type: BOOLEAN, operands: [operand] };
}

export function and(operands: readonly Expression[]): Expression {
  const terms = operands.flatMap(conjunctsOf);
  return terms.length > 1 ? { kind: 'and', type: BOOLEAN, operands: terms } : (terms[0] ?? TRUE);
}

export function or(operands: readonly Expression[]): Expression {
  const terms = operands.flatMap(disjunctsOf);
  return terms.length > 1 ? { kind: 'or', type: BOOLEAN, operands: terms } : (terms[0] ?? FALSE);
}

export function conjunctsOf(predicate: Expression): readonly Expression[] {
  if (isTrue(predicate)) return [];
  return predicate.kind === 'and' ? predicate.operands.flatMap(conjunctsOf) : [predicate];
}

export function disjunctsOf(predicate: Expression): readonly Expression[] {
  return predicate.kind === 'or' ? predicate.operands.flatMap(disjunctsOf) : [predicate];
}

export function passThrough(column: Column): Assignment {
  return { column, expression: column };
}
