/** ALTER TABLE, whose syntax ALTER INDEX, ALTER SEQUENCE and ALTER VIEW share. */
import type { AlterTableCmd, AlterTableStmt, AlterTableType } from 'libpg-query';
import type { Relation } from '../../catalog/catalog.ts';
import { unsupported } from '../../errors/sql-error.ts';
import { unwrap } from '../../parser/nodes.ts';
import type { TableLockMode } from '../../storage/locks/modes.ts';
import { objectTypeName } from '../statements/statement-name.ts';
import {
  addColumn,
  addColumnConstraints,
  dropColumn,
  dropExpression,
  dropNotNull,
  setDefault,
  setNotNull,
} from './alter-columns.ts';
import {
  addConstraint,
  alterConstraint,
  dropConstraint,
  validateConstraint,
} from './alter-constraints.ts';
import { addIdentity, dropIdentity, setIdentity } from './alter-identity.ts';
import { RELATION_ACTIONS } from './alter-relation.ts';
import { adaptToNewTypes, changeType } from './alter-type.ts';
import { Alteration } from './alteration.ts';
import type { Draft } from './draft.ts';
import { alteredRelation, checkAlteredKind, KINDS_OF_RELATION, notForKind } from './targets.ts';
import { alterComposite } from './types/composites.ts';
import { dropTableType, refuseIfTyped, setTableType } from './types/typed-tables.ts';

/**
 * Actions run by pass and not as written, as in PostgreSQL. So one statement can drop a key and add
 * another, or name a column before it adds it.
 */
const PASSES = ['drop', 'type', 'column', 'attribute', 'key', 'rule', 'other'] as const;

type Pass = (typeof PASSES)[number];

interface Action {
  /** As messages call it. */
  readonly name: string;
  readonly pass: Pass;
  readonly run: (command: AlterTableCmd, alteration: Alteration) => void;
}

const ON_COLUMN = 'ALTER COLUMN ...';

const TABLE_ACTIONS: Readonly<Partial<Record<AlterTableType, Action>>> = {
  AT_DropColumn: { name: 'DROP COLUMN', pass: 'drop', run: dropColumn },
  AT_DropConstraint: { name: 'DROP CONSTRAINT', pass: 'drop', run: dropConstraint },
  AT_DropNotNull: { name: `${ON_COLUMN} DROP NOT NULL`, pass: 'drop', run: dropNotNull },
  AT_DropIdentity: { name: `${ON_COLUMN} DROP IDENTITY`, pass: 'drop', run: dropIdentity },
  AT_DropExpression: { name: `${ON_COLUMN} DROP EXPRESSION`, pass: 'drop', run: dropExpression },
  AT_AlterColumnType: { name: `${ON_COLUMN} SET DATA TYPE`, pass: 'type', run: changeType },
  AT_AddColumn: { name: 'ADD COLUMN', pass: 'column', run: addColumn },
  AT_SetNotNull: { name: `${ON_COLUMN} SET NOT NULL`, pass: 'attribute', run: setNotNull },
  AT_AddConstraint: { name: 'ADD CONSTRAINT', pass: 'rule', run: addConstraint },
  AT_ColumnDefault: { name: `${ON_COLUMN} SET DEFAULT`, pass: 'rule', run: setDefault },
  AT_AddIdentity: { name: `${ON_COLUMN} ADD IDENTITY`, pass: 'rule', run: addIdentity },
  AT_SetIdentity: { name: `${ON_COLUMN} SET`, pass: 'other', run: setIdentity },
  AT_AddOf: { name: 'OF', pass: 'other', run: setTableType },
  AT_DropOf: { name: 'NOT OF', pass: 'other', run: dropTableType },
  AT_AlterConstraint: { name: 'ALTER CONSTRAINT', pass: 'other', run: alterConstraint },
  AT_ValidateConstraint: { name: 'VALIDATE CONSTRAINT', pass: 'other', run: validateConstraint },
};

