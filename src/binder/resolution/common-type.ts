import { SqlError } from '../../errors/sql-error.ts';
import { locationOf } from '../../parser/nodes.ts';
import type { Expression } from '../../plan/expression.ts';
import { definitionOf, typeKey } from '../../types/registry.ts';
import {
  baseTypeOf,
  isBuiltInOid,
  NO_MODIFIER,
  plainType,
  type SqlType,
  sqlType,
  TEXT,
  TypeOid,
  withModifier,
} from '../../types/sql-type.ts';
import type { Operand, Scope } from '../scope.ts';
import { canCoerce } from './cast-paths.ts';
import { coerce, typeNameOf } from './coercion.ts';

interface Choice {
  readonly type: SqlType;
  /** The position of the first type of another category, which ends the search. */
  readonly mismatch?: number;
}

/** The rules of "UNION, CASE, and Related Constructs" in PostgreSQL's manual. */
function chooseType(types: readonly SqlType[]): Choice {
  const isDomain = types[0].shape?.kind === 'domain';
  if (isDomain && types.every(({ oid }) => oid === types[0].oid)) return { type: types[0] };
  let type: SqlType | undefined;
  for (const [position, given] of types.entries()) {
    const next = baseTypeOf(given);
    if (next.oid === TypeOid.unknown) continue;
    if (next.oid === type?.oid) {
      // Of anonymous records with different fields, nothing more is known.
      if (type.shape && typeKey(type) !== typeKey(next) && isBuiltInOid(type.oid)) {
        type = sqlType(type.oid);
      }
      continue;
    }
    if (type) {
      const { category, preferred } = definitionOf(type);
      if (definitionOf(next).category !== category) return { type, mismatch: position };
      const widens = canCoerce(type, next, 'implicit') && !canCoerce(next, type, 'implicit');
      if (preferred || !widens) continue;
    }
    type = next;
  }
  return { type: type ?? TEXT };
}

/** Without a modifier. */
export function commonTypeOf(types: readonly SqlType[]): SqlType | undefined {
  const { type, mismatch } = chooseType(types);
  const isCommon = mismatch === undefined && types.every((it) => canCoerce(it, type, 'implicit'));
  return isCommon ? plainType(type) : undefined;
}

export function typesOf(operands: readonly Operand[]): SqlType[] {
  return operands.map(({ expression }) => expression.type);
}

export interface Unified {
  /** It has a modifier only when all the expressions have that one. */
  readonly type: SqlType;
  readonly expressions: Expression[];
}

/** Coerces operands to their common type. `construct` names the syntax in errors. */
export function unify(operands: readonly Operand[], construct: string, scope: Scope): Unified {
  const { type: common, mismatch } = chooseType(typesOf(operands));
  if (mismatch !== undefined) {
    const { expression, node } = operands[mismatch];
    const types = `${typeNameOf(common)} and ${typeNameOf(baseTypeOf(expression.type))}`;
    throw new SqlError('datatypeMismatch', `${construct} types ${types} cannot be matched`, {
      location: locationOf(node),
    });
  }
  const expressions = operands.map((operand) => {
    const { type } = operand.expression;
    if (canCoerce(type, common, 'implicit')) return coerce(operand, common, scope);
    const message = `${construct} could not convert type ${typeNameOf(type)} to ${typeNameOf(common)}`;
    throw new SqlError('cannotCoerce', message, { location: locationOf(operand.node) });
  });
  const { modifier } = expressions[0].type;
  const agree = expressions.every(({ type }) => type.modifier === modifier);
  return { type: withModifier(common, agree ? modifier : NO_MODIFIER), expressions };
}
