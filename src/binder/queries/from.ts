import type { Alias, Node, RangeSubselect } from 'libpg-query';
import { SqlError, unsupported } from '../../errors/sql-error.ts';
import { locationOf, namesOf, unwrap } from '../../parser/nodes.ts';
import type { LogicalPlan } from '../../plan/logical.ts';
import {
  type RangeColumn,
  type RangeItem,
  type Reference,
  type Scope,
  watchReferences,
} from '../scope.ts';
import { bindFunctionSource } from './function-source.ts';
import { bindJoin } from './joins.ts';
import { columnIdsOf, join, ONE_ROW } from './plans.ts';
import { bindQuery } from './query.ts';
import { bindNamedSource } from './relations.ts';
import { bindTableSample } from './table-sample.ts';

/** A part of FROM: its rows, and the names that it brings into sight. */
export interface Source {
  readonly plan: LogicalPlan;
  /** The last one stands for the whole. */
  readonly items: readonly RangeItem[];
}

export function bindFrom(nodes: readonly Node[], scope: Scope): Source {
  let source: Source | undefined;
  for (const node of nodes) {
    if (!source) {
      source = bindSource(node, scope);
      continue;
    }
    const { right, lateralUse } = bindBeside(source, node, scope);
    const plan = join('inner', source.plan, right.plan, { dependent: lateralUse !== undefined });
    source = { plan, items: [...source.items, ...right.items] };
  }
  return source ?? { plan: ONE_ROW, items: [] };
}

/** The scope's items are those that a LATERAL source may use. */
export function bindSource(node: Node, scope: Scope): Source {
  if ('RangeVar' in node) return bindNamedSource(node.RangeVar, scope);
  if ('JoinExpr' in node) return bindJoin(node.JoinExpr, scope);
  if ('RangeSubselect' in node) return bindDerivedTable(node.RangeSubselect, scope);
  if ('RangeFunction' in node) return bindFunctionSource(node.RangeFunction, scope);
  if ('RangeTableSample' in node) return bindTableSample(node.RangeTableSample, scope);
  throw unsupported('JsonTable' in node ? 'JSON_TABLE' : 'XMLTABLE', locationOf(node));
}

/** Binds the source to the right of another, and finds its first use of that one's columns. */
export function bindBeside(
  left: Source,
  node: Node,
  scope: Scope,
): { right: Source; lateralUse?: Reference } {
  const beside = { ...scope, items: [...scope.items, ...left.items] };
  const [right, references] = watchReferences(scope, () => bindSource(node, beside));
  checkNameConflicts(left.items, right.items);
  const uses = references.filter(({ level }) => level === scope.level);
  if (uses.length === 0) return { right };
  const leftColumns = columnIdsOf(left.plan);
  return { right, lateralUse: uses.find(({ column }) => leftColumns.has(column.id)) };
}

/** Tables of one name in two schemas may stand together, since a schema can tell them apart. */
export function checkNameConflicts(left: readonly RangeItem[], right: readonly RangeItem[]): void {
  const ownRelation = (item: RangeItem) => (item.aliased ? undefined : item.relation);
  for (const item of right) {
    for (const other of left) {
      if (item.name === undefined || item.name !== other.name) continue;
      if (ownRelation(item) && ownRelation(other) && item.relation !== other.relation) continue;
      throw new SqlError('duplicateAlias', `table name "${item.name}" specified more than once`);
    }
  }
}

function bindDerivedTable({ subquery, alias, lateral }: RangeSubselect, scope: Scope): Source {
  const select = unwrap(subquery, 'SelectStmt');
  if (!alias) {
    const [what, example] = select.valuesLists ? ['VALUES', 'VALUES'] : ['subquery', 'SELECT'];
    throw new SqlError('syntaxError', `${what} in FROM must have an alias`, {
      hint: `For example, FROM (${example} ...) [AS] foo.`,
    });
  }
  const { plan, outputs } = bindQuery(select, {
    ...scope,
    clause: 'FROM clause of their own query level',
    items: lateral ? scope.items : [],
  });
  return singleSource(plan, { columns: outputs }, alias, scope);
}

export function singleSource(
  plan: LogicalPlan,
  unaliased: RangeItem,
  alias: Alias | undefined,
  { level }: Scope,
): Source {
  const item = { ...(alias ? withAlias(unaliased, alias, 'table') : unaliased), plan };
  level.items.push(item);
  return { plan, items: [item] };
}

export function withAlias(item: RangeItem, alias: Alias, what: string): RangeItem {
  const name = alias.aliasname;
  const columns = renameColumns(item.columns, alias.colnames, `${what} "${name}"`);
  return { ...item, name, aliased: true, columns };
}

export function renameColumns(
  columns: readonly RangeColumn[],
  aliases: readonly Node[] | undefined,
  owner: string,
  location?: number,
): readonly RangeColumn[] {
  if (!aliases) return columns;
  const names = namesOf(aliases);
  if (names.length > columns.length) {
    const message = `${owner} has ${columns.length} columns available but ${names.length} columns specified`;
    throw new SqlError('invalidColumnReference', message, { location });
  }
  return columns.map((entry, index) => ({ ...entry, name: names.at(index) ?? entry.name }));
}
