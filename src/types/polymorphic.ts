/** The types of parameters that take many types. A call's arguments say which they stand for. */
import type { Polymorphism, TypeDefinition } from './definition.ts';
import { parameterType } from './pseudo.ts';
import type { ArrayDatum, Datum } from './value.ts';

function polymorphic<T extends Datum>(
  oid: number,
  name: string,
  family: Polymorphism['family'],
  role: Polymorphism['role'],
): TypeDefinition<T> {
  return { ...parameterType<T>(oid, name), polymorphism: { family, role } };
}

export const anyElementType = polymorphic(2283, 'anyelement', 'exact', 'element');
export const anyArrayType = polymorphic<ArrayDatum>(2277, 'anyarray', 'exact', 'array');
export const anyNonArrayType = polymorphic(2776, 'anynonarray', 'exact', 'nonarray');
export const anyEnumType = polymorphic<number>(3500, 'anyenum', 'exact', 'enum');
export const anyCompatibleType = polymorphic(5077, 'anycompatible', 'compatible', 'element');
export const anyCompatibleArrayType = polymorphic<ArrayDatum>(
  5078,
  'anycompatiblearray',
  'compatible',
  'array',
);
export const anyCompatibleNonArrayType = polymorphic(
  5079,
  'anycompatiblenonarray',
  'compatible',
  'nonarray',
);

export const polymorphicTypes: readonly TypeDefinition[] = [
  anyElementType,
  anyArrayType,
  anyNonArrayType,
  anyEnumType,
  anyCompatibleType,
  anyCompatibleArrayType,
  anyCompatibleNonArrayType,
];
