/** Where a new type goes, and which existing one a definition names. */
import type { Node } from 'libpg-query';
import {
  type Domain,
  findNamedType,
  findTypeOwner,
  ownerOidOf,
  type UserType,
} from '../../../catalog/types.ts';
import { SqlError, unsupported } from '../../../errors/sql-error.ts';
import { namesOf } from '../../../parser/nodes.ts';
import { describeType } from '../../../types/registry.ts';
import { isBuiltInOid, type SqlType } from '../../../types/sql-type.ts';
import { displayName, type QualifiedName, qualifiedName, requireSchema } from '../../names.ts';
import { lookUpType } from '../../types/lookup.ts';
import type { Draft } from '../draft.ts';
import { placeRelation } from '../new-names.ts';

export type TypePlacement = Pick<UserType, 'schema' | 'name' | 'temporary'>;

export function namesType(objectType: string | undefined): boolean {
  return objectType === 'OBJECT_TYPE' || objectType === 'OBJECT_DOMAIN';
}

export function writtenName(
  names: readonly Node[] | undefined,
  { statement }: Draft,
): QualifiedName {
  return qualifiedName(namesOf(names), statement);
}

export function placeType({ schema, name }: QualifiedName, draft: Draft): TypePlacement {
  const placement = placeRelation({ schemaname: schema, relname: name }, draft);
  claimTypeName(placement, draft);
  return placement;
}

/** `place` ends the message, where it has to say which schema is meant. */
export function claimTypeName(
  { schema, name }: TypePlacement,
  { catalog }: Draft,
  place = '',
): void {
  if (!findNamedType(catalog, schema, name)) return;
  throw new SqlError('duplicateObject', `type "${name}" already exists${place}`);
}

export function missingType(name: QualifiedName): SqlError {
  return new SqlError('undefinedObject', `type "${displayName(name)}" does not exist`);
}

/** Any type at all, locked against other changes and against use. */
export function lockedType(names: readonly Node[] | undefined, draft: Draft): SqlType {
  const name = writtenName(names, draft);
  requireSchema(name, draft.statement);
  const type = lookUpType(name, draft.statement);
  if (!type) throw missingType(name);
  if (!isBuiltInOid(type.oid)) draft.statement.lock(ownerOidOf(type.oid), 'access exclusive');
  return type;
}

export function notA(type: SqlType, kind: 'a domain' | 'an enum'): SqlError {
  return new SqlError('wrongObjectType', `${describeType(type)} is not ${kind}`);
}

export function alteredDomain(names: readonly Node[] | undefined, draft: Draft): Domain {
  const type = lockedType(names, draft);
  const found = draft.catalog.types.get(type.oid);
  if (found?.kind !== 'domain') throw notA(type, 'a domain');
  return found;
}

/** ALTER TYPE will do for a domain too. */
export function alteredType(
  names: readonly Node[] | undefined,
  objectType: string | undefined,
  draft: Draft,
): UserType {
  if (objectType === 'OBJECT_DOMAIN') return alteredDomain(names, draft);
  const type = lockedType(names, draft);
  const found = draft.catalog.types.get(type.oid);
  if (found) return found;
  const name = describeType(type);
  if (isBuiltInOid(type.oid)) throw unsupported(`changing the built-in type ${name}`);
  if (findTypeOwner(draft.catalog, type.oid)) {
    const hint = 'Use ALTER TABLE instead.';
    throw new SqlError('wrongObjectType', `${name} is a table's row type`, { hint });
  }
  throw new SqlError('wrongObjectType', `cannot alter array type ${name}`, {
    hint: `You can alter type ${name.slice(0, -2)}, which will alter the array type as well.`,
  });
}
