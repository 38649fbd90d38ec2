import { required } from '../../errors/invariant.ts';
import { SqlError } from '../../errors/sql-error.ts';
import { locationOf } from '../../parser/nodes.ts';
import { call, constant } from '../../plan/expression-builders.ts';
import type { Cast, Expression } from '../../plan/expression.ts';
import { DEFAULT_FORMAT, type FormatContext } from '../../types/definition.ts';
import { definitionOf } from '../../types/registry.ts';
import { NO_MODIFIER, type SqlType, sqlType, TEXT, TypeOid } from '../../types/sql-type.ts';
import type { Datum } from '../../types/value.ts';
import { atLocation } from '../located-errors.ts';
import type { Operand, Scope } from '../scope.ts';
import { canCoerce, type CastContext, findCastPath } from './cast-paths.ts';

export function isUntyped({ type }: Expression): boolean {
  return type.oid === TypeOid.unknown;
}

/** The type's name in messages, which leave the modifier out. */
export function typeNameOf(type: Pick<SqlType, 'oid'>): string {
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
export function coerce(operand: Operand, oid: number, scope: Scope): Expression {
  if (operand.expression.type.oid === oid) return operand.expression;
  return required(convert(operand, sqlType(oid), 'explicit', scope), 'cast');
}

/** Coerces the argument of a construct that takes one type only, such as WHERE or LIMIT. */
export function coerceArgument(
  operand: Operand,
  { oid }: SqlType,
  construct: string,
  scope: Scope,
): Expression {
  const { type } = operand.expression;
  if (canCoerce(type.oid, oid, 'assignment')) return coerce(operand, oid, scope);
  const message = `argument of ${construct} must be type ${typeNameOf({ oid })}, not type ${typeNameOf(type)}`;
  throw new SqlError('datatypeMismatch', message, { location: locationOf(operand.node) });
}

/** Where nothing asks for a type, an untyped literal or parameter is text. */
export function withDefaultType(operand: Operand, scope: Scope): Expression {
  return isUntyped(operand.expression) ? coerce(operand, TypeOid.text, scope) : operand.expression;
}

/** Gives an expression exactly this type, which differs at most by having no modifier. */
export function relabel(expression: Expression, type: SqlType): Expression {
  return expression.type.modifier === type.modifier
    ? expression
    : cast('relabel', expression, type);
}

function cast(method: Cast['method'], operand: Expression, type: SqlType): Expression {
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
  if (expression.type.oid === target.oid || target.oid === TypeOid.any) return expression;
  if (isUntyped(expression)) return giveType(operand, target, scope);
  const path = findCastPath(expression.type.oid, target.oid, context);
  if (path === undefined) return undefined;
  return typeof path === 'string'
    ? cast(path, expression, sqlType(target.oid))
    : call(path, [expression]);
}

function giveType({ expression, node }: Operand, target: SqlType, scope: Scope): Expression {
  const type = sqlType(target.oid);
  if (expression.kind === 'parameter') {
    return scope.statement.parameters.infer(expression, target.oid, locationOf(node));
  }
  if (expression.kind !== 'constant') return cast('text', cast('relabel', expression, TEXT), type);
  if (typeof expression.value !== 'string') return constant(null, type);
  return constant(readLiteral(expression.value, target, locationOf(node), scope), type);
}

/** A context that notes when a literal, such as `'today'`, asks for the time. */
function watchingClock(statement: Scope['statement']): FormatContext {
  return {
    ...statement.context,
    get transactionStart() {
      statement.contextual = true;
      return statement.context.transactionStart;
    },
  };
}

/** A literal in stored SQL keeps the value that it had when it was written. */
function readLiteral(
  text: string,
  target: SqlType,
  location: number | undefined,
  { statement, recording, replay }: Scope,
): Datum {
  const definition = definitionOf(target);
  const frozen = replay?.stored.literals.find(
    (literal) => literal.location === location && literal.typeOid === target.oid,
  );
  if (frozen) return definition.parse(frozen.canonicalText, DEFAULT_FORMAT);
  const context = definition.contextual ? watchingClock(statement) : statement.context;
  const value = atLocation(location, () => definition.parse(text, context, target.modifier));
  if (definition.contextual && location !== undefined) {
    recording?.noteLiteral({
      location,
      typeOid: target.oid,
      canonicalText: definition.format(value, DEFAULT_FORMAT),
    });
  }
  return value;
}
