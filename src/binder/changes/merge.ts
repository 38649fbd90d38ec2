/**
 * MERGE joins its source to its target, and numbers each joined row with the first WHEN clause that
 * holds. Every clause's values are fields, which are computed only for that clause's rows.
 */
import type { MergeStmt, MergeWhenClause } from 'libpg-query';
import { required } from '../../errors/invariant.ts';
import { SqlError, unsupported } from '../../errors/sql-error.ts';
import { locationOf, unwrap } from '../../parser/nodes.ts';
import { compare, constant, FALSE, isNull, not } from '../../plan/expression-builders.ts';
import type { Column, Expression } from '../../plan/expression.ts';
import type { LogicalPlan } from '../../plan/logical.ts';
import { INTEGER } from '../../types/sql-type.ts';
import { bindCondition } from '../expressions/expression.ts';
import { forbidSetFunctions } from '../expressions/set-function.ts';
import { bindSource, type Source } from '../queries/from.ts';
import { extend, join, type Projection } from '../queries/plans.ts';
import type { Scope, StatementState } from '../scope.ts';
import type { Action, BoundStep, ModifyStep } from './bound-write.ts';
import { bindGivenValues } from './given-values.ts';
import { NewRow } from './new-row.ts';
import { traceRows, traceScan } from './recheck.ts';
import { compute } from './row-query.ts';
import { bindSetList, type SetList, withRowSubqueries } from './set-list.ts';
import { bindTarget, type WriteTarget, writtenTable } from './target.ts';

interface WhenClause extends SetList {
  readonly kind: Action['kind'];
  readonly matched: boolean;
  readonly condition: Expression | undefined;
}

/** After the row's identifier and the action's number. */
const FIRST_VALUE_FIELD = 2;

export function bindMerge(merge: MergeStmt, name: string, scope: Scope): BoundStep {
  const { statement } = scope;
  const written = (merge.mergeWhenClauses ?? []).map((node) => unwrap(node, 'MergeWhenClause'));
  checkSyntax(merge, written);
  const target = bindTarget(merge.relation, 'MERGE', scope);
  const source = bindMergeSource(merge, target, scope);
  const both: Scope = {
    ...scope,
    clause: 'JOIN conditions',
    items: [...source.items, target.item],
  };
  const condition = bindCondition(merge.joinCondition, 'JOIN/ON', both);
  const clauses = written.map((clause) =>
    bindWhenClause(clause, target, isMatched(clause) ? both : { ...scope, items: source.items }),
  );
  const joinType = written.every(isMatched) ? 'inner' : 'left';
  const joined = join(joinType, source.plan, target.scan, { condition });
  const traced = traceScan(target.scan, statement);
  const decided = decide(joined, clauses, traced.rowId, statement);
  const { query, recheck, inRowOrder } = traceRows(decided, [traced], statement);
  const step: ModifyStep = {
    kind: 'modify',
    name,
    command: 'MERGE',
    query,
    recheck,
    inRowOrder,
    target: writtenTable(target, statement),
    actions: actionsOf(clauses),
    returning: undefined,
    result: undefined,
  };
  return { step, columns: undefined };
}

function isMatched({ matchKind }: MergeWhenClause): boolean {
  return matchKind === 'MERGE_WHEN_MATCHED';
}

function checkSyntax(merge: MergeStmt, clauses: readonly MergeWhenClause[]): void {
  if (merge.withClause?.recursive) {
    throw new SqlError('syntaxError', 'WITH RECURSIVE is not supported for MERGE statement');
  }
  if (merge.returningClause) {
    throw unsupported('RETURNING in MERGE', locationOf(merge.returningClause.exprs?.[0]));
  }
  for (const [index, { matchKind, condition }] of clauses.entries()) {
    if (matchKind === 'MERGE_WHEN_NOT_MATCHED_BY_SOURCE') {
      throw unsupported('WHEN NOT MATCHED BY SOURCE');
    }
    if (condition || !clauses.slice(index + 1).some((it) => it.matchKind === matchKind)) continue;
    const message = 'unreachable WHEN clause specified after unconditional WHEN clause';
    throw new SqlError('syntaxError', message);
  }
}

function bindMergeSource(merge: MergeStmt, { item }: WriteTarget, scope: Scope): Source {
  const source = bindSource(required(merge.sourceRelation, 'source'), scope);
  if (!source.items.some(({ name }) => name === item.name)) return source;
  throw new SqlError('duplicateAlias', `name "${item.name}" specified more than once`, {
    detail: 'The name is used both as MERGE target table and data source.',
  });
}

function bindWhenClause(clause: MergeWhenClause, target: WriteTarget, scope: Scope): WhenClause {
  const { commandType, targetList } = clause;
  const condition =
    clause.condition &&
    bindCondition(clause.condition, 'WHEN', { ...scope, clause: 'MERGE WHEN conditions' });
  const when = { matched: isMatched(clause), condition, positions: [], values: [], subqueries: [] };
  if (commandType === 'CMD_UPDATE') {
    return { ...when, kind: 'update', ...bindSetList(targetList, target, scope) };
  }
  if (commandType !== 'CMD_INSERT') {
    return { ...when, kind: commandType === 'CMD_DELETE' ? 'delete' : 'nothing' };
  }
  const row = new NewRow(target, targetList, clause.override, scope);
  const bind = () => bindGivenValues(clause.values ?? [], { ...scope, clause: 'VALUES' });
  const values = row.complete(row.assign(forbidSetFunctions('VALUES', scope, bind)));
  return { ...when, kind: 'insert', positions: [...values.keys()], values };
}

function decide(
  joined: LogicalPlan,
  clauses: readonly WhenClause[],
  rowId: Column,
  statement: StatementState,
): Projection {
  const action = statement.columns.create('action', INTEGER);
  let plan = extend(joined, [{ column: action, expression: chooseAction(clauses, rowId) }]);
  const fields: Expression[] = [action];
  for (const [index, clause] of clauses.entries()) {
    const isChosen = compare('=', action, constant(index, INTEGER));
    plan = withRowSubqueries(plan, clause, isChosen);
    for (const value of clause.values)
      fields.push(when(isChosen, value, constant(null, value.type)));
  }
  return compute(plan, fields, statement);
}

function chooseAction(clauses: readonly WhenClause[], rowId: Column): Expression {
  const branches = clauses.flatMap(({ matched, condition }, index) => {
    const applies = matched ? not(isNull(rowId)) : isNull(rowId);
    return [condition ? when(applies, condition, FALSE) : applies, constant(index, INTEGER)];
  });
  return { kind: 'case', type: INTEGER, operands: [...branches, constant(null, INTEGER)] };
}

/** Unlike AND, it never evaluates the value for a row that the guard turns away. */
function when(guard: Expression, value: Expression, otherwise: Expression): Expression {
  return { kind: 'case', type: value.type, operands: [guard, value, otherwise] };
}

function actionsOf(clauses: readonly WhenClause[]): Action[] {
  let nextField = FIRST_VALUE_FIELD;
  return clauses.map(({ kind, positions }) => {
    const firstField = nextField;
    nextField += positions.length;
    return { kind, positions, firstField };
  });
}
