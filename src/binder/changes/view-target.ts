/** A view can be written to if each of its rows is plainly one row of one table. */
import type { RangeVar, SelectStmt } from 'libpg-query';
import { relationKindOf, type View } from '../../catalog/catalog.ts';
import { SqlError } from '../../errors/sql-error.ts';
import { isSetOperation } from '../../parser/nodes.ts';
import { TRUE } from '../../plan/expression-builders.ts';
import type { Assignment, Column } from '../../plan/expression.ts';
import { bindCondition } from '../expressions/expression.ts';
import { renameColumns } from '../queries/from.ts';
import { declareWindows } from '../expressions/window-definition.ts';
import { resolveRelation } from '../queries/relations.ts';
import { bindTargets } from '../queries/targets.ts';
import { withDefaultType } from '../resolution/coercion.ts';
import type { QueryLevel, Scope } from '../scope.ts';
import { isReplaying, replayStored } from '../stored-sql.ts';
import type { WriteCommand } from './bound-write.ts';
import { bindTarget, type TargetRows, type WriteTarget } from './target.ts';

const WORDS = {
  INSERT: { verb: 'insert into', gerund: 'inserting into' },
  UPDATE: { verb: 'update', gerund: 'updating' },
  DELETE: { verb: 'delete from', gerund: 'deleting from' },
  MERGE: { verb: 'merge into', gerund: 'merging into' },
};

interface ViewRows {
  readonly rows: TargetRows;
  readonly columns: readonly Column[];
}

/** The detail of the error that says why a view can't be written to. */
type Refusal = string;

export function bindViewTarget(view: View, command: WriteCommand, scope: Scope): ViewRows {
  const bound = expand(view, command, scope);
  if (typeof bound !== 'string') return bound;
  const { verb, gerund } = WORDS[command];
  throw new SqlError('objectNotInPrerequisiteState', `cannot ${verb} view "${view.name}"`, {
    detail: bound,
    hint: `To enable ${gerund} the view, provide an INSTEAD OF ${command} trigger or an unconditional ON ${command} DO INSTEAD rule.`,
  });
}

/** For WITH CHECK OPTION, which only a view that can be written to may have. */
export function whyNotUpdatable(view: View, scope: Scope): Refusal | undefined {
  const bound = expand(view, 'UPDATE', scope);
  return typeof bound === 'string' ? bound : undefined;
}

/** For a column of the target that is no column of its table. */
export function computedColumnError(target: WriteTarget, name: string): SqlError {
  const { verb } = WORDS[target.command];
  const message = `cannot ${verb} column "${name}" of view "${target.relation.name}"`;
  return new SqlError('featureNotSupported', message, {
    detail: 'View columns that are not columns of their base relation are not updatable.',
  });
}

function expand(view: View, command: WriteCommand, user: Scope): ViewRows | Refusal {
  if (isReplaying(view.query, user)) {
    const message = `infinite recursion detected in rules for relation "${view.name}"`;
    throw new SqlError('invalidObjectDefinition', message);
  }
  return replayStored(view.query, user, (select, scope) => {
    const base = baseOf(select, scope);
    if (typeof base === 'string') return base;
    return bindLayer(view, select, bindTarget(base, command, scope), base, scope);
  });
}

function baseOf(select: SelectStmt, scope: Scope): RangeVar | Refusal {
  const clause = forbiddenClause(select);
  if (clause) return refusal(`containing ${clause}`);
  const source = select.fromClause?.length === 1 ? select.fromClause[0] : undefined;
  const range = source && 'RangeVar' in source ? source.RangeVar : undefined;
  if (source && 'RangeTableSample' in source) return refusal('containing TABLESAMPLE');
  const kind = range && relationKindOf(resolveRelation(range, scope, 'row exclusive').relation);
  if (range && kind !== 'sequence' && kind !== 'materialized view') return range;
  return refusal('that do not select from a single table or view');
}

function forbiddenClause(select: SelectStmt): string | undefined {
  if (select.distinctClause) return 'DISTINCT';
  if (select.groupClause) return 'GROUP BY';
  if (select.havingClause) return 'HAVING';
  if (isSetOperation(select)) return 'UNION, INTERSECT, or EXCEPT';
  if (select.withClause) return 'WITH';
  return (select.limitCount ?? select.limitOffset) ? 'LIMIT or OFFSET' : undefined;
}

function bindLayer(
  view: View,
  select: SelectStmt,
  base: WriteTarget,
  { alias }: RangeVar,
  outer: Scope,
): ViewRows | Refusal {
  const renamed = renameColumns(base.item.columns, alias?.colnames, 'table');
  const scope = { ...outer, items: [{ ...base.item, columns: renamed }] };
  declareWindows(select.windowClause ?? [], scope);
  const targets = bindTargets(select, scope);
  const functions = forbiddenFunctions(scope.level);
  if (functions) return refusal(`that return ${functions} functions`);
  const computed: Assignment[] = [];
  const columns = targets.map((target) => {
    const expression = withDefaultType(target, scope);
    if (expression.kind === 'column') return expression;
    const column = scope.statement.columns.create(target.name, expression.type);
    computed.push({ column, expression });
    return column;
  });
  if (base.command !== 'DELETE' && computed.length === columns.length) {
    return refusal('that have no updatable columns');
  }
  const { whereClause } = select;
  const condition = whereClause
    ? bindCondition(whereClause, 'WHERE', { ...scope, clause: 'WHERE' })
    : TRUE;
  const layers = [...base.layers, { view, condition, computed }];
  return { rows: { table: base.table, scan: base.scan, layers }, columns };
}

function forbiddenFunctions({ aggregates, windowCalls, setCalls }: QueryLevel): string | undefined {
  if (aggregates.length > 0) return 'aggregate';
  return windowCalls.length > 0 ? 'window' : setCalls.at(0) && 'set-returning';
}

function refusal(which: string): Refusal {
  return `Views ${which} are not automatically updatable.`;
}
