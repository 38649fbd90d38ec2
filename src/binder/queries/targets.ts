import type { A_Const, ColumnRef, Node, SelectStmt } from 'libpg-query';
import { required } from '../../errors/invariant.ts';
import { SqlError } from '../../errors/sql-error.ts';
import { isSetOperation, locationOf, namesOf, sameSyntax, unwrap } from '../../parser/nodes.ts';
import { contains, expressionKey } from '../../plan/expression-analysis.ts';
import type { Expression } from '../../plan/expression.ts';
import { columnNameOf } from '../expressions/column-name.ts';
import {
  findReferenced,
  findUnqualified,
  type FoundColumn,
  type FoundItem,
  isStar,
  requireItem,
  useColumn,
} from '../expressions/column-reference.ts';
import { bindExpression, bindOperand } from '../expressions/expression.ts';
import { expandFields, isFieldStar } from '../expressions/indirection.ts';
import { withDefaultType } from '../resolution/coercion.ts';
import type { Operand, Origin, Scope } from '../scope.ts';

const MAXIMUM_TARGETS = 1664;

export interface Target extends Operand {
  readonly name: string;
  readonly origin?: Origin;
}

/** VALUES and set operations have no select list: they give all their columns. */
export function bindTargets(select: SelectStmt, scope: Scope): Target[] {
  const targets =
    select.valuesLists || isSetOperation(select)
      ? everyColumn(visibleItems(scope), undefined, scope)
      : (select.targetList ?? []).flatMap((node) => bindTarget(node, scope));
  if (targets.length > MAXIMUM_TARGETS) {
    throw new SqlError(
      'tooManyColumns',
      `target lists can have at most ${MAXIMUM_TARGETS} entries`,
    );
  }
  return targets;
}

/** Binds a list in which `t.*` stands for the columns of `t`. */
export function bindExpanding(nodes: readonly Node[], scope: Scope): Operand[] {
  const operands: Operand[] = [];
  for (const node of nodes) {
    if (isStarNode(node)) operands.push(...expandStar(node, scope));
    else if (isFieldStar(node)) operands.push(...expandFields(node, scope));
    else operands.push(bindOperand(node, scope));
  }
  return operands;
}

function isStarNode(node: Node): node is { ColumnRef: ColumnRef } {
  return 'ColumnRef' in node && isStar(node.ColumnRef);
}

function bindTarget(item: Node, scope: Scope): Target | Target[] {
  const { name, val } = unwrap(item, 'ResTarget');
  const node = required(val, 'target');
  if (isFieldStar(node)) return expandFields(node, scope);
  if (!('ColumnRef' in node)) {
    const expression = bindExpression(node, scope);
    return { name: name ?? columnNameOf(node, scope.level), expression, node };
  }
  if (isStar(node.ColumnRef)) return expandStar(node, scope);
  const variable = scope.variables?.named(node.ColumnRef, scope);
  if (variable)
    return { name: name ?? columnNameOf(node, scope.level), expression: variable, node };
  const found = findReferenced(node.ColumnRef, scope);
  const target = found
    ? columnTarget(found, node, scope)
    : { name: columnNameOf(node, scope.level), expression: bindExpression(node, scope), node };
  return name === undefined ? target : { ...target, name };
}

function columnTarget(
  found: FoundColumn,
  node: { ColumnRef: ColumnRef } | undefined,
  scope: Scope,
) {
  const { name, origin } = found.entry;
  const expression = useColumn(found, node?.ColumnRef.location, scope);
  return { name, expression, origin, node: node ?? found.entry.node };
}

function visibleItems({ items, level }: Scope): FoundItem[] {
  return items.filter((item) => !item.qualifiedOnly).map((item) => ({ item, level }));
}

