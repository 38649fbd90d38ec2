import type { Node, RowExpr } from 'libpg-query';
import { SqlError } from '../../errors/sql-error.ts';
import { recordIsNotNull, recordIsNull } from '../../functions/records/rows.ts';
import { and, call, isNull, not, or } from '../../plan/expression-builders.ts';
import type { Expression } from '../../plan/expression.ts';
import { isRecordType, rowTypeOf, TEXT, TypeOid } from '../../types/sql-type.ts';
import type { QualifiedName } from '../names.ts';
import { bindExpanding } from '../queries/targets.ts';
import { isUntyped, typeNameOf } from '../resolution/coercion.ts';
import type { Operand, Scope } from '../scope.ts';
import { constructedValues, recordOfValues } from '../types/composite-fields.ts';
import { bindOperand } from './expression.ts';
import { applyOperator } from './operators.ts';

export function isRow(node: Node | undefined): node is { RowExpr: RowExpr } {
  return node !== undefined && 'RowExpr' in node;
}

const MAXIMUM_FIELDS = 1664;

/** A literal stays untyped within the row, in case the row is cast. Its field is text until then. */
export function bindRow({ args = [], location }: RowExpr, scope: Scope): Expression {
  const values = bindExpanding(args, scope).map(({ expression }) => expression);
  if (values.length > MAXIMUM_FIELDS) {
    const message = `ROW expressions can have at most ${MAXIMUM_FIELDS} entries`;
    throw new SqlError('tooManyColumns', message, { location });
  }
  const fields = values.map((value, at) => ({
    name: `f${at + 1}`,
    type: isUntyped(value) ? TEXT : value.type,
  }));
  return recordOfValues(rowTypeOf(fields), values);
}

/** A record is NULL when all its fields are, and NOT NULL when none is. */
export function testNull(value: Expression, isNegated: boolean): Expression {
  const test = (each: Expression) => (isNegated ? not(isNull(each)) : isNull(each));
  if (!isRecordType(value.type)) return test(value);
  const values = constructedValues(value);
  return values ? and(values.map(test)) : call(isNegated ? recordIsNotNull : recordIsNull, [value]);
}

/** A row's fields. Any other expression is its own one field. */
export function bindFields(node: Node | undefined, scope: Scope): Operand[] {
  return isRow(node) ? bindExpanding(node.RowExpr.args ?? [], scope) : [bindOperand(node, scope)];
}

export function pairFields(
  left: readonly Operand[],
  right: readonly Operand[],
  location: number | undefined,
): Operand[][] {
  if (left.length !== right.length) {
    throw new SqlError('syntaxError', 'unequal number of entries in row expressions', { location });
  }
  return left.map((field, index) => [field, right[index]]);
}

/** Spells a comparison of rows out as comparisons of their fields. */
export function compareRows(
  operator: QualifiedName,
  left: readonly Operand[],
  right: readonly Operand[],
  scope: Scope,
): Expression {
  const { name, location } = operator;
  const pairs = pairFields(left, right, location);
  if (pairs.length === 0) {
    throw new SqlError('featureNotSupported', 'cannot compare rows of zero length', { location });
  }
  if (/^([<>]=?|~[<>]=?~)$/.test(name)) return orderRows(operator, pairs, scope);
  const tests = pairs.map((pair) => compareFields(operator, pair, scope));
  if (name === '=' || tests.length === 1) return and(tests);
  if (name === '<>') return or(tests);
  const message = `could not determine interpretation of row comparison operator ${name}`;
  throw new SqlError('featureNotSupported', message, {
    location,
    hint: 'Row comparison operators must be associated with btree operator families.',
  });
}

/** The first pair that isn't equal decides. */
function orderRows(operator: QualifiedName, pairs: Operand[][], scope: Scope): Expression {
  const [pair, ...rest] = pairs;
  if (rest.length === 0) return compareFields(operator, pair, scope);
  const decided = compareFields({ ...operator, name: operator.name.replace('=', '') }, pair, scope);
  const tied = compareFields({ ...operator, name: '=' }, pair, scope);
  return or([decided, and([tied, orderRows(operator, rest, scope)])]);
}

function compareFields(operator: QualifiedName, pair: Operand[], scope: Scope): Expression {
  const test = applyOperator(operator, pair, scope);
  if (test.type.oid === TypeOid.bool) return test;
  const message = `row comparison operator must yield type boolean, not type ${typeNameOf(test.type)}`;
  throw new SqlError('datatypeMismatch', message, { location: operator.location });
}
