/** A path of subscripts and field names into a value, such as `[1].name[2:3]`. */
import type { A_Indices, A_Indirection, Node } from 'libpg-query';
import { SqlError } from '../../errors/sql-error.ts';
import { locationOf } from '../../parser/nodes.ts';
import type { Expression } from '../../plan/expression.ts';
import { baseTypeOf, type SqlType } from '../../types/sql-type.ts';
import { coerce, relabel, tryCoerce, typeNameOf } from '../resolution/coercion.ts';
import type { Operand, Scope } from '../scope.ts';
import { bindOperand } from './expression.ts';
import { everyField, fieldPart, missingField, unassignableField } from './fields.ts';
import { callAsField } from './function-call.ts';
import { subscriptedPart } from './subscripts.ts';

/** A field's name, or the subscripts that stand in a row. */
type Step = string | A_Indices[];

function stepsOf(path: readonly Node[], location: number | undefined): Step[] {
  const steps: Step[] = [];
  for (const node of path) {
    const last = steps.at(-1);
    if ('String' in node) steps.push(node.String.sval ?? '');
    else if (!('A_Indices' in node)) throw misplacedStar(location);
    else if (Array.isArray(last)) last.push(node.A_Indices);
    else steps.push([node.A_Indices]);
  }
  return steps;
}

function misplacedStar(location: number | undefined): SqlError {
  const message = 'row expansion via "*" is not supported here';
  return new SqlError('featureNotSupported', message, { location });
}

export function withoutDomain(expression: Expression, scope: Scope): Expression {
  return coerce({ expression }, baseTypeOf(expression.type), scope);
}

export function bindIndirection({ arg, indirection }: A_Indirection, scope: Scope): Expression {
  return followPath(bindOperand(arg, scope), indirection ?? [], scope);
}

export function followPath(start: Operand, path: readonly Node[], scope: Scope): Expression {
  const location = locationOf(start.node);
  return stepsOf(path, location).reduce((expression: Expression, step) => {
    const whole = withoutDomain(expression, scope);
    if (typeof step !== 'string') return subscriptedPart(whole, step, location, scope).value;
    const value =
      fieldPart(whole, step, location, scope)?.value ??
      callAsField(step, () => expression, location, scope);
    if (!value) throw missingField(whole.type, step, location);
    return value;
  }, start.expression);
}

export function isFieldStar(node: Node): node is { A_Indirection: A_Indirection } {
  const last = 'A_Indirection' in node ? node.A_Indirection.indirection?.at(-1) : undefined;
  return last !== undefined && 'A_Star' in last;
}

/** The fields that `(record).*` stands for in a list. */
export function expandFields(node: { A_Indirection: A_Indirection }, scope: Scope) {
  const { arg, indirection = [] } = node.A_Indirection;
  const bindWhole = () =>
    withoutDomain(bindIndirection({ arg, indirection: indirection.slice(0, -1) }, scope), scope);
  return everyField(bindWhole(), bindWhole, scope).map((field) => ({ ...field, node }));
}

/** `name path = value`. The name, of a column or a variable, is for errors. */
export interface PartAssignment {
  readonly name: string;
  readonly path: readonly Node[];
  readonly value: Operand;
  readonly location?: number;
  /** What is done where there is no assignment cast, instead of an error. */
  readonly convert?: (value: Expression, type: SqlType, scope: Scope) => Expression;
}

/** Gives `whole` with one part replaced, and of the same type. The path is not empty. */
export function assignIndirection(
  whole: Expression,
  assignment: PartAssignment,
  scope: Scope,
): Expression {
  return assignAlong(whole, stepsOf(assignment.path, assignment.location), assignment, scope);
}

function assignAlong(
  target: Expression,
  [step, ...rest]: readonly Step[],
  assignment: PartAssignment,
  scope: Scope,
): Expression {
  const { name, location } = assignment;
  const whole = withoutDomain(target, scope);
  const isField = typeof step === 'string';
  const part = isField
    ? fieldPart(whole, step, location, scope)
    : subscriptedPart(whole, step, location, scope);
  if (!part) throw unassignableField(whole.type, isField ? step : '', name, location);
  const inner = isField ? { ...assignment, name: step } : assignment;
  const value =
    rest.length > 0
      ? assignAlong(part.value, rest, inner, scope)
      : assignedValue(part.value.type, isField, inner, scope);
  return coerce({ expression: part.replacedBy(value) }, target.type, scope);
}

function assignedValue(
  type: SqlType,
  isField: boolean,
  { name, value, location, convert }: PartAssignment,
  scope: Scope,
): Expression {
  const assigned =
    tryCoerce(value, type, 'assignment', scope) ?? convert?.(value.expression, type, scope);
  if (assigned) return relabel(assigned, type);
  const wanted = isField
    ? `subfield "${name}" is of type`
    : `subscripted assignment to "${name}" requires type`;
  const message = `${wanted} ${typeNameOf(type)} but expression is of type ${typeNameOf(value.expression.type)}`;
  throw new SqlError('datatypeMismatch', message, {
    location,
    hint: 'You will need to rewrite or cast the expression.',
  });
}