function expandStar(node: { ColumnRef: ColumnRef }, scope: Scope): Target[] {
  const { fields, location } = node.ColumnRef;
  const names = namesOf(fields);
  const ofVariable = scope.variables?.expanded(node.ColumnRef, scope);
  if (ofVariable) return ofVariable.map((field) => ({ ...field, node }));
  const items = names.length > 0 ? [requireItem(names, location, scope)] : visibleItems(scope);
  if (items.length === 0) {
    const message = 'SELECT * with no tables specified is not valid';
    throw new SqlError('syntaxError', message, { location });
  }
  return everyColumn(items, node, scope);
}

function everyColumn(
  items: readonly FoundItem[],
  node: { ColumnRef: ColumnRef } | undefined,
  scope: Scope,
): Target[] {
  return items.flatMap(({ item, level }) =>
    item.columns
      .filter((entry) => !entry.isHidden)
      .map((entry) => columnTarget({ level, item, entry }, node, scope)),
  );
}

/** The select list, followed by hidden targets for what is only sorted or grouped by. */
export class TargetList {
  readonly visibleCount: number;

  constructor(readonly all: Target[]) {
    this.visibleCount = all.length;
  }

  /** The position of what an item of ORDER BY, GROUP BY or DISTINCT ON means. */
  resolve(node: Node, scope: Scope): number {
    if ('A_Const' in node) return this.byOrdinal(node.A_Const, scope);
    const named = 'ColumnRef' in node ? this.byName(node.ColumnRef, scope) : undefined;
    if (named !== undefined) return named;
    const expression = withDefaultType(bindOperand(node, scope), scope);
    return this.byExpression({ expression, node });
  }

  /** Sorting or grouping by an untyped target fixes its type. */
  retype(position: number, give: (target: Target) => Expression): void {
    const target = this.all[position];
    this.all[position] = { ...target, expression: give(target) };
  }

  refuseHiddenSortKeys(): void {
    const hidden = this.all.at(this.visibleCount);
    if (!hidden) return;
    throw new SqlError('featureNotSupported', 'invalid UNION/INTERSECT/EXCEPT ORDER BY clause', {
      location: locationOf(hidden.node),
      detail: 'Only result column names can be used, not expressions or functions.',
      hint: 'Add the expression/function to every SELECT, or move the UNION into a FROM clause.',
    });
  }

  private byOrdinal({ ival, location }: A_Const, { clause }: Scope): number {
    if (!ival) throw new SqlError('syntaxError', `non-integer constant in ${clause}`, { location });
    const ordinal = ival.ival ?? 0;
    if (ordinal >= 1 && ordinal <= this.visibleCount) return ordinal - 1;
    const message = `${clause} position ${ordinal} is not in select list`;
    throw new SqlError('invalidColumnReference', message, { location });
  }

  /** A bare name is a result column's before an input column's, except in GROUP BY. */
  private byName({ fields = [], location }: ColumnRef, scope: Scope): number | undefined {
    if (fields.length !== 1) return undefined;
    const [name] = namesOf(fields);
    if (scope.clause === 'GROUP BY' && findUnqualified(name, location, scope)) return undefined;
    const named = this.all.slice(0, this.visibleCount).filter((target) => target.name === name);
    if (named.length === 0) return undefined;
    if (named.slice(1).every((other) => isSame(named[0], other))) return this.all.indexOf(named[0]);
    throw new SqlError('ambiguousColumn', `${scope.clause} "${name}" is ambiguous`, { location });
  }

  private byExpression(operand: Operand): number {
    const position = this.all.findIndex((target) => isSame(target, operand));
    return position >= 0 ? position : this.all.push({ ...operand, name: '?column?' }) - 1;
  }
}

/** No two subqueries have the same key, so they are told apart by their syntax. */
function isSame(left: Operand, right: Operand): boolean {
  if (expressionKey(left.expression) === expressionKey(right.expression)) return true;
  const hasSubquery = contains(right.expression, ({ kind }) => kind === 'subquery');
  return hasSubquery && sameSyntax(left.node, right.node);
}
