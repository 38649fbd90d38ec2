/** Matches a call's arguments to parameters: by position, by name, by default and as variadic. */
import type { Callable } from '../../functions/declaration.ts';
import type { TypeDefinition } from '../../types/definition.ts';
import { anyCompatibleType, anyElementType } from '../../types/polymorphic.ts';
import type { SqlType } from '../../types/sql-type.ts';

export interface CallForm {
  readonly types: readonly SqlType[];
  /** The names of the last arguments, which are written `name => value`. */
  readonly names?: readonly string[];
  /** The last argument is written `VARIADIC array`. */
  readonly passesArray?: boolean;
}

export interface Overload<Declared> {
  readonly declared: Declared;
  /** One for each argument, with a variadic parameter repeated. */
  readonly parameters: readonly TypeDefinition[];
  /** For each argument, the position of its parameter. */
  readonly positions: readonly number[];
  /** The last arguments are the values of a variadic parameter, one by one. */
  readonly isSpread: boolean;
}

/** Gives nothing when the number or the names of the arguments don't fit. */
export function matchCall<Declared extends Callable>(
  declared: Declared,
  form: CallForm,
): Overload<Declared> | undefined {
  const {
    parameters,
    variadic,
    gathers,
    defaults = [],
    optionalCount = defaults.length,
  } = declared;
  const { types, names = [], passesArray } = form;
  const last = parameters.length - 1;
  const isSpread = (variadic === true || gathers === true) && !passesArray;
  if (isSpread && names.length > 0) return undefined;
  if (isSpread && types.length > last) {
    const repeated = gathers ? gatheredType(parameters[last]) : parameters[last];
    const positions = types.map((_, at) => Math.min(at, last));
    const expanded = positions.map((at) => (at === last ? repeated : parameters[at]));
    return { declared, parameters: expanded, positions, isSpread };
  }
  if (types.length > parameters.length) return undefined;
  const positions = positionsOf(declared, form);
  const required = parameters.slice(0, parameters.length - optionalCount);
  if (!positions || !required.every((_, at) => positions.includes(at))) return undefined;
  return {
    declared,
    parameters: positions.map((at) => parameters[at]),
    positions,
    isSpread: false,
  };
}

function positionsOf(
  { parameterNames = [] }: Callable,
  { types, names = [] }: CallForm,
): number[] | undefined {
  const unnamed = types.length - names.length;
  const named = names.map((name) => parameterNames.indexOf(name));
  if (named.some((position) => position < unnamed)) return undefined;
  return [...Array(unnamed).keys(), ...named];
}

function gatheredType(array: TypeDefinition): TypeDefinition {
  if (array.element) return array.element;
  return array.polymorphism?.family === 'compatible' ? anyCompatibleType : anyElementType;
}
