import type { JoinExpr } from 'libpg-query';
import { required } from '../../errors/invariant.ts';
import { SqlError } from '../../errors/sql-error.ts';
import { namesOf } from '../../parser/nodes.ts';
import { and } from '../../plan/expression-builders.ts';
import type { Assignment, Expression } from '../../plan/expression.ts';
import type { LogicalPlan } from '../../plan/logical.ts';
import { bindCondition } from '../expressions/expression.ts';
import { applyOperator } from '../expressions/operators.ts';
import { markPadded } from '../expressions/whole-row.ts';
import { relabel } from '../resolution/coercion.ts';
import { unify } from '../resolution/common-type.ts';
import type { RangeColumn, RangeItem, Reference, Scope } from '../scope.ts';
import { bindBeside, bindSource, checkNameConflicts, type Source, withAlias } from './from.ts';
import { extend, join } from './plans.ts';

type Columns = readonly RangeColumn[];

/** A column of USING, from each side. */
type Pair = readonly [RangeColumn, RangeColumn];

export function bindJoin(syntax: JoinExpr, scope: Scope): Source {
  const first = bindSource(required(syntax.larg, 'left input'), scope);
  const { right: second, lateralUse } = bindBeside(
    first,
    required(syntax.rarg, 'right input'),
    scope,
  );
  if (lateralUse) checkLateral(syntax, lateralUse);
  const { jointype } = syntax;
  const left =
    jointype === 'JOIN_RIGHT' || jointype === 'JOIN_FULL' ? markPadded(first, scope) : first;
  const right =
    jointype === 'JOIN_LEFT' || jointype === 'JOIN_FULL' ? markPadded(second, scope) : second;
  const inputs = [...left.items, ...right.items];
  const pairs = matchedColumns(syntax, columnsOf(left), columnsOf(right));
  for (const { origin } of pairs.flat()) scope.recording?.noteColumn(origin);
  const merged = pairs.map((pair) => mergeColumns(pair, syntax, scope));
  const condition = syntax.quals
    ? bindCondition(syntax.quals, 'JOIN/ON', { ...scope, clause: 'JOIN conditions', items: inputs })
    : and(pairs.map((pair) => equate(pair, scope)));
  const joined = joinPlans(syntax, left.plan, right.plan, condition, lateralUse !== undefined);
  const computed = merged.flatMap(({ assignment }) => assignment ?? []);
  scope.level.mergedColumns.push(...computed);
  const common = merged.map(({ entry }) => entry);
  const others = [columnsOf(left), columnsOf(right)].flatMap((columns, side) =>
    columns.filter((entry) => !pairs.some((pair) => pair[side] === entry)),
  );
  return { plan: extend(joined, computed), items: itemsAfterJoin(syntax, inputs, common, others) };
}

function columnsOf({ items }: Source): Columns {
  return items[items.length - 1].columns;
}

function checkLateral({ jointype }: JoinExpr, { source, column, location }: Reference): void {
  if (jointype === 'JOIN_INNER' || jointype === 'JOIN_LEFT') return;
  const table = source?.item.name ?? column.relation;
  const message = `invalid reference to FROM-clause entry for table "${table}"`;
  throw new SqlError('invalidColumnReference', message, {
    location,
    detail: 'The combining JOIN type must be INNER or LEFT for a LATERAL reference.',
  });
}

function joinPlans(
  { jointype }: JoinExpr,
  left: LogicalPlan,
  right: LogicalPlan,
  condition: Expression,
  dependent: boolean,
): LogicalPlan {
  if (jointype === 'JOIN_RIGHT') return join('left', right, left, { condition });
  if (jointype === 'JOIN_FULL') return join('full', left, right, { condition });
  return join(jointype === 'JOIN_LEFT' ? 'left' : 'inner', left, right, { condition, dependent });
}

function matchedColumns(syntax: JoinExpr, left: Columns, right: Columns): Pair[] {
  const names = syntax.isNatural
    ? left.map(({ name }) => name).filter((name) => right.some((entry) => entry.name === name))
    : namesOf(syntax.usingClause);
  return names.map((name, index) => {
    if (names.indexOf(name) < index) {
      const message = `column name "${name}" appears more than once in USING clause`;
      throw new SqlError('duplicateColumn', message);
    }
    return [onlyColumn(name, left, 'left'), onlyColumn(name, right, 'right')];
  });
}

function onlyColumn(name: string, columns: Columns, side: string): RangeColumn {
  const found = columns.filter((entry) => entry.name === name);
  if (found.length === 1) return found[0];
  if (found.length === 0) {
    const message = `column "${name}" specified in USING clause does not exist in ${side} table`;
    throw new SqlError('undefinedColumn', message);
  }
  const message = `common column name "${name}" appears more than once in ${side} table`;
  throw new SqlError('ambiguousColumn', message);
}

function operandsOf(pair: Pair): { expression: Expression }[] {
  return pair.map(({ column }) => ({ expression: column }));
}

function equate(pair: Pair, scope: Scope): Expression {
  return applyOperator({ name: '=' }, operandsOf(pair), scope);
}

/** The one column that stands for a pair. It needs an assignment unless it is one of the two. */
function mergeColumns(
  pair: Pair,
  { jointype }: JoinExpr,
  scope: Scope,
): { entry: RangeColumn; assignment?: Assignment } {
  const { type, expressions } = unify(operandsOf(pair), 'JOIN/USING', scope);
  const [left, right] = expressions.map((side) => relabel(side, type));
  const onlyRightIsPlain = left.kind !== 'column' && right.kind === 'column';
  const takesRight = jointype === 'JOIN_RIGHT' || (jointype === 'JOIN_INNER' && onlyRightIsPlain);
  const expression: Expression =
    jointype === 'JOIN_FULL'
      ? { kind: 'coalesce', type, operands: [left, right] }
      : takesRight
        ? right
        : left;
  if (expression.kind === 'column') return { entry: pair[takesRight ? 1 : 0] };
  const { name } = pair[0];
  const column = scope.statement.columns.create(name, type);
  return { entry: { name, column }, assignment: { column, expression } };
}

/** An alias hides the names inside the join. Without one they remain, to qualify columns with. */
function itemsAfterJoin(
  { alias, join_using_alias: usingAlias }: JoinExpr,
  inputs: readonly RangeItem[],
  common: Columns,
  others: Columns,
): RangeItem[] {
  const whole = { columns: [...common, ...others] };
  const named = usingAlias ? [{ name: usingAlias.aliasname, columns: common }] : [];
  checkNameConflicts(inputs, named);
  if (alias) return [withAlias(whole, alias, 'join expression')];
  const qualifiers = [...inputs, ...named].filter(({ name }) => name !== undefined);
  return [...qualifiers.map((item) => ({ ...item, qualifiedOnly: true })), whole];
}
