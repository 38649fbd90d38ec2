/** Finds the types that polymorphic parameters stand for, by the manual's "Polymorphic Types". */
import { SqlError } from '../../errors/sql-error.ts';
import { requireArrayType } from '../../functions/polymorphism.ts';
import type { Polymorphism, TypeDefinition } from '../../types/definition.ts';
import { elementTypeOf } from '../../types/registry.ts';
import { baseTypeOf, plainType, type SqlType, TEXT, TypeOid } from '../../types/sql-type.ts';
import { typeNameOf } from './coercion.ts';
import { commonTypeOf } from './common-type.ts';

type Parameters = readonly TypeDefinition[];
type Family = Polymorphism['family'];

/** A family's element type. It is open when only untyped arguments have a say. */
type Deduction = SqlType | 'open' | 'conflict';

function deduce(family: Family, parameters: Parameters, types: readonly SqlType[]): Deduction {
  const offered: SqlType[] = [];
  for (const [at, { polymorphism }] of parameters.entries()) {
    if (polymorphism?.family !== family || types[at].oid === TypeOid.unknown) continue;
    const type = polymorphism.role === 'array' ? elementTypeOf(baseTypeOf(types[at])) : types[at];
    if (!type) return 'conflict';
    offered.push(plainType(type));
  }
  const roles = parameters.flatMap(({ polymorphism }) =>
    polymorphism?.family === family ? [polymorphism.role] : [],
  );
  if (offered.length === 0) return roles.includes('enum') ? 'conflict' : 'open';
  const element = family === 'compatible' ? commonTypeOf(offered) : soleType(offered);
  return element && roles.every((role) => suits(element, role)) ? element : 'conflict';
}

function soleType(types: readonly SqlType[]): SqlType | undefined {
  return types.every(({ oid }) => oid === types[0].oid) ? types[0] : undefined;
}

function suits(element: SqlType, role: Polymorphism['role']): boolean {
  if (role === 'enum') return element.shape?.kind === 'enum';
  return role !== 'nonarray' || !elementTypeOf(baseTypeOf(element));
}

export function polymorphicTypesAgree(parameters: Parameters, types: readonly SqlType[]): boolean {
  if (!parameters.some(({ polymorphism }) => polymorphism)) return true;
  return (
    deduce('exact', parameters, types) !== 'conflict' &&
    deduce('compatible', parameters, types) !== 'conflict'
  );
}

/** The type to coerce each argument to. */
export function concreteParameters(parameters: Parameters, types: readonly SqlType[]): SqlType[] {
  return parameters.map((parameter) => {
    const { polymorphism } = parameter;
    if (!polymorphism) return plainType(parameter);
    const element = settled(polymorphism.family, parameters, types);
    return polymorphism.role === 'array' ? requireArrayType(element) : element;
  });
}

function settled(family: Family, parameters: Parameters, types: readonly SqlType[]): SqlType {
  const deduced = deduce(family, parameters, types);
  if (typeof deduced === 'object') return deduced;
  if (deduced === 'open' && family === 'compatible') return TEXT;
  // Only a default value, which has no part in the choice of a function, can conflict here.
  const message =
    deduced === 'open'
      ? 'could not determine polymorphic type because input has type unknown'
      : `arguments of polymorphic types are not all alike: ${types.map(typeNameOf).join(', ')}`;
  throw new SqlError('datatypeMismatch', message);
}
