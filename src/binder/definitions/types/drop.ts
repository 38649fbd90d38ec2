/** What dropping needs to know of types and their parts. */
import type { Node } from 'libpg-query';
import { relationKindOf } from '../../../catalog/catalog.ts';
import { holderOf, type ObjectAddress } from '../../../catalog/dependencies.ts';
import { findTypeOwner, ownerOidOf } from '../../../catalog/types.ts';
import { required } from '../../../errors/invariant.ts';
import { SqlError } from '../../../errors/sql-error.ts';
import { unwrap } from '../../../parser/nodes.ts';
import { arrayTypeOf, describeType } from '../../../types/registry.ts';
import { actualSchema, displayName, visibleName } from '../../names.ts';
import { lookUpType, visibleTypeName } from '../../types/lookup.ts';
import type { Draft } from '../draft.ts';
import { missingSchema } from '../targets.ts';
import { missingType, writtenName } from './targets.ts';

/** Gives the error for one that is missing, which IF EXISTS turns into a notice. */
export function findDroppedType(
  node: Node,
  objectType: string,
  draft: Draft,
): ObjectAddress | SqlError {
  const { statement, catalog } = draft;
  const { names, arrayBounds } = unwrap(node, 'TypeName');
  const name = writtenName(names, draft);
  if (name.schema !== undefined && !catalog.schemas.has(actualSchema(name.schema, statement))) {
    return missingSchema(name.schema);
  }
  const element = lookUpType(name, statement);
  const type = element && arrayBounds ? arrayTypeOf(element) : element;
  if (!type) return missingType(name);
  if (objectType === 'OBJECT_DOMAIN' && type.shape?.kind !== 'domain') {
    throw new SqlError('wrongObjectType', `"${displayName(name)}" is not a domain`);
  }
  if (!catalog.types.has(type.oid)) throw requiredByOwner(describeType(type), type.oid, draft);
  statement.lock(type.oid, 'access exclusive');
  return { kind: 'type', oid: type.oid };
}

/** A built-in type, an array type or a row type can't be dropped by itself. */
function requiredByOwner(name: string, oid: number, { catalog, statement }: Draft): SqlError {
  const owner = findTypeOwner(catalog, ownerOidOf(oid));
  if (!owner) {
    const message = `cannot drop type ${name} because it is required by the database system`;
    return new SqlError('dependentObjectsStillExist', message);
  }
  const whole =
    owner.oid === oid && (owner.kind === 'table' || owner.kind === 'view')
      ? `${relationKindOf(owner)} ${visibleName(owner, statement)}`
      : `type ${visibleTypeName(owner, statement)}`;
  const message = `cannot drop type ${name} because ${whole} requires it`;
  const hint = `You can drop ${whole} instead.`;
  return new SqlError('dependentObjectsStillExist', message, { hint });
}

export function describeTypePart(address: ObjectAddress, { catalog, statement }: Draft): string {
  const oid = holderOf(address);
  const owner = required(findTypeOwner(catalog, ownerOidOf(oid)), 'type');
  const name = visibleTypeName(owner, statement);
  if (address.kind === 'field' && owner.kind === 'composite') {
    const field = owner.fields.find(({ number }) => number === address.column);
    return `column ${field?.name} of composite type ${name}`;
  }
  if (address.kind === 'domain-check' && owner.kind === 'domain') {
    return `constraint ${owner.checks.find((check) => check.oid === address.oid)?.name}`;
  }
  return `type ${name}${oid === owner.oid ? '' : '[]'}`;
}

export function removeTypePart(address: ObjectAddress, draft: Draft): void {
  const type = required(draft.catalog.types.get(holderOf(address)), 'type');
  draft.statement.lock(type.oid, 'access exclusive');
  if (address.kind === 'field' && type.kind === 'composite') {
    const fields = type.fields.filter(({ number }) => number !== address.column);
    draft.putType({ ...type, fields });
  } else if (type.kind === 'domain') {
    draft.putType({ ...type, checks: type.checks.filter(({ oid }) => oid !== address.oid) });
  }
}
