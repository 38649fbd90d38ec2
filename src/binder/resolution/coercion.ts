import { required } from '../../errors/invariant.ts';
import { SqlError } from '../../errors/sql-error.ts';
import { elementOf } from '../../functions/polymorphism.ts';
import { locationOf } from '../../parser/nodes.ts';
import { call, constant } from '../../plan/expression-builders.ts';
import type { Cast, Expression } from '../../plan/expression.ts';
import { definitionOf } from '../../types/registry.ts';
import {
  baseTypeOf,
  NO_MODIFIER,
  plainType,
  type SqlType,
  TEXT,
  TypeOid,
  type TypeReference,
} from '../../types/sql-type.ts';
import type { Operand, Scope } from '../scope.ts';
import { castToDomain, checkedInput } from '../types/domain-checks.ts';
import { readLiteral } from '../types/literals.ts';
import { castToComposite } from '../types/record-casts.ts';
import { canCoerce, type CastContext, findCastPath, keepsOwnType } from './cast-paths.ts';

export function isUntyped({ type }: Expression): boolean {
  return type.oid === TypeOid.unknown;
}

/** The type's name in messages, which leave the modifier out. */
export function typeNameOf(type: TypeReference): string {
  return definitionOf(type).displayName;
}

/** Gives nothing when the context allows no such cast. */
export function tryCoerce(
  operand: Operand,
  target: SqlType,
  context: CastContext,
  scope: Scope,
): Expression | undefined {
  const converted = convert(operand, target, context, scope);
  if (!converted || target.modifier === NO_MODIFIER) return converted;
  if (converted.type.modifier === target.modifier) return converted;
  return cast(context === 'explicit' ? 'cut' : 'fit', converted, target);
}

/** For a cast that resolution has already found possible. The result may keep a modifier. */
export function coerce(operand: Operand, target: TypeReference, scope: Scope): Expression {
  if (operand.expression.type.oid === target.oid) return operand.expression;
  const type = plainType(target);
  // Only an explicit cast may cut a value to fit a domain.
  const assigned = convert(operand, type, 'assignment', scope);
  return assigned ?? required(convert(operand, type, 'explicit', scope), 'cast');
}

/** Coerces the argument of a construct that takes one type only, such as WHERE or LIMIT. */
export function coerceArgument(
  operand: Operand,
  target: SqlType,
  construct: string,
  scope: Scope,
): Expression {
  const { type } = operand.expression;
  if (canCoerce(type, target, 'assignment')) return coerce(operand, target, scope);
  const message = `argument of ${construct} must be type ${typeNameOf(target)}, not type ${typeNameOf(type)}`;
  throw new SqlError('datatypeMismatch', message, { location: locationOf(operand.node) });
}

/** Where nothing asks for a type, an untyped literal or parameter is text. */
export function withDefaultType(operand: Operand, scope: Scope): Expression {
  return isUntyped(operand.expression) ? coerce(operand, TEXT, scope) : operand.expression;
}

/** Gives an expression exactly this type, which differs at most by having no modifier. */
export function relabel(expression: Expression, type: SqlType): Expression {
  return expression.type.modifier === type.modifier
    ? expression
    : cast('relabel', expression, type);
}

export function cast(method: Cast['method'], operand: Expression, type: SqlType): Expression {
  if (operand.kind === 'constant' && (method === 'relabel' || operand.value === null)) {
    return constant(operand.value, type);
  }
  return { kind: 'cast', method, type, operands: [operand] };
}

function convert(
  operand: Operand,
  target: SqlType,
  context: CastContext,
  scope: Scope,
): Expression | undefined {
  const { expression } = operand;
  if (keepsOwnType(expression.type, target)) return expression;
  if (target.shape?.kind === 'domain') {
    const base = tryCoerce(operand, baseTypeOf(target), context, scope);
    return base && castToDomain(base, target, scope);
  }
  if (isUntyped(expression)) return checkedInput(giveType(operand, target, scope), scope);
  const source = baseTypeOf(expression.type);
  const value = source === expression.type ? expression : cast('relabel', expression, source);
  if (source.oid === target.oid) return value;
  const path = findCastPath(source, target, context);
  if (path === undefined) return undefined;
  if (path === 'elements') return castElements(value, plainType(target), context, scope);
  if (path === 'fields') return castToComposite(operand, target, context, scope);
  if (path === 'text') return checkedInput(cast(path, value, plainType(target)), scope);
  return typeof path === 'string' ? cast(path, value, plainType(target)) : call(path, [value]);
}

function castElements(array: Expression, type: SqlType, context: CastContext, scope: Scope) {
  const [from, to] = [array.type, type].map((each) => plainType(elementOf(each)));
  const element: Expression = { kind: 'parameter', type: from, index: 0 };
  const each = required(convert({ expression: element }, to, context, scope), 'cast');
  if (onlyRelabels(each)) return cast('relabel', array, type);
  return { kind: 'cast', method: 'elements', each, type, operands: [array] } satisfies Cast;
}

function onlyRelabels(expression: Expression): boolean {
  if (expression.kind !== 'cast') return expression.kind === 'parameter';
  return expression.method === 'relabel' && onlyRelabels(expression.operands[0]);
}

function giveType({ expression, node }: Operand, target: SqlType, scope: Scope): Expression {
  const type = plainType(target);
  if (expression.kind === 'parameter') {
    return scope.statement.parameters.infer(expression, type, locationOf(node));
  }
  if (expression.kind !== 'constant') return cast('text', cast('relabel', expression, TEXT), type);
  if (typeof expression.value !== 'string') return constant(null, type);
  return constant(readLiteral(expression.value, target, locationOf(node), scope), type);
}
