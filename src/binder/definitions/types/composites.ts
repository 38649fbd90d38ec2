/** CREATE TYPE AS, and the ALTER TYPE of its attributes. */
import type {
  AlterTableCmd,
  AlterTableStmt,
  ColumnDef,
  CompositeTypeStmt,
  RangeVar,
} from 'libpg-query';
import { DependencyGraph, holderOf, type ObjectAddress } from '../../../catalog/dependencies.ts';
import { type CompositeType, findDomain } from '../../../catalog/types.ts';
import { required } from '../../../errors/invariant.ts';
import { SqlError } from '../../../errors/sql-error.ts';
import { unwrap } from '../../../parser/nodes.ts';
import { constant } from '../../../plan/expression-builders.ts';
import { lookUpComposite, relationName, utilityRelation } from '../../names.ts';
import { rootScope } from '../../scope.ts';
import { bindDomainCheck } from '../../types/domain-checks.ts';
import { runTableActions } from '../alter-table.ts';
import { behaviorOf, dropObjects } from '../cascade.ts';
import { columnType } from '../column-syntax.ts';
import { checkColumns, columnExists } from '../columns.ts';
import type { Draft } from '../draft.ts';
import { claimName } from '../new-names.ts';
import { describeObject } from '../objects.ts';
import { updateTypeCopies } from './copies.ts';
import { placeType } from './targets.ts';
import { typedTables } from './typed-tables.ts';
import { refuseStoredUses } from './uses.ts';

type Attribute = CompositeType['fields'][number];

export function createComposite(
  { typevar, coldeflist = [] }: CompositeTypeStmt,
  draft: Draft,
): void {
  const name = { ...relationName(required(typevar, 'name'), draft.statement), location: undefined };
  const placement = placeType(name, draft);
  claimName(placement, draft);
  const fields = coldeflist.map((node, at) => newField(unwrap(node, 'ColumnDef'), at + 1, draft));
  const oid = draft.newOid();
  putFields(
    { kind: 'composite', oid, ...placement, fields, nextFieldNumber: fields.length + 1 },
    draft,
  );
}

function newField(syntax: ColumnDef, number: number, { statement }: Draft): Attribute {
  return { name: required(syntax.colname, 'name'), number, type: columnType(syntax, statement) };
}

function putFields(type: CompositeType, draft: Draft): void {
  checkColumns(type.fields, 'view');
  draft.putType(type);
}

export function alteredComposite(range: RangeVar | undefined, { statement }: Draft): CompositeType {
  const written = required(range, 'name');
  const type = lookUpComposite(relationName(written, statement), statement);
  if (!type) {
    const { name } = utilityRelation(written, statement);
    throw new SqlError('wrongObjectType', `"${name}" is not a composite type`);
  }
  statement.lock(type.oid, 'access exclusive');
  return type;
}

type Action = (type: CompositeType, command: AlterTableCmd, draft: Draft) => void;

/** In the order in which they run, as in ALTER TABLE. The grammar allows no others. */
const ACTIONS: Readonly<Record<string, Action>> = {
  AT_DropColumn: dropField,
  AT_AlterColumnType: retypeField,
  AT_AddColumn: addField,
};

export function alterComposite({ relation, cmds = [] }: AlterTableStmt, draft: Draft): void {
  const commands = cmds.map((node) => unwrap(node, 'AlterTableCmd'));
  const behavior = commands.every((it) => behaviorOf(it) === 'cascade') ? 'cascade' : 'restrict';
  const tables = typedTables(alteredComposite(relation, draft), behavior, draft);
  for (const table of tables) runTableActions(table, commands, draft);
  for (const [kind, run] of Object.entries(ACTIONS)) {
    for (const command of commands.filter(({ subtype = 'AT_AddColumn' }) => subtype === kind)) {
      run(alteredComposite(relation, draft), command, draft);
    }
  }
}

function addField(type: CompositeType, { def }: AlterTableCmd, draft: Draft): void {
  const field = newField(unwrap(def, 'ColumnDef'), type.nextFieldNumber, draft);
  if (findField(type, field.name)) throw columnExists(type.name, field.name);
  putFields({ ...type, fields: [...type.fields, field], nextFieldNumber: field.number + 1 }, draft);
}

function dropField(type: CompositeType, command: AlterTableCmd, draft: Draft): void {
  const { name = '' } = command;
  const field = findField(type, name);
  if (field) dropObjects([fieldAddress(type, field)], behaviorOf(command), draft);
  else draft.skipMissing(command.missing_ok, missingField(type, name));
}

function retypeField(type: CompositeType, { name = '', def }: AlterTableCmd, draft: Draft): void {
  const field = requireField(type, name);
  refuseStoredUses(type, draft);
  const uses = new DependencyGraph(draft.catalog).dependentsOf(fieldAddress(type, field));
  const use = uses.find(({ dependent }) => dependent.kind !== 'domain-check');
  if (use) {
    throw new SqlError(
      'featureNotSupported',
      'cannot alter type of a column used by a view or rule',
      {
        detail: `${describeObject(use.dependent, draft)} depends on column "${name}"`,
      },
    );
  }
  const syntax = { ...unwrap(def, 'ColumnDef'), colname: name };
  changeField(type, name, { type: columnType(syntax, draft.statement) }, draft);
  updateTypeCopies(draft);
  for (const { dependent } of uses) bindChecksAgain(holderOf(dependent), draft);
}

/** Fails if one of the domain's checks makes no sense any more. */
function bindChecksAgain(oid: number, { catalog, statement }: Draft): void {
  const { base, checks } = required(findDomain(catalog, oid), 'domain');
  for (const { expression } of checks) {
    bindDomainCheck(expression, constant(null, base), rootScope(statement));
  }
}

export function renameField(
  type: CompositeType,
  oldName: string,
  name: string,
  draft: Draft,
): void {
  if (!findField(type, oldName)) {
    throw new SqlError('undefinedColumn', `column "${oldName}" does not exist`);
  }
  if (findField(type, name)) throw columnExists(type.name, name);
  changeField(type, oldName, { name }, draft);
}

export function changeField(
  type: CompositeType,
  name: string,
  changes: Partial<Attribute>,
  draft: Draft,
): void {
  draft.statement.lock(type.oid, 'access exclusive');
  const old = requireField(type, name);
  const fields = type.fields.map((field) => (field === old ? { ...field, ...changes } : field));
  putFields({ ...type, fields }, draft);
}

function fieldAddress({ oid }: CompositeType, { number }: Attribute): ObjectAddress {
  return { kind: 'field', oid, column: number };
}

function findField({ fields }: CompositeType, name: string): Attribute | undefined {
  return fields.find((field) => field.name === name);
}

function requireField(type: CompositeType, name: string): Attribute {
  const field = findField(type, name);
  if (!field) throw missingField(type, name);
  return field;
}

function missingField(type: CompositeType, name: string): SqlError {
  const message = `column "${name}" of relation "${type.name}" does not exist`;
  return new SqlError('undefinedColumn', message);
}
