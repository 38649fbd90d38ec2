import { arrayConstructor } from '../../functions/arrays/constructors.ts';
import type { Callable } from '../../functions/declaration.ts';
import { call, constant } from '../../plan/expression-builders.ts';
import type { Expression } from '../../plan/expression.ts';
import { plainType } from '../../types/sql-type.ts';
import type { Operand, Scope } from '../scope.ts';
import type { Overload } from './call-forms.ts';
import { coerce } from './coercion.ts';
import { concreteParameters } from './polymorphism.ts';

/**
 * The operands of a call: in the order of the parameters, of their types, with defaults filled in,
 * and with variadic ones gathered if the function wants that.
 */
export function arrangeArguments(
  { declared, parameters, positions, isSpread }: Overload<Callable>,
  written: readonly Operand[],
  scope: Scope,
  defaultAt: (position: number) => Operand = (position) => builtInDefault(declared, position),
): Expression[] {
  const omitted = [...declared.parameters.keys()].filter((at) => !positions.includes(at));
  const operands = [...written, ...omitted.map(defaultAt)];
  const targets = concreteParameters(
    [...parameters, ...omitted.map((at) => declared.parameters[at])],
    operands.map(({ expression }) => expression.type),
  );
  const coerced = operands.map((operand, at) => coerce(operand, targets[at], scope));
  if (isSpread) return declared.gathers ? gather(coerced, declared.parameters.length - 1) : coerced;
  const places = [...positions, ...omitted];
  return declared.parameters.map((_, position) => coerced[places.indexOf(position)]);
}

function gather(operands: readonly Expression[], first: number): Expression[] {
  return [...operands.slice(0, first), call(arrayConstructor, operands.slice(first))];
}

function builtInDefault({ parameters, defaults = [] }: Callable, position: number): Operand {
  const value = defaults[position - parameters.length + defaults.length];
  return { expression: constant(value, plainType(parameters[position])) };
}
