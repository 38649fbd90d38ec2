/** New columns, and what fills them: defaults, sequences and generation expressions. */
import type { Constraint, Node } from 'libpg-query';
import type {
  RelationColumn,
  Sequence,
  StoredSql,
  Table,
  TableColumn,
} from '../../catalog/catalog.ts';
import { required } from '../../errors/invariant.ts';
import { SqlError, unsupported } from '../../errors/sql-error.ts';
import { namesOf } from '../../parser/nodes.ts';
import { quoteIdentifier } from '../../parser/tokens.ts';
import { definitionOf } from '../../types/registry.ts';
import { bindOperand } from '../expressions/expression.ts';
import { SYSTEM_COLUMNS } from '../missing-features.ts';
import type { QueryResult } from '../queries/query.ts';
import { type Reference, watchReferences } from '../scope.ts';
import { assignTo } from '../statements/assignment.ts';
import { optionsOf } from '../statements/options.ts';
import type { ColumnSyntax } from './column-syntax.ts';
import type { Draft } from './draft.ts';
import { createColumnSequence } from './sequences.ts';
import {
  type Bind,
  EXPRESSION_PREFIX,
  requireImmutable,
  storeDefault,
  storeRowExpression,
} from './stored-expressions.ts';
import { requireColumn } from './targets.ts';

const MAXIMUM_COLUMNS = 1600;

export function checkColumns(columns: readonly RelationColumn[], kind: 'table' | 'view'): void {
  if (columns.length > MAXIMUM_COLUMNS) {
    throw new SqlError('tooManyColumns', `tables can have at most ${MAXIMUM_COLUMNS} columns`);
  }
  const seen = new Set<string>();
  for (const { name, type } of columns) {
    if (seen.has(name)) {
      throw new SqlError('duplicateColumn', `column "${name}" specified more than once`);
    }
    seen.add(name);
    if (kind === 'table' && SYSTEM_COLUMNS.has(name)) {
      const message = `column name "${name}" conflicts with a system column name`;
      throw new SqlError('duplicateColumn', message);
    }
    const { category, displayName } = definitionOf(type);
    if (category === 'pseudo' || category === 'unknown') {
      const message = `column "${name}" has pseudo-type ${displayName}`;
      throw new SqlError('invalidTableDefinition', message);
    }
  }
}

export function columnExists(relation: string, name: string): SqlError {
  const message = `column "${name}" of relation "${relation}" already exists`;
  return new SqlError('duplicateColumn', message);
}

/** The columns of a relation made from a query, the first of which the statement may name. */
export function columnsOfQuery(
  { outputs }: QueryResult,
  aliases: readonly Node[] | undefined,
  tooManyNames: string,
): RelationColumn[] {
  const names = namesOf(aliases);
  if (names.length > outputs.length) throw new SqlError('syntaxError', tooManyNames);
  return outputs.map(({ name, column }, at) => ({ name: names.at(at) ?? name, type: column.type }));
}

/** Gives columns that the table has by now their defaults, identities and generation expressions. */
export function addFillers(oid: number, columns: readonly ColumnSyntax[], draft: Draft): void {
  const generated = columns.filter(({ filler }) => filler?.contype === 'CONSTR_GENERATED');
  const pending = generated.map(({ name }) => name);
  // Sequences come first, since a default may name one.
  const drawsNumbers = (it: ColumnSyntax) =>
    it.isSerial || it.filler?.contype === 'CONSTR_IDENTITY';
  for (const syntax of [
    ...columns.filter(drawsNumbers),
    ...columns.filter((it) => !drawsNumbers(it)),
  ]) {
    if (!syntax.filler) continue;
    const table = draft.table(oid);
    const column = requireColumn(table, syntax.name);
    draft.changeColumn(oid, column.number, fillerOf({ table, column, syntax, pending }, draft));
  }
}

interface NewColumn {
  readonly table: Table;
  readonly column: TableColumn;
  readonly syntax: ColumnSyntax;
  /** The names of the statement's generated columns, which the table may not show as such yet. */
  readonly pending: readonly string[];
}

function fillerOf(subject: NewColumn, draft: Draft): Partial<TableColumn> {
  const { table, column, syntax } = subject;
  const clause = required(syntax.filler, 'clause');
  if (syntax.isSerial)
    return { default: nextValueOf(createColumnSequence(table, column, [], draft)) };
  if (clause.contype === 'CONSTR_IDENTITY')
    return { identity: identityOf(table, column, clause, draft) };
  if (clause.contype === 'CONSTR_GENERATED')
    return { generated: generationOf(subject, clause, draft) };
  const node = required(clause.raw_expr, 'expression');
  const span = draft.source.afterKeyword(node, syntax.clauses);
  return { default: storeDefault(column, node, span, draft) };
}

export function identityOf(
  table: Table,
  column: TableColumn,
  clause: Constraint,
  draft: Draft,
): TableColumn['identity'] {
  const { oid } = createColumnSequence(table, column, optionsOf(clause.options), draft);
  return { always: clause.generated_when === 'a', sequence: oid };
}

function nextValueOf({ oid, name }: Sequence): StoredSql {
  const head = `${EXPRESSION_PREFIX}nextval(`;
  const text = `${head}'${quoteIdentifier(name).replaceAll("'", "''")}'::regclass)`;
  return { text, relations: [], literals: [], quotedNames: [{ location: head.length, oid }] };
}

function generationOf({ table, column, pending }: NewColumn, clause: Constraint, draft: Draft) {
  if (clause.generated_kind !== 's')
    throw unsupported('a virtual generated column', clause.location);
  const isGenerated = (name: string) =>
    pending.includes(name) || requireColumn(table, name).generated !== undefined;
  const bind: Bind = (node, scope) => {
    const [operand, references] = watchReferences(scope, () => bindOperand(node, scope));
    const use = references.find((reference) => isGenerated(reference.column.name));
    if (use) throw nestedGeneration(use);
    const assigned = assignTo(column, operand, { ...scope, clause: 'DEFAULT expressions' });
    return requireImmutable(assigned, 'generation expression is not immutable');
  };
  const node = required(clause.raw_expr, 'expression');
  const span = () => draft.source.inParentheses(clause.location);
  const place = 'column generation expressions';
  return storeRowExpression(table, { node, clause: place, bind, span }, draft).stored;
}

function nestedGeneration({ column, location }: Reference): SqlError {
  const message = `cannot use generated column "${column.name}" in column generation expression`;
  const detail = 'A generated column cannot reference another generated column.';
  return new SqlError('invalidObjectDefinition', message, { detail, location });
}
