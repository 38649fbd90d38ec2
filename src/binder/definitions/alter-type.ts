/** ALTER COLUMN ... TYPE, and what it means for all that uses the column. */
import type { AlterTableCmd, Node } from 'libpg-query';
import {
  columnNumbered,
  type Index,
  indexesOf,
  type IndexKey,
  positionOf,
  relationKindOf,
  type StoredSql,
  type TableColumn,
} from '../../catalog/catalog.ts';
import {
  columnAddress,
  columnsUsedBy,
  DependencyGraph,
  foreignKeysTo,
  rowColumnsOf,
} from '../../catalog/dependencies.ts';
import { SqlError } from '../../errors/sql-error.ts';
import { comparedAs } from '../../functions/comparisons.ts';
import { unwrap } from '../../parser/nodes.ts';
import { quoteIdentifier } from '../../parser/tokens.ts';
import type { Expression } from '../../plan/expression.ts';
import { definitionOf, describeType } from '../../types/registry.ts';
import { NO_MODIFIER, type SqlType, TypeOid } from '../../types/sql-type.ts';
import { bindOperand } from '../expressions/expression.ts';
import { canCoerce } from '../resolution/cast-paths.ts';
import { isUntyped, relabel, tryCoerce, typeNameOf } from '../resolution/coercion.ts';
import { assignTo } from '../statements/assignment.ts';
import type { Alteration } from './alteration.ts';
import { columnType } from './column-syntax.ts';
import { checkColumns } from './columns.ts';
import { bindCheck } from './constraints.ts';
import { checkColumnPairs } from './foreign-keys.ts';
import { bindIndexKey, bindIndexPredicate, rebuildIndex, requireOrder } from './indexes.ts';
import { describeObject } from './objects.ts';
import { checkOperatorClass } from './operator-classes.ts';
import { SequenceOptions } from './sequence-options.ts';
import { changeNumbers, sequenceWithOid } from './sequences.ts';
import { type Bind, requireImmutable, rowScope, storeAgain } from './stored-expressions.ts';
import { requireColumn } from './targets.ts';
import { refuseStoredUses } from './types/uses.ts';

export function changeType({ name, def }: AlterTableCmd, alteration: Alteration): void {
  const { table, draft, retyped } = alteration;
  const column = requireColumn(table, name);
  const syntax = unwrap(def, 'ColumnDef');
  const type = columnType({ ...syntax, colname: name }, draft.statement);
  checkColumns([{ ...column, type }], 'table');
  if (retyped.has(column.number)) {
    throw new SqlError('featureNotSupported', `cannot alter type of column "${name}" twice`);
  }
  retyped.add(column.number);
  refuseStoredUses(table, draft);
  convertValues(column, type, syntax.raw_default, alteration);
  alteration.changeColumn(column, { type, ...convertedFiller(column, type, alteration) });
  refuseFixedUses(column, alteration);
}

function convertValues(
  column: TableColumn,
  type: SqlType,
  using: Node | undefined,
  alteration: Alteration,
): void {
  const { oldRow, draft } = alteration;
  if (using && column.generated) {
    const message = 'cannot specify USING when altering type of generated column';
    const detail = `Column "${column.name}" is a generated column.`;
    throw new SqlError('invalidColumnDefinition', message, { detail });
  }
  const scope = rowScope(oldRow, 'transform expressions', draft);
  const old = oldRow.columns[positionOf(oldRow.table, column.number)];
  const operand = using ? bindOperand(using, scope) : { expression: old };
  const value = tryCoerce(operand, type, 'assignment', scope);
  if (!value) {
    const cast = `${quoteIdentifier(column.name)}::${describeType(type)}`;
    throw using
      ? cannotCast('result of USING clause for ', column, type, 'to add an explicit cast')
      : cannotCast('', column, type, column.generated ? undefined : `to specify "USING ${cast}"`);
  }
  const converted = relabel(value, type);
  alteration.setValue(column, converted, keepsValue(converted, old));
}

/** Whether the value is the old one under another name, as when a varchar's limit grows. */
function keepsValue(value: Expression, old: Expression): boolean {
  if (value === old) return true;
  if (value.kind !== 'cast' || !isVaryingText(value.type) || !isVaryingText(old.type)) return false;
  const { modifier } = value.type;
  const fits =
    modifier === NO_MODIFIER ||
    (old.type.modifier !== NO_MODIFIER && old.type.modifier <= modifier);
  return fits && keepsValue(value.operands[0], old);
}

function isVaryingText(type: SqlType): boolean {
  return !type.shape && comparedAs(type) === TypeOid.text;
}

