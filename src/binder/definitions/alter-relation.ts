/** The actions of ALTER that are about a relation as a whole, and so aren't just for tables. */
import type { AlterOwnerStmt, AlterTableCmd, AlterTableType } from 'libpg-query';
import { type Relation, relationKindOf, type Table } from '../../catalog/catalog.ts';
import { foreignKeysTo } from '../../catalog/dependencies.ts';
import { SqlError, unsupported } from '../../errors/sql-error.ts';
import { itemsOf, namesOf } from '../../parser/nodes.ts';
import { optionsOf } from '../statements/options.ts';
import { objectTypeName } from '../statements/statement-name.ts';
import { checkOptionIn, setCheckOption } from './create-view.ts';
import type { Draft } from './draft.ts';
import { namedRoutine, namesRoutine } from './routines/alter.ts';
import { partsOf } from './rename.ts';
import { checkTablespace } from './storage-clauses.ts';
import { parameterName, storageParameters } from './storage-parameters.ts';
import { existingSchema, notForKind, requireRole } from './targets.ts';
import { alteredType, namesType } from './types/targets.ts';

type Action = (relation: Relation, command: AlterTableCmd, draft: Draft) => void;

export const RELATION_ACTIONS: Readonly<Partial<Record<AlterTableType, Action>>> = {
  AT_SetRelOptions: setParameters,
  AT_ResetRelOptions: resetParameters,
  AT_SetLogged: (relation, _, draft) => setUnlogged(relation, false, draft),
  AT_SetUnLogged: (relation, _, draft) => setUnlogged(relation, true, draft),
  // These can only ask for what already holds: there is one role, one tablespace, and no OID column.
  AT_ChangeOwner: (_, { newowner }, draft) => void requireRole(newowner, draft),
  AT_SetTableSpace: (_, { name }) => checkTablespace(name),
  AT_DropOids: () => undefined,
};

export function alterOwner({ objectType, object, newowner }: AlterOwnerStmt, draft: Draft): void {
  if (namesRoutine(objectType)) {
    requireRole(newowner, draft);
    return void namedRoutine(object, objectType, draft);
  }
  if (namesType(objectType)) {
    requireRole(newowner, draft);
    return void alteredType(itemsOf(object), objectType, draft);
  }
  if (objectType !== 'OBJECT_SCHEMA' || !object) {
    throw unsupported(`ALTER ${objectTypeName(objectType)} ... OWNER`);
  }
  requireRole(newowner, draft);
  existingSchema(namesOf([object])[0], draft);
}

function setParameters(relation: Relation, { def }: AlterTableCmd, draft: Draft): void {
  if (relation.kind === 'sequence') throw notForAction(relation, 'SET');
  if (relation.kind === 'view') return setCheckOption(relation, checkOptionIn(itemsOf(def)), draft);
  const { parameters = [] } = storageParameters(itemsOf(def), relation.kind);
  draft.put({ ...relation, parameters: new Map([...(relation.parameters ?? []), ...parameters]) });
}

function resetParameters(relation: Relation, { def }: AlterTableCmd, draft: Draft): void {
  if (relation.kind === 'sequence') throw notForAction(relation, 'RESET');
  const options = optionsOf(itemsOf(def));
  if (options.some(({ arg }) => arg)) {
    throw new SqlError('syntaxError', 'RESET must not include values for parameters');
  }
  const names = options.map(parameterName);
  if (relation.kind === 'view') {
    if (names.includes('check_option')) setCheckOption(relation, undefined, draft);
  } else {
    const kept = [...(relation.parameters ?? [])].filter(([name]) => !names.includes(name));
    draft.put({ ...relation, parameters: new Map(kept) });
  }
}

function setUnlogged(relation: Relation, unlogged: boolean, draft: Draft): void {
  if (
    relation.kind === 'view' ||
    relation.kind === 'index' ||
    relationKindOf(relation) === 'materialized view'
  ) {
    throw notForAction(relation, unlogged ? 'SET UNLOGGED' : 'SET LOGGED');
  }
  if (relation.temporary) {
    const message = `cannot change logged status of table "${relation.name}" because it is temporary`;
    throw new SqlError('invalidTableDefinition', message);
  }
  if (relation.kind === 'table') checkReferences(relation, unlogged, draft);
  for (const part of [relation, ...partsOf(relation, draft)]) draft.put({ ...part, unlogged });
}

/** No logged table may refer to an unlogged one. */
function checkReferences(table: Table, unlogged: boolean, draft: Draft): void {
  const related = unlogged
    ? foreignKeysTo(draft.catalog, table.oid).map((reference) => reference.table)
    : table.constraints.flatMap((it) =>
        it.kind === 'foreign-key' ? [draft.table(it.referencedTable)] : [],
      );
  const other = related.find((it) => it.oid !== table.oid && (it.unlogged ?? false) !== unlogged);
  if (!other) return;
  const [wanted, theirs] = unlogged ? ['unlogged', 'logged'] : ['logged', 'unlogged'];
  const message = `could not change table "${table.name}" to ${wanted} because it references ${theirs} table "${other.name}"`;
  throw new SqlError('invalidTableDefinition', message);
}

function notForAction(relation: Relation, action: string): SqlError {
  const message = `ALTER action ${action} cannot be performed on relation "${relation.name}"`;
  return notForKind(relation, message);
}
