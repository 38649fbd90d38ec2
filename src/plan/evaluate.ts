import { required } from '../errors/invariant.ts';
import type { CallContext, ScalarFunction } from '../functions/declaration.ts';
import { scalarFunction } from '../functions/registry.ts';
import { applyModifier, definitionOf } from '../types/registry.ts';
import type { SqlType } from '../types/sql-type.ts';
import { type Datum, isArray, type Value } from '../types/value.ts';
import type { CallJournal } from './call-journal.ts';
import type { Call, Cast, Column, Expression, InList, Special } from './expression.ts';

/** Gives an expression's value for the row with this number. */
export type Evaluator = (row: number) => Value;

export interface Scope {
  readonly context: CallContext;
  readonly parameters: readonly Value[];
  /** Without one, no function can wait. */
  readonly journal?: CallJournal;
  column(column: Column): Evaluator;
}

/** Turns an expression into closures over the scalar implementations: the meaning of every kernel. */
export function compileScalar(expression: Expression, scope: Scope): Evaluator {
  switch (expression.kind) {
    case 'column':
      return scope.column(expression);
    case 'constant':
      return () => expression.value;
    case 'parameter':
      return () => scope.parameters[expression.index];
    case 'subquery':
      throw new Error('a subquery outlived the rewrite');
    default:
      return compileOperation(expression, scope);
  }
}

function compileOperation(expression: Call | Cast | InList | Special, scope: Scope): Evaluator {
  const operands = expression.operands.map((operand) => compileScalar(operand, scope));
  switch (expression.kind) {
    case 'call':
      return compileCall(expression, operands, scope);
    case 'cast':
      return expression.method === 'whole'
        ? applyToWhole(operands[0], expression, scope)
        : strictly(operands[0], castOf(expression, scope));
    case 'in-list':
      return strictly(operands[0], membershipOf(expression));
    default:
      return compileSpecial(expression, operands);
  }
}

/** The value of an expression that has no columns. */
export function evaluateConstant(
  expression: Expression,
  context: CallContext,
  parameters: readonly Value[] = [],
): Value {
  const column = ({ name }: Column) => required<Evaluator>(undefined, `column ${name}`);
  return compileScalar(expression, { context, parameters, column })(0);
}

export function orderOf(type: SqlType): (left: Datum, right: Datum) => number {
  const definition = definitionOf(type);
  return required(definition.compare?.bind(definition), 'order of a type');
}

function strictly(operand: Evaluator, apply: (value: Datum) => Value): Evaluator {
  return (row) => {
    const value = operand(row);
    return value === null ? null : apply(value);
  };
}

function compileCall(
  expression: Call,
  operands: Evaluator[],
  { context, journal }: Scope,
): Evaluator {
  const plain = scalarFunction(expression.function);
  const isOnce = plain.volatility === 'volatile' || plain.wait !== undefined;
  const declared = journal && isOnce ? journaled(plain, expression, journal) : plain;
  const types = expression.operands.map((operand) => definitionOf(operand.type));
  const values: Value[] = operands.map(() => null);
  return (row) => {
    let sawNull = false;
    for (let index = 0; index < operands.length; index++) {
      values[index] = operands[index](row);
      sawNull ||= values[index] === null;
    }
    return sawNull && declared.strict ? null : declared.call(values, context, types);
  };
}

function journaled(
  declared: ScalarFunction,
  { operands, type }: Call,
  journal: CallJournal,
): ScalarFunction {
  const call = { argumentTypes: operands.map((operand) => operand.type), resultType: type };
  return {
    ...declared,
    call: (values, context, types) =>
      journal.once(() =>
        declared.wait
          ? declared.wait(values, context, journal.ended, call)
          : declared.call(values, context, types),
      ),
  };
}

function castOf({ method, type, operands, each }: Cast, scope: Scope): (value: Datum) => Value {
  const { context } = scope;
  switch (method) {
    case 'elements':
      return forEachElement(required(each, 'cast of an element'), scope);
    case 'whole':
      return functionOf(required(each, 'cast of a value'), scope);
    case 'relabel':
      return (value) => value;
    case 'fit':
    case 'cut':
      return (value) => applyModifier(value, type, method === 'cut');
    case 'text': {
      const [source, target] = [definitionOf(operands[0].type), definitionOf(type)];
      return (value) => target.parse(source.format(value, context), context);
    }
  }
}

/** An expression of one parameter, as a function of it. */
function functionOf(each: Expression, scope: Scope): (value: Value) => Value {
  const parameters: Value[] = [null];
  const evaluate = compileScalar(each, { ...scope, parameters });
  return (value) => {
    parameters[0] = value;
    return evaluate(0);
  };
}

function applyToWhole(operand: Evaluator, { each }: Cast, scope: Scope): Evaluator {
  const apply = functionOf(required(each, 'cast of a value'), scope);
  return (row) => apply(operand(row));
}

function forEachElement(each: Expression, scope: Scope): (array: Datum) => Value {
  const apply = functionOf(each, scope);
  return (array) => {
    const { dimensions, elements } = required(isArray(array) ? array : undefined, 'array');
    return { dimensions, elements: elements.map(apply) };
  };
}

function membershipOf({ operands, values, hasNull }: InList): (value: Datum) => Value {
  const order = orderOf(operands[0].type);
  const sorted = values.toSorted(order);
  return (value) => {
    let [low, high] = [0, sorted.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      const side = order(value, sorted[middle]);
      if (side === 0) return true;
      if (side < 0) high = middle;
      else low = middle + 1;
    }
    return hasNull ? null : false;
  };
}

function compileSpecial(expression: Special, operands: Evaluator[]): Evaluator {
  switch (expression.kind) {
    case 'and':
      return connective(operands, false);
    case 'or':
      return connective(operands, true);
    case 'not':
      return strictly(operands[0], (value) => !value);
    case 'is-null':
      return (row) => operands[0](row) === null;
    case 'not-distinct':
      return notDistinct(operands, expression.operands[0].type);
    case 'case':
      return firstBranch(operands);
    case 'coalesce':
      return firstPresent(operands);
    case 'greatest':
      return extreme(operands, expression.type, 1);
    case 'least':
      return extreme(operands, expression.type, -1);
  }
}

/** AND or OR: one `decisive` operand settles the result, even beside a NULL. */
function connective(operands: Evaluator[], decisive: boolean): Evaluator {
  return (row) => {
    let result: Value = !decisive;
    for (const operand of operands) {
      const value = operand(row);
      if (value === decisive) return decisive;
      if (value === null) result = null;
    }
    return result;
  };
}

function notDistinct([first, second]: Evaluator[], type: SqlType): Evaluator {
  const order = orderOf(type);
  return (row) => {
    const left = first(row);
    const right = second(row);
    return left === null || right === null ? left === right : order(left, right) === 0;
  };
}

function firstBranch(operands: Evaluator[]): Evaluator {
  const last = operands.length - 1;
  return (row) => {
    for (let index = 0; index < last; index += 2) {
      if (operands[index](row) === true) return operands[index + 1](row);
    }
    return operands[last](row);
  };
}

function firstPresent(operands: Evaluator[]): Evaluator {
  return (row) => {
    for (const operand of operands) {
      const value = operand(row);
      if (value !== null) return value;
    }
    return null;
  };
}

function extreme(operands: Evaluator[], type: SqlType, direction: number): Evaluator {
  const order = orderOf(type);
  return (row) => {
    let best: Value = null;
    for (const operand of operands) {
      const value = operand(row);
      if (value !== null && (best === null || order(value, best) * direction > 0)) best = value;
    }
    return best;
  };
}
