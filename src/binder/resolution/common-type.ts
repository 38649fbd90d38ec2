import { SqlError } from '../../errors/sql-error.ts';
import { locationOf } from '../../parser/nodes.ts';
import type { Expression } from '../../plan/expression.ts';
import { definitionOf } from '../../types/registry.ts';
import { NO_MODIFIER, type SqlType, sqlType, TypeOid } from '../../types/sql-type.ts';
import type { Operand, Scope } from '../scope.ts';
import { canCoerce } from './cast-paths.ts';
import { coerce, typeNameOf } from './coercion.ts';

interface Choice {
  readonly oid: number;
  /** The first operand of another category, which ends the search. */
  readonly mismatch?: Operand;
}

/** The rules of "UNION, CASE, and Related Constructs" in PostgreSQL's manual. */
function chooseType(operands: readonly Operand[]): Choice {
  let oid: number = TypeOid.unknown;
  for (const operand of operands) {
    const next = operand.expression.type.oid;
    if (next === TypeOid.unknown || next === oid) continue;
    if (oid !== TypeOid.unknown) {
      const { category, preferred } = definitionOf({ oid });
      if (definitionOf({ oid: next }).category !== category) return { oid, mismatch: operand };
      const widens = canCoerce(oid, next, 'implicit') && !canCoerce(next, oid, 'implicit');
      if (preferred || !widens) continue;
    }
    oid = next;
  }
  return { oid: oid === TypeOid.unknown ? TypeOid.text : oid };
}

export function findCommonType(operands: readonly Operand[]): number | undefined {
  const { oid, mismatch } = chooseType(operands);
  const fits = ({ expression }: Operand) => canCoerce(expression.type.oid, oid, 'implicit');
  return !mismatch && operands.every(fits) ? oid : undefined;
}

export interface Unified {
  /** It has a modifier only when all the expressions have that one. */
  readonly type: SqlType;
  readonly expressions: Expression[];
}

/** Coerces operands to their common type. `construct` names the syntax in errors. */
export function unify(operands: readonly Operand[], construct: string, scope: Scope): Unified {
  const { oid, mismatch } = chooseType(operands);
  if (mismatch) {
    const types = `${typeNameOf({ oid })} and ${typeNameOf(mismatch.expression.type)}`;
    throw new SqlError('datatypeMismatch', `${construct} types ${types} cannot be matched`, {
      location: locationOf(mismatch.node),
    });
  }
  const expressions = operands.map((operand) => {
    const { type } = operand.expression;
    if (canCoerce(type.oid, oid, 'implicit')) return coerce(operand, oid, scope);
    const message = `${construct} could not convert type ${typeNameOf(type)} to ${typeNameOf({ oid })}`;
    throw new SqlError('cannotCoerce', message, { location: locationOf(operand.node) });
  });
  const { modifier } = expressions[0].type;
  const agree = expressions.every(({ type }) => type.modifier === modifier);
  return { type: sqlType(oid, agree ? modifier : NO_MODIFIER), expressions };
}
