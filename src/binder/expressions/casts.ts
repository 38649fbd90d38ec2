import type { CollateClause, TypeCast } from 'libpg-query';
import { required } from '../../errors/invariant.ts';
import { SqlError, unsupported } from '../../errors/sql-error.ts';
import { knownLocation } from '../../parser/nodes.ts';
import type { Expression } from '../../plan/expression.ts';
import { definitionOf, elementTypeOf } from '../../types/registry.ts';
import { baseTypeOf, type SqlType, TypeOid } from '../../types/sql-type.ts';
import { isUntyped, relabel, tryCoerce, typeNameOf } from '../resolution/coercion.ts';
import { polymorphicTypesAgree } from '../resolution/polymorphism.ts';
import type { Operand, Scope } from '../scope.ts';
import { bindTypeName } from '../type-name.ts';
import { withCollation } from '../types/collations.ts';
import { bindArray } from './array-constructor.ts';
import { bindOperand } from './expression.ts';

export function bindCast({ arg, typeName, location }: TypeCast, scope: Scope): Expression {
  const type = bindTypeName(required(typeName, 'type name'), scope);
  const at = knownLocation(location) ?? typeName?.location;
  const base = baseTypeOf(type);
  if (arg && 'A_ArrayExpr' in arg && elementTypeOf(base)) {
    return castExplicitly({ expression: bindArray(arg.A_ArrayExpr, scope, base) }, type, at, scope);
  }
  return castExplicitly(bindOperand(arg, scope), type, at, scope);
}

export function castExplicitly(
  operand: Operand,
  type: SqlType,
  location: number | undefined,
  scope: Scope,
): Expression {
  const { expression } = operand;
  if (type.oid === TypeOid.any) return expression;
  if (type.oid === TypeOid.unknown && !isUntyped(expression)) {
    throw unsupported('a cast to type unknown', location);
  }
  const target = definitionOf(type);
  // A polymorphic type has no values of its own, so the cast is only a check.
  if (target.polymorphism && polymorphicTypesAgree([target], [expression.type])) {
    if (!isUntyped(expression) || target.polymorphism.role !== 'array') return expression;
    throw unsupported(`a value of type ${target.name}`, location);
  }
  const result = target.polymorphism ? undefined : tryCoerce(operand, type, 'explicit', scope);
  if (result) return relabel(result, type);
  const message = `cannot cast type ${typeNameOf(expression.type)} to ${typeNameOf(type)}`;
  throw new SqlError('cannotCoerce', message, { location });
}

export function bindCollate(clause: CollateClause, scope: Scope): Expression {
  return withCollation(bindOperand(clause.arg, scope).expression, clause, scope);
}