/** Where the words of a missing action can't be read off the parser's name for it. */
const MISSING_ACTIONS: readonly (readonly [RegExp, string])[] = [
  [/Trig/, 'enabling or disabling a trigger'],
  [/Rule/, 'enabling or disabling a rule'],
  [/RowSecurity/, 'row security'],
  [/Partition/, 'table partitioning'],
  [/Inherit/, 'table inheritance'],
  [/Cluster/, 'clustering'],
];

export function alterTable(alter: AlterTableStmt, draft: Draft): void {
  if (alter.objtype === 'OBJECT_TYPE') return alterComposite(alter, draft);
  if (!KINDS_OF_RELATION[alter.objtype ?? '']) {
    throw unsupported(`ALTER ${objectTypeName(alter.objtype)}`);
  }
  const commands = (alter.cmds ?? []).map((node) => unwrap(node, 'AlterTableCmd'));
  const relation = alteredRelation(alter, lockModeOf(commands), draft);
  if (!relation) return;
  checkAlteredKind(relation, alter.objtype);
  for (const { subtype } of commands) refuseIfTyped(relation, subtype);
  const isGeneral = ({ subtype = 'AT_AddColumn' }: AlterTableCmd) => subtype in RELATION_ACTIONS;
  runTableActions(
    relation,
    commands.filter((command) => !isGeneral(command)),
    draft,
  );
  for (const command of commands) {
    const current = draft.catalog.relations.get(relation.oid) ?? relation;
    RELATION_ACTIONS[command.subtype ?? 'AT_AddColumn']?.(current, command, draft);
  }
}

export function runTableActions(
  table: Relation,
  commands: readonly AlterTableCmd[],
  draft: Draft,
): void {
  if (commands.length === 0) return;
  const actions = commands.map((command) => ({ command, ...actionOf(command) }));
  if (table.kind !== 'table' || table.materialized) throw notATable(table, actions[0]);
  draft.work.requireSettled(table, 'ALTER TABLE');
  const alteration = new Alteration(table, draft);
  for (const pass of PASSES) {
    if (pass === 'column') adaptToNewTypes(alteration);
    if (pass === 'key' || pass === 'rule') addColumnConstraints(pass, alteration);
    for (const { command, run } of actions.filter((action) => action.pass === pass)) {
      run(command, alteration);
    }
  }
  alteration.finish();
}

function actionOf(command: AlterTableCmd): Action {
  const { subtype = 'AT_AddColumn', def } = command;
  const action = TABLE_ACTIONS[subtype];
  if (!action) throw unsupported(missingActionName(subtype));
  if (subtype === 'AT_ColumnDefault' && !def) return { ...action, pass: 'drop' };
  const isKey = /PRIMARY|UNIQUE/.test(addedConstraintType(command) ?? '');
  return isKey ? { ...action, pass: 'key' } : action;
}

function addedConstraintType({ subtype, def }: AlterTableCmd): string | undefined {
  return subtype === 'AT_AddConstraint' ? unwrap(def, 'Constraint').contype : undefined;
}

function missingActionName(subtype: AlterTableType): string {
  const words = subtype.replace('AT_', '').replace(/(?<=[a-z])(?=[A-Z])/g, ' ');
  const known = MISSING_ACTIONS.find(([pattern]) => pattern.test(subtype));
  return known?.[1] ?? `ALTER TABLE ... ${words.toUpperCase()}`;
}

function notATable(relation: Relation, { name, run }: Action): Error {
  if (relation.kind === 'view' && run === setDefault) return unsupported("a view column's default");
  return notForKind(
    relation,
    `ALTER action ${name} cannot be performed on relation "${relation.name}"`,
  );
}

/** The strongest that any of the actions needs. */
function lockModeOf(commands: readonly AlterTableCmd[]): TableLockMode {
  const others = commands.filter(({ subtype }) => subtype !== 'AT_ValidateConstraint');
  if (others.length === 0) return 'share update exclusive';
  const addsReferences = others.every((it) => addedConstraintType(it) === 'CONSTR_FOREIGN');
  return addsReferences ? 'share row exclusive' : 'access exclusive';
}