function convertedFiller(
  column: TableColumn,
  type: SqlType,
  { table, draft }: Alteration,
): Partial<TableColumn> {
  if (column.identity) {
    const sequence = sequenceWithOid(column.identity.sequence, draft);
    changeNumbers(sequence, new SequenceOptions([], draft.statement, type), draft);
  }
  const stored = column.default ?? column.generated;
  if (!stored) return {};
  const bindPlain: Bind = (node, scope) => bindOperand(node, scope).expression;
  const { expression } = storeAgain(stored, table, bindPlain, draft);
  const source = isUntyped(expression) ? column.type : expression.type;
  if (!canCoerce(source, type, 'assignment')) {
    throw cannotCast(column.default ? 'default for ' : 'generation expression for ', column, type);
  }
  const typed = isUntyped(expression) ? withCast(stored, column.type) : stored;
  if (column.default) return { default: typed };
  const bind: Bind = (node, scope) =>
    assignTo({ ...column, type }, bindOperand(node, scope), scope);
  const generated = storeAgain(typed, table, bind, draft);
  requireImmutable(generated.expression, 'generation expression is not immutable');
  return { generated: generated.stored };
}

/** A literal that took the column's type must keep it: '1.5' is a numeric, and no integer. */
function withCast(stored: StoredSql, type: SqlType): StoredSql {
  const location = Buffer.byteLength(`${stored.text}::`);
  const types = [...(stored.types ?? []), ...(type.shape ? [{ location, oid: type.oid }] : [])];
  return {
    ...stored,
    types,
    text: `${stored.text}::"${definitionOf(type).name.replaceAll('"', '""')}"`,
  };
}

function cannotCast(part: string, { name }: TableColumn, type: SqlType, advice?: string): SqlError {
  const message = `${part}column "${name}" cannot be cast automatically to type ${typeNameOf(type)}`;
  const hint = advice && `You might need ${advice}.`;
  return new SqlError('datatypeMismatch', message, { hint });
}

/** Views and generated columns have types of their own that follow from the column's. */
function refuseFixedUses(column: TableColumn, { table, draft }: Alteration): void {
  const uses = new DependencyGraph(draft.catalog).dependentsOf(columnAddress(table, column));
  const refusal = (user: string, detail: string) =>
    new SqlError('featureNotSupported', `cannot alter type of a column used by ${user}`, {
      detail,
    });
  for (const { dependent } of uses) {
    if (dependent.kind === 'column') {
      const { name } = columnNumbered(table, dependent.column);
      const detail = `Column "${column.name}" is used by generated column "${name}".`;
      throw refusal('a generated column', detail);
    }
    const user = dependent.kind === 'relation' && draft.catalog.relations.get(dependent.oid);
    if (user && relationKindOf(user).endsWith('view')) {
      const view = describeObject(dependent, draft);
      throw refusal('a view or rule', `rule _RETURN on ${view} depends on column "${column.name}"`);
    }
  }
}

/** Once all types are changed, since one check or key may use several of the columns. */
export function adaptToNewTypes(alteration: Alteration): void {
  const { table, draft, retyped } = alteration;
  if (retyped.size === 0) return;
  const isRetyped = (numbers: readonly number[]) => numbers.some((number) => retyped.has(number));
  for (const index of indexesOf(draft.catalog, table)) {
    if (isRetyped(columnsUsedBy(index))) adaptIndex(index, alteration);
  }
  for (const constraint of table.constraints) {
    if (constraint.kind !== 'check' || !isRetyped(rowColumnsOf(constraint.expression))) continue;
    const { stored: expression } = storeAgain(constraint.expression, table, bindCheck, draft);
    draft.putConstraint(table.oid, { ...constraint, expression });
    draft.work.doubt(table, constraint);
  }
  const outgoing = table.constraints
    .filter((constraint) => constraint.kind === 'foreign-key')
    .filter(({ columns }) => isRetyped(columns))
    .map((constraint) => ({ table, constraint }));
  const incoming = foreignKeysTo(draft.catalog, table.oid).filter(({ constraint }) =>
    isRetyped(constraint.referencedColumns),
  );
  for (const { table: child, constraint } of [...outgoing, ...incoming]) {
    const parent = draft.table(constraint.referencedTable);
    for (const side of [child, parent]) {
      draft.statement.lock(side.oid, 'access exclusive');
      draft.work.requireSettled(side, 'ALTER TABLE');
    }
    checkColumnPairs(child, constraint, parent);
    draft.work.doubt(child, constraint);
  }
}

/** Unless the table is rewritten, a plain key's values are what they were, and so is their order. */
function adaptIndex(index: Index, alteration: Alteration): void {
  const { table, draft } = alteration;
  const keys = index.keys.map((key) => adaptedKey(key, alteration));
  const predicate =
    index.predicate && storeAgain(index.predicate, table, bindIndexPredicate, draft).stored;
  const adapted = draft.put({ ...index, keys, predicate });
  if (predicate ?? keys.some(({ source }) => typeof source !== 'number'))
    rebuildIndex(adapted, draft);
}

function adaptedKey(key: IndexKey, { table, draft }: Alteration): IndexKey {
  const { source, operatorClass } = key;
  const again =
    typeof source === 'number' ? source : storeAgain(source, table, bindIndexKey, draft);
  const { type } = typeof again === 'number' ? columnNumbered(table, again) : again.expression;
  requireOrder(type);
  if (operatorClass) checkOperatorClass(operatorClass, type);
  return { ...key, type, source: typeof again === 'number' ? again : again.stored };
}
