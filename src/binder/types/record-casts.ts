/** Casts between records of different types. */
import { SqlError } from '../../errors/sql-error.ts';
import { anonymousRecord } from '../../functions/records/rows.ts';
import { locationOf } from '../../parser/nodes.ts';
import { call, constant } from '../../plan/expression-builders.ts';
import type { Expression } from '../../plan/expression.ts';
import { fieldsOf, type SqlType, TEXT, TypeOid } from '../../types/sql-type.ts';
import type { CastContext } from '../resolution/cast-paths.ts';
import { relabel, tryCoerce, typeNameOf } from '../resolution/coercion.ts';
import type { Operand, Scope } from '../scope.ts';
import {
  constructedValues,
  fieldAt,
  knownFields,
  recordOfValues,
  unlessNull,
  withValue,
} from './composite-fields.ts';

/** Field by field. Where the record's fields are not known, through its text form. */
export function castToComposite(
  { expression, node }: Operand,
  target: SqlType,
  context: CastContext,
  scope: Scope,
): Expression | undefined {
  const build = (values: readonly Expression[]) => {
    const written = node && 'RowExpr' in node ? node.RowExpr.args : undefined;
    const nodes = written?.length === values.length ? written : [];
    const operands = values.map((value, at) => ({ expression: value, node: nodes.at(at) }));
    return fillComposite(operands, target, { context, location: locationOf(node) }, scope);
  };
  const values = constructedValues(expression);
  if (values) return build(values);
  const fields = fieldsOf(expression.type);
  if (fields) {
    return withValue(expression, (record) =>
      unlessNull(record, build(fields.map((_, at) => fieldAt(record, at)))),
    );
  }
  const text: Expression = { kind: 'cast', method: 'text', type: TEXT, operands: [expression] };
  return tryCoerce({ expression: text }, target, 'explicit', scope);
}

function fillComposite(
  operands: readonly Operand[],
  target: SqlType,
  { context, location }: { context: CastContext; location?: number },
  scope: Scope,
): Expression {
  const refusal = (detail: string, at = location) =>
    new SqlError('cannotCoerce', `cannot cast type record to ${typeNameOf(target)}`, {
      detail,
      location: at,
    });
  const known = knownFields(target, scope);
  if (operands.length !== known.length) {
    throw refusal(`Input has too ${operands.length < known.length ? 'few' : 'many'} columns.`);
  }
  const values = (fieldsOf(target) ?? []).map(({ type }, position) => {
    const at = known.findIndex((field) => field.position === position);
    if (at < 0) return constant(null, type);
    const value = tryCoerce(operands[at], type, context, scope);
    if (value) return relabel(value, type);
    const { expression, node } = operands[at];
    const types = `${typeNameOf(expression.type)} to ${typeNameOf(type)}`;
    throw refusal(`Cannot cast type ${types} in column ${at + 1}.`, locationOf(node) ?? location);
  });
  return recordOfValues(target, values);
}

/** Records of two types can only be compared in the form that all anonymous ones share. */
export function asAnonymous(record: Expression): Expression {
  return record.type.oid === TypeOid.record ? record : call(anonymousRecord, [record]);
}
