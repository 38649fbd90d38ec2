/** Finds the functions that an aggregate's definition names. */
import type { TypeName } from 'libpg-query';
import type { SupportFunction } from '../../../catalog/routines.ts';
import { SqlError, unsupported } from '../../../errors/sql-error.ts';
import { concreteType } from '../../../functions/polymorphism.ts';
import { namesOf } from '../../../parser/nodes.ts';
import { definitionOf } from '../../../types/registry.ts';
import { baseTypeOf, plainType, type SqlType, sqlType, TypeOid } from '../../../types/sql-type.ts';
import { describeCall } from '../../expressions/call-syntax.ts';
import { isPostgresFunction } from '../../missing-features.ts';
import { displayName, qualifiedName } from '../../names.ts';
import { findCastPath } from '../../resolution/cast-paths.ts';
import { resolveFunction } from '../../resolution/overloads.ts';
import { chooseRoutine, refuseTemporary } from '../../routines/calls.ts';
import { rootScope } from '../../scope.ts';
import type { Draft } from '../draft.ts';

export interface Support {
  readonly reference: SupportFunction;
  readonly name: string;
  readonly result: SqlType;
  readonly strict: boolean;
}

export function findSupport(
  written: TypeName,
  declared: readonly SqlType[],
  { statement }: Draft,
): Support {
  const name = qualifiedName(namesOf(written.names), statement);
  const types = declared.map(opaque);
  const described = describeCall(name, { types: declared });
  const found =
    chooseRoutine(name, { types, passesArray: true }, rootScope(statement)) ??
    resolveFunction(name.name, { types });
  if (typeof found !== 'object' && isPostgresFunction(name.name))
    throw unsupported(`function ${described}`);
  const callee =
    typeof found === 'object' &&
    ('routine' in found.declared ? found.declared.routine : found.declared);
  if (
    !callee ||
    callee.kind === 'aggregate' ||
    callee.kind === 'procedure' ||
    !('strict' in callee)
  ) {
    throw new SqlError('undefinedFunction', `function ${described} does not exist`);
  }
  if (callee.kind === 'table' || ('returnsSet' in callee && callee.returnsSet)) {
    throw new SqlError('datatypeMismatch', `function ${described} returns a set`);
  }
  if ('oid' in callee) refuseTemporary(callee);
  const { parameters } = found;
  if (
    !parameters.every((each, at) => each.polymorphism ?? isRelabelling(types[at], plainType(each)))
  ) {
    throw new SqlError('datatypeMismatch', `function ${described} requires run-time type coercion`);
  }
  const operands = types.map((type) => ({ type }));
  const result = concreteType(definitionOf(callee.result), parameters, operands);
  return {
    reference: 'oid' in callee ? callee.oid : callee.name,
    name: displayName(name),
    result: OPAQUE_OIDS.includes(result.oid) ? sqlType(result.oid) : result,
    strict: callee.strict === true,
  };
}

export function isRelabelling(from: SqlType, to: SqlType): boolean {
  if ([from.oid, baseTypeOf(from).oid, TypeOid.any].includes(to.oid)) return true;
  return findCastPath(from, to, 'implicit') === 'relabel';
}

/** The element's and the array's OID of each polymorphic family. */
const FAMILIES = { exact: [2283, 2277], compatible: [5077, 5078] };
const OPAQUE_OIDS = Object.values(FAMILIES).flat();

/** A polymorphic type as one that is like no other, so that ordinary resolution can work on it. */
function opaque(type: SqlType): SqlType {
  const { polymorphism, name } = definitionOf(type);
  if (!polymorphism) return type;
  const [oid, arrayOid] = FAMILIES[polymorphism.family];
  const element: SqlType = {
    ...sqlType(oid),
    shape: { kind: 'enum', name, displayName: name, arrayOid, members: [] },
  };
  return polymorphism.role === 'array'
    ? { ...sqlType(arrayOid), shape: { kind: 'array', element } }
    : element;
}
