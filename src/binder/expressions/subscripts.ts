import type { A_Indices, Node } from 'libpg-query';
import { required } from '../../errors/invariant.ts';
import { SqlError } from '../../errors/sql-error.ts';
import {
  arrayElement,
  arraySlice,
  arrayWithElement,
  arrayWithSlice,
} from '../../functions/arrays/subscripts.ts';
import { locationOf } from '../../parser/nodes.ts';
import { call, constant } from '../../plan/expression-builders.ts';
import type { Expression } from '../../plan/expression.ts';
import { checkDimensionCount } from '../../types/arrays/dimensions.ts';
import { elementTypeOf } from '../../types/registry.ts';
import { INTEGER, type SqlType, TypeOid } from '../../types/sql-type.ts';
import { tryCoerce, typeNameOf } from '../resolution/coercion.ts';
import type { Scope } from '../scope.ts';
import { bindOperand } from './expression.ts';
import { jsonbSubscripts } from './jsonb-subscripts.ts';

/** A part of a value that subscripts or a field's name pick. */
export interface Part {
  /** Its present value. */
  readonly value: Expression;
  /** The whole with another value, of the part's type, in its place. */
  replacedBy(value: Expression): Expression;
}

/** `whole` is not of a domain. */
export function subscriptedPart(
  whole: Expression,
  subscripts: readonly A_Indices[],
  location: number | undefined,
  scope: Scope,
): Part {
  const element = elementTypeOf(whole.type);
  if (element) return arrayPart(whole, element, subscripts, scope);
  if (whole.type.oid === TypeOid.jsonb) return jsonbSubscripts(whole, subscripts, scope);
  const message = `cannot subscript type ${typeNameOf(whole.type)} because it does not support subscripting`;
  throw new SqlError('datatypeMismatch', message, { location });
}

function arrayPart(
  array: Expression,
  element: SqlType,
  subscripts: readonly A_Indices[],
  scope: Scope,
): Part {
  const isSlice = subscripts.some((subscript) => subscript.is_slice);
  const operands = isSlice
    ? bindRanges(subscripts, scope)
    : subscripts.map(({ uidx }) => bindSubscript(required(uidx, 'subscript'), scope));
  const [read, write] = isSlice ? [arraySlice, arrayWithSlice] : [arrayElement, arrayWithElement];
  checkDimensionCount(subscripts.length);
  return {
    value: { ...call(read, [array, ...operands]), type: isSlice ? array.type : element },
    replacedBy: (value) => ({ ...call(write, [array, value, ...operands]), type: array.type }),
  };
}

/** Beside a range, `[n]` means `[1:n]`. */
function bindRanges(subscripts: readonly A_Indices[], scope: Scope): Expression[] {
  const bind = (node: Node | undefined) => node && bindSubscript(node, scope);
  const bounds = subscripts.flatMap(({ is_slice: isRange, lidx, uidx }) => [
    isRange ? bind(lidx) : constant(1, INTEGER),
    bind(uidx),
  ]);
  const omitted = bounds.reduce((mask, bound, at) => (bound ? mask : mask | (1 << at)), 0);
  return [constant(omitted, INTEGER), ...bounds.map((bound) => bound ?? constant(0, INTEGER))];
}

function bindSubscript(node: Node, scope: Scope): Expression {
  const subscript = tryCoerce(bindOperand(node, scope), INTEGER, 'assignment', scope);
  if (subscript) return subscript;
  throw new SqlError('datatypeMismatch', 'array subscript must have type integer', {
    location: locationOf(node),
  });
}
