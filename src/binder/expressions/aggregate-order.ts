/** The order in which an aggregate sees its rows: from ORDER BY, DISTINCT or WITHIN GROUP. */
import type { Node, SortBy } from 'libpg-query';
import { SqlError } from '../../errors/sql-error.ts';
import type { AggregateFunction } from '../../functions/declaration.ts';
import { locationOf, sameSyntax, unwrap } from '../../parser/nodes.ts';
import { expressionKey } from '../../plan/expression-analysis.ts';
import type { AggregateCall, Expression, OperandSort } from '../../plan/expression.ts';
import { directionOf } from '../queries/ordering.ts';
import { typeNameOf } from '../resolution/coercion.ts';
import { unify } from '../resolution/common-type.ts';
import { groupable, sortable } from '../resolution/orderable.ts';
import type { Scope } from '../scope.ts';
import { bindOperand } from './expression.ts';
import type { ResolvedCall } from './function-call.ts';

type Call = ResolvedCall<AggregateFunction>;
type Ordered = Pick<AggregateCall, 'operands' | 'sort'>;
type Key = OperandSort['keys'][number];

export function bindAggregateOrder(resolved: Call, scope: Scope): Ordered {
  const items = (resolved.syntax.agg_order ?? []).map((item) => unwrap(item, 'SortBy'));
  return resolved.declared.withinGroup
    ? bindWithinGroup(resolved, items, scope)
    : bindOrderBy(resolved, items, scope);
}

function bindOrderBy(resolved: Call, items: readonly SortBy[], scope: Scope): Ordered {
  const { declared, syntax } = resolved;
  const { agg_distinct: isDistinct, args = [] } = syntax;
  const given = resolved.operands.map((expression, at) =>
    isDistinct ? groupable({ expression, node: args[at] }, scope) : expression,
  );
  const operands = [...given];
  const written = args.length === given.length ? args : [];
  const keys = items.map((item): Key => {
    const expression = sortable(bindOperand(item.node, scope), scope);
    const operand = positionAmong(operands, written, expression, item.node);
    if (operand < 0 && isDistinct) {
      const message =
        'in an aggregate with DISTINCT, ORDER BY expressions must appear in argument list';
      throw new SqlError('invalidColumnReference', message, { location: locationOf(item.node) });
    }
    return { operand: operand < 0 ? operands.push(expression) - 1 : operand, ...directionOf(item) };
  });
  if (items.length > 0 ? ignoresOrder(declared) : !(isDistinct && declared.orderSensitive)) {
    return { operands: given };
  }
  // PostgreSQL finds repeats by sorting, and users count on the order that this leaves.
  for (const operand of isDistinct ? given.keys() : []) {
    keys.push({ operand, descending: false, nullsFirst: false });
  }
  const matters = ({ operand }: Key, at: number) =>
    operands[operand].kind !== 'constant' &&
    keys.findIndex((key) => key.operand === operand) === at;
  return { operands, sort: { keys: keys.filter(matters), argumentCount: given.length } };
}

/** An argument that is written as the key is that key, even if the call has cast it. */
function positionAmong(
  operands: readonly Expression[],
  written: readonly Node[],
  key: Expression,
  node: Node | undefined,
): number {
  return operands.findIndex(
    (operand, at) =>
      expressionKey(operand) === expressionKey(key) || sameSyntax(written.at(at), node),
  );
}

/** A sum of floats rounds differently in another order. */
function ignoresOrder({ kernel, isExactMean, result }: AggregateFunction): boolean {
  return isExactMean ?? (kernel !== undefined && (kernel !== 'sum' || result.layout !== 'float64'));
}

function bindWithinGroup(resolved: Call, items: readonly SortBy[], scope: Scope): Ordered {
  const written = resolved.operands.map((expression, at) => ({
    expression,
    node: resolved.syntax.args?.[at],
  }));
  const directCount = written.length - items.length;
  checkDirectCount(resolved, directCount, items.length);
  const operands = [...resolved.operands];
  const keys = items.map((item, at): Key => {
    const operand = directCount + at;
    if (resolved.declared.withinGroup?.isHypothetical) {
      const { expressions } = unify([written[operand], written[at]], 'WITHIN GROUP', scope);
      [operands[operand], operands[at]] = expressions;
    }
    operands[operand] = sortable({ expression: operands[operand], node: item.node }, scope);
    return { operand, ...directionOf(item) };
  });
  return { operands, sort: { keys, argumentCount: operands.length } };
}

function checkDirectCount({ declared, operands, syntax }: Call, direct: number, sorted: number) {
  const { name, parameters, withinGroup } = declared;
  const wanted = withinGroup?.isHypothetical ? sorted : parameters.length - 1;
  if (direct === wanted) return;
  const hint = withinGroup?.isHypothetical
    ? `To use the hypothetical-set aggregate ${name}, the number of hypothetical direct ` +
      `arguments (here ${direct}) must match the number of ordering columns (here ${sorted}).`
    : `There is an ordered-set aggregate ${name}, but it requires ${wanted} direct argument${wanted === 1 ? '' : 's'}, not ${direct}.`;
  const types = operands.map(({ type }) => typeNameOf(type)).join(', ');
  throw new SqlError('undefinedFunction', `function ${name}(${types}) does not exist`, {
    location: syntax.location,
    hint,
  });
}
