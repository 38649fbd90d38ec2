/** What polymorphic types stand for in a call whose arguments the binder has already coerced. */
import { required } from '../errors/invariant.ts';
import { SqlError } from '../errors/sql-error.ts';
import type { TypeDefinition } from '../types/definition.ts';
import { arrayTypeOf, definitionOf, elementTypeOf } from '../types/registry.ts';
import { plainType, type SqlType, type TypeReference } from '../types/sql-type.ts';

/** `declared` is the type of the result, or of one of its columns. */
export function concreteType(
  declared: TypeDefinition,
  parameters: readonly TypeDefinition[],
  operands: readonly { readonly type: SqlType }[],
): SqlType {
  const { polymorphism } = declared;
  if (!polymorphism) return plainType(declared);
  const at = parameters.findIndex((each) => each.polymorphism?.family === polymorphism.family);
  const { type } = required(operands[at], 'polymorphic argument');
  const isArray = parameters[at].polymorphism?.role === 'array';
  const element = plainType(isArray ? required(elementTypeOf(type), 'element type') : type);
  return polymorphism.role === 'array' ? requireArrayType(element) : element;
}

export function requireArrayType(element: SqlType, location?: number): SqlType {
  const type = arrayTypeOf(element);
  if (type) return type;
  const message = `could not find array type for data type ${definitionOf(element).displayName}`;
  throw new SqlError('undefinedObject', message, { location });
}

/** For implementations: the elements' type, of an argument that is known to be an array. */
export function elementOf(array: TypeReference): TypeDefinition {
  return required(definitionOf(array).element, 'element type');
}
