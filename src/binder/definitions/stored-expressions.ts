/** Binds the expressions of defaults, checks, generated columns and indexes, to check and store them. */
import type { Node } from 'libpg-query';
import type { RelationColumn, StoredSql, Table } from '../../catalog/catalog.ts';
import { SqlError } from '../../errors/sql-error.ts';
import { sameSyntax } from '../../parser/nodes.ts';
import { contains, ownVolatility } from '../../plan/expression-analysis.ts';
import type { Expression } from '../../plan/expression.ts';
import { bindOperand } from '../expressions/expression.ts';
import { columnBindings } from '../queries/relations.ts';
import { type Clause, rootScope, type Scope } from '../scope.ts';
import { assignTo } from '../statements/assignment.ts';
import { expressionOf, Recording, type Span } from '../stored-sql.ts';
import { newRow, replayExpression, rowItem, type TableRow } from '../table-rules.ts';
import type { Draft } from './draft.ts';

export const EXPRESSION_PREFIX = 'SELECT ';

export type Bind = (node: Node, scope: Scope) => Expression;

export interface StoredExpression {
  readonly stored: StoredSql;
  readonly expression: Expression;
}

/** Gives nothing for a plain NULL, which is what no default means, unless it hides a domain's. */
export function storeDefault(
  column: RelationColumn,
  node: Node,
  span: Span,
  draft: Draft,
): StoredSql | undefined {
  const recording = new Recording();
  const scope: Scope = { ...rootScope(draft.statement), clause: 'DEFAULT expressions', recording };
  const expression = assignTo(column, bindOperand(node, scope), scope);
  const isNull = expression.kind === 'constant' && expression.value === null;
  if (isNull && column.type.shape?.kind !== 'domain') return undefined;
  return storeText(node, span, recording, draft);
}

/** The text is all that is kept, for good, so make sure that it was cut out whole. */
export function storeText(
  node: Node,
  span: Span,
  recording: Recording,
  { source }: Draft,
): StoredSql {
  const stored = recording.store(source.statement, span, EXPRESSION_PREFIX);
  if (sameSyntax(node, expressionOf(stored))) return stored;
  throw new Error(`an expression's text reads differently by itself: ${stored.text}`);
}

/** Where an expression can name the columns of a row as they are called now. */
export function rowScope(row: TableRow, clause: Clause, { statement }: Draft): Scope {
  const { table } = row;
  const binding = { schema: table.schema, table: table.name, columns: columnBindings(table) };
  const scope = { ...rootScope(statement), clause, items: [rowItem(row, binding)] };
  scope.level.items.push(...scope.items);
  return scope;
}

export interface RowExpression {
  readonly node: Node;
  readonly clause: Clause;
  readonly bind: Bind;
  /** Only called for an expression that binds. */
  readonly span: () => Span;
}

export function storeRowExpression(
  table: Table,
  { node, clause, bind, span }: RowExpression,
  draft: Draft,
): StoredExpression {
  const recording = new Recording();
  const scope = rowScope(newRow(table, rootScope(draft.statement)), clause, draft);
  const expression = bind(node, { ...scope, recording });
  const used = recording.usedColumns(table.oid);
  const columns = columnBindings(table).filter(({ number }) => used.includes(number));
  const row = { schema: table.schema, table: table.name, columns };
  const stored = storeText(node, span(), recording, draft);
  return { stored: { ...stored, row }, expression };
}

/** After a column's type has changed, a literal may be read as another type, and is frozen anew. */
export function storeAgain(
  stored: StoredSql,
  table: Table,
  bind: Bind,
  { statement }: Draft,
): StoredExpression {
  const recording = new Recording();
  const user = rootScope(statement);
  const expression = replayExpression(stored, newRow(table, user), user, (node, scope) =>
    bind(node, { ...scope, recording }),
  );
  const literals = [...stored.literals, ...recording.literals.values()];
  return { stored: { ...stored, literals }, expression };
}

/** What is kept beside the rows must come out the same whenever it is computed. */
export function requireImmutable(expression: Expression, message: string): Expression {
  if (!contains(expression, (part) => ownVolatility(part) !== 'immutable')) return expression;
  throw new SqlError('invalidObjectDefinition', message);
}
