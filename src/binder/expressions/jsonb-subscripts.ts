import type { A_Indices } from 'libpg-query';
import { SqlError } from '../../errors/sql-error.ts';
import { jsonbPart, jsonbWithPart } from '../../functions/json/editing.ts';
import { locationOf } from '../../parser/nodes.ts';
import { call, constant } from '../../plan/expression-builders.ts';
import type { Expression } from '../../plan/expression.ts';
import { BOOLEAN, INTEGER, TEXT, TypeOid } from '../../types/sql-type.ts';
import { tryCoerce, typeNameOf } from '../resolution/coercion.ts';
import type { Scope } from '../scope.ts';
import { bindOperand } from './expression.ts';
import type { Part } from './subscripts.ts';

export function jsonbSubscripts(
  whole: Expression,
  subscripts: readonly A_Indices[],
  scope: Scope,
): Part {
  const steps = subscripts.map((subscript) => bindStep(subscript, scope));
  const path = steps.map((step): Expression =>
    step.type.oid === TypeOid.int4
      ? { kind: 'cast', method: 'text', type: TEXT, operands: [step] }
      : step,
  );
  const startsAsArray = constant(steps[0].type.oid === TypeOid.int4, BOOLEAN);
  return {
    value: call(jsonbPart, [whole, ...path]),
    replacedBy: (value) => call(jsonbWithPart, [whole, value, startsAsArray, ...path]),
  };
}

function bindStep({ is_slice: isSlice, uidx }: A_Indices, scope: Scope): Expression {
  const location = locationOf(uidx);
  if (isSlice || !uidx)
    throw new SqlError('datatypeMismatch', 'jsonb subscript does not support slices', { location });
  const operand = bindOperand(uidx, scope);
  const step =
    tryCoerce(operand, TEXT, 'implicit', scope) ?? tryCoerce(operand, INTEGER, 'implicit', scope);
  if (step) return step;
  throw new SqlError(
    'datatypeMismatch',
    `subscript type ${typeNameOf(operand.expression.type)} is not supported`,
    {
      location,
      hint: 'jsonb subscript must be coercible to either integer or text.',
    },
  );
}
