/** What a routine's polymorphic types and `record` stand for in one call. */
import { argumentsOf, isOutput, type Routine } from '../../catalog/routines.ts';
import { concreteType } from '../../functions/polymorphism.ts';
import { definitionOf } from '../../types/registry.ts';
import { type Field, type SqlType, TypeOid } from '../../types/sql-type.ts';
import { numbered, recordOf } from './row-types.ts';

export interface Instance {
  /** Of all parameters, outputs too. */
  readonly parameters: readonly SqlType[];
  readonly result: SqlType;
  /** Present if the result is the record of the OUT parameters. */
  readonly outputs?: readonly Field[];
}

export function isPolymorphic(type: SqlType): boolean {
  return definitionOf(type).polymorphism !== undefined;
}

export function takesManyTypes({ parameters }: Routine): boolean {
  return parameters.some(({ type }) => isPolymorphic(type));
}

/** A `record` whose fields only the caller or the body can tell. */
export function givesOpenRecord({ result, parameters }: Routine): boolean {
  return result.oid === TypeOid.record && !parameters.some(isOutput);
}

export function settledType(type: SqlType, routine: Routine, given: readonly SqlType[]): SqlType {
  if (!isPolymorphic(type)) return type;
  const parameters = argumentsOf(routine).map((parameter) => definitionOf(parameter.type));
  const operands = given.map((each) => ({ type: each }));
  return concreteType(definitionOf(type), parameters, operands);
}

export function instantiate(
  routine: Routine,
  argumentTypes: readonly SqlType[],
  columns?: readonly Field[],
): Instance {
  const parameters = routine.parameters.map(({ type }) =>
    settledType(type, routine, argumentTypes),
  );
  if (givesOpenRecord(routine)) return { parameters, result: recordOf(columns) };
  const outputs = outputsOf(routine, parameters);
  if (outputs.length > 1 || (outputs.length > 0 && routine.kind === 'procedure')) {
    return { parameters, result: recordOf(outputs), outputs };
  }
  return { parameters, result: settledType(routine.result, routine, argumentTypes) };
}

export function outputsOf({ parameters }: Routine, types: readonly SqlType[]): Field[] {
  const outputs = parameters.flatMap((parameter, at) =>
    isOutput(parameter) ? { name: parameter.name, type: types[at] } : [],
  );
  return numbered(outputs.map(({ name, type }, at) => ({ name: name ?? `column${at + 1}`, type })));
}
