/** Midas has no `regclass` type, but takes a relation's name where PostgreSQL takes one. */
import type { Node } from 'libpg-query';
import { namesOf } from '../../parser/nodes.ts';
import { constant } from '../../plan/expression-builders.ts';
import type { Expression } from '../../plan/expression.ts';
import { definitionOf } from '../../types/registry.ts';
import { sqlType, TEXT, TypeOid } from '../../types/sql-type.ts';
import { atLocation } from '../located-errors.ts';
import { relationInText } from '../names.ts';
import { isUntyped } from '../resolution/coercion.ts';
import type { Operand, Scope } from '../scope.ts';
import { castExplicitly } from './casts.ts';
import { bindOperand } from './expression.ts';
import { callBuiltIn } from './function-call.ts';

const OID = sqlType(TypeOid.oid);

/** What is being cast, if the node is a cast to `regclass`. */
export function castToRegclass(node: Node | undefined): Node | undefined {
  if (!node || !('TypeCast' in node)) return undefined;
  const { arg, typeName } = node.TypeCast;
  const written = namesOf(typeName?.names).join('.');
  return /^(pg_catalog\.)?regclass$/.test(written) && !typeName?.arrayBounds ? arg : undefined;
}

/** Gives an OID. A literal is looked up now, and any other text each time that it is evaluated. */
export function bindRelationArgument(written: Node, scope: Scope): Operand {
  const node = castToRegclass(written) ?? written;
  if ('A_Const' in node && node.A_Const.sval) {
    const { sval, location = 0 } = node.A_Const;
    return {
      expression: constant(BigInt(oidOfLiteral(sval.sval ?? '', location, scope)), OID),
      node,
    };
  }
  const operand = bindOperand(node, scope);
  if (!isText(operand.expression)) return operand;
  const name = castExplicitly(operand, TEXT, undefined, scope);
  return { expression: callBuiltIn('pg_relation_oid', undefined, scope, [name]), node };
}

function isText(expression: Expression): boolean {
  return isUntyped(expression) || definitionOf(expression.type).category === 'string';
}

function oidOfLiteral(text: string, location: number, scope: Scope): number {
  const frozen = scope.replay?.stored.quotedNames?.find((name) => name.location === location);
  const { statement, recording } = scope;
  const { oid } = frozen ?? atLocation(location, () => relationInText(text, statement));
  // Drawing from a sequence can't wait for its lock, and stored SQL needs its relation to stay.
  if (statement.catalog.relations.get(oid)?.kind === 'sequence')
    statement.lock(oid, 'row exclusive');
  else if (recording) statement.lock(oid, 'access share');
  recording?.noteQuotedName({ location, oid });
  return oid;
}
