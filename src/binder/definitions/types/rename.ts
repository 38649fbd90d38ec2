/** RENAME and SET SCHEMA of types and their parts. */
import type { AlterObjectSchemaStmt, RenameStmt } from 'libpg-query';
import { TEMPORARY_SCHEMA } from '../../../catalog/catalog.ts';
import type { UserType } from '../../../catalog/types.ts';
import { SqlError } from '../../../errors/sql-error.ts';
import { itemsOf } from '../../../parser/nodes.ts';
import { behaviorOf } from '../cascade.ts';
import type { Draft } from '../draft.ts';
import { claimName, refuseSystemSchema } from '../new-names.ts';
import { existingSchema } from '../targets.ts';
import { changeCheck } from './alter-domain.ts';
import { alteredComposite, renameField } from './composites.ts';
import { claimCheckName } from './domains.ts';
import { alteredDomain, alteredType, claimTypeName } from './targets.ts';
import { typedTables } from './typed-tables.ts';

export function renameInType(syntax: RenameStmt, draft: Draft): void {
  const { renameType, object, subname: oldName = '', newname: name = '' } = syntax;
  if (renameType === 'OBJECT_ATTRIBUTE') {
    const type = alteredComposite(syntax.relation, draft);
    for (const table of typedTables(type, behaviorOf(syntax), draft)) {
      draft.changeNamedColumn(table, oldName, { name });
    }
    return renameField(type, oldName, name, draft);
  }
  if (renameType === 'OBJECT_DOMCONSTRAINT') {
    const domain = alteredDomain(itemsOf(object), draft);
    claimCheckName(domain, name);
    return changeCheck(domain, oldName, { name }, draft);
  }
  const renamed = { ...alteredType(itemsOf(object), renameType, draft), name };
  putUnderNewName(renamed, '', draft);
}

export function moveType(syntax: AlterObjectSchemaStmt, draft: Draft): void {
  const { objectType, object, newschema: schema = '' } = syntax;
  const type = alteredType(itemsOf(object), objectType, draft);
  if (schema === TEMPORARY_SCHEMA || existingSchema(schema, draft).temporary || type.temporary) {
    const message = 'cannot move objects into or out of temporary schemas';
    throw new SqlError('featureNotSupported', message);
  }
  refuseSystemSchema(schema, type.name);
  if (schema !== type.schema) putUnderNewName({ ...type, schema }, ` in schema "${schema}"`, draft);
}

function putUnderNewName(type: UserType, place: string, draft: Draft): void {
  if (type.kind === 'composite' && place === '') claimName(type, draft);
  claimTypeName(type, draft, place);
  draft.putType(type);
}
