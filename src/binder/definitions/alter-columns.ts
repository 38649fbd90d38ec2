/** The actions of ALTER TABLE on columns, but for those about types and identities. */
import type { AlterTableCmd } from 'libpg-query';
import { findIndex, primaryKeyOf, type Table, type TableColumn } from '../../catalog/catalog.ts';
import { columnAddress } from '../../catalog/dependencies.ts';
import { SqlError } from '../../errors/sql-error.ts';
import { unwrap } from '../../parser/nodes.ts';
import { evaluateConstant } from '../../plan/evaluate.ts';
import { isVolatile, mayWait } from '../../plan/expression-analysis.ts';
import { constant } from '../../plan/expression-builders.ts';
import { SYSTEM_COLUMNS } from '../missing-features.ts';
import { rootScope } from '../scope.ts';
import { bindDefault } from '../table-rules.ts';
import { isConstrained } from '../types/domain-checks.ts';
import type { Alteration } from './alteration.ts';
import { behaviorOf, dropObjects } from './cascade.ts';
import { readColumn } from './column-syntax.ts';
import { addFillers, checkColumns, columnExists } from './columns.ts';
import { addConstraints } from './constraints.ts';
import { storeDefault } from './stored-expressions.ts';
import { findColumn, missingColumn, requireColumn } from './targets.ts';
import { refuseStoredUses } from './types/uses.ts';

/** A row description has 16 bits for it. */
const LAST_COLUMN_NUMBER = 32767;

export function addColumn(command: AlterTableCmd, alteration: Alteration): void {
  const { table, draft } = alteration;
  const definition = unwrap(command.def, 'ColumnDef');
  const { colname: name = '' } = definition;
  if (findColumn(table, name)) {
    return draft.skipExisting(command.missing_ok, columnExists(table.name, name));
  }
  const syntax = readColumn(definition, table.name, draft.statement);
  const number = table.nextColumnNumber;
  if (number > LAST_COLUMN_NUMBER) {
    const message = `a table can have at most ${LAST_COLUMN_NUMBER} columns, with the dropped ones`;
    throw new SqlError('tooManyColumns', message);
  }
  const columns = [...table.columns, { name, type: syntax.type, number, notNull: syntax.notNull }];
  checkColumns(columns, 'table');
  draft.changeTable(table.oid, { columns, nextColumnNumber: number + 1 });
  addFillers(table.oid, [syntax], draft);
  fillOldRows(requireColumn(alteration.table, name), alteration);
  alteration.columnConstraints.push(syntax.constraints);
}

/** The constraints of the added columns wait for their own passes, since they may name later ones. */
export function addColumnConstraints(pass: 'key' | 'rule', alteration: Alteration): void {
  for (const constraints of alteration.columnConstraints) {
    const due = constraints.filter(({ keys }) => (keys ? 'key' : 'rule') === pass);
    addConstraints(alteration.table.oid, due, alteration.draft);
  }
}

/** A default that is the same for every row is kept once, and no row is touched. */
function fillOldRows(column: TableColumn, alteration: Alteration): void {
  const { statement } = alteration.draft;
  if (column.default ?? column.generated ?? column.identity)
    refuseStoredUses(alteration.table, alteration.draft);
  // The rewrite's loader computes generated columns itself.
  if (column.generated) return alteration.setValue(column, constant(null, column.type), false);
  const value = bindDefault(column, rootScope(statement));
  if (!value) return;
  // A default that breaks its domain is only an error if the table has a row.
  if (isVolatile(value) || mayWait(value) || isConstrained(column.type, statement)) {
    return alteration.setValue(column, value, false);
  }
  const missingValue = evaluateConstant(value, statement.context) ?? undefined;
  alteration.changeColumn(column, { missingValue });
}

export function dropColumn(command: AlterTableCmd, { table, draft }: Alteration): void {
  const { name = '' } = command;
  if (SYSTEM_COLUMNS.has(name)) {
    throw new SqlError('featureNotSupported', `cannot drop system column "${name}"`);
  }
  const column = findColumn(table, name);
  if (column) dropObjects([columnAddress(table, column)], behaviorOf(command), draft);
  else draft.skipMissing(command.missing_ok, missingColumn(table, name));
}

export function setDefault({ name, def: node }: AlterTableCmd, alteration: Alteration): void {
  const { table, draft } = alteration;
  const column = requireColumn(table, name);
  if (column.identity ?? column.generated) {
    const [what, part] = column.identity
      ? ['an identity', 'IDENTITY']
      : ['a generated', 'EXPRESSION'];
    const hint = node ? undefined : `Use ALTER TABLE ... ALTER COLUMN ... DROP ${part} instead.`;
    throw new SqlError('syntaxError', `${columnIn(table, column)} is ${what} column`, { hint });
  }
  const stored = node && storeDefault(column, node, draft.source.afterKeyword(node), draft);
  alteration.changeColumn(column, { default: stored });
}

export function setNotNull({ name }: AlterTableCmd, alteration: Alteration): void {
  alteration.changeColumn(requireColumn(alteration.table, name), { notNull: true });
}

export function dropNotNull({ name }: AlterTableCmd, alteration: Alteration): void {
  const { table, draft } = alteration;
  const column = requireColumn(table, name);
  if (column.identity) {
    throw new SqlError('syntaxError', `${columnIn(table, column)} is an identity column`);
  }
  const key = primaryKeyOf(table);
  if (key && findIndex(draft.catalog, key.index)?.keys.some((it) => it.source === column.number)) {
    throw new SqlError('invalidTableDefinition', `column "${name}" is in a primary key`);
  }
  alteration.changeColumn(column, { notNull: false });
}

export function dropExpression(command: AlterTableCmd, alteration: Alteration): void {
  const { table, draft } = alteration;
  const column = requireColumn(table, command.name);
  if (column.generated) return alteration.changeColumn(column, { generated: undefined });
  draft.skipMissing(
    command.missing_ok,
    wrongState(table, column, 'is not a stored generated column'),
  );
}

export function wrongState(table: Table, column: TableColumn, what: string): SqlError {
  return new SqlError('objectNotInPrerequisiteState', `${columnIn(table, column)} ${what}`);
}

function columnIn(table: Table, column: TableColumn): string {
  return `column "${column.name}" of relation "${table.name}"`;
}
