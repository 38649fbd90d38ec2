import { asComparison, expressionKey, isVolatile } from '../../../plan/expression-analysis.ts';
import { and, compare, conjunctsOf, constant, not, or } from '../../../plan/expression-builders.ts';
import type { Expression, InList } from '../../../plan/expression.ts';
import { BOOLEAN, plainType } from '../../../types/sql-type.ts';
import type { RewriteContext } from '../context.ts';

/** `x = 1 OR x = 2` becomes `x IN (1, 2)`, and `x <> 1 AND x <> 2` its negation. */
export function gatherInLists(expression: Expression): Expression {
  if (expression.kind === 'in-list') return asEqualityIfSingle(expression);
  if (expression.kind !== 'or' && expression.kind !== 'and') return expression;
  const negated = expression.kind === 'and';
  const groups = new Map<string | Expression, { first: Expression; lists: InList[] }>();
  let merges = false;
  for (const term of expression.operands) {
    const list = asInList(term, negated);
    const key = list ? expressionKey(list.operands[0]) : { ...term };
    const group = groups.get(key);
    if (group && list) group.lists.push(list);
    else groups.set(key, { first: term, lists: list ? [list] : [] });
    merges ||= group !== undefined;
  }
  if (!merges) return expression;
  const terms = [...groups.values()].map(({ first, lists }) => {
    if (lists.length < 2) return first;
    return negated ? not(mergeLists(lists)) : mergeLists(lists);
  });
  return negated ? and(terms) : or(terms);
}

function asEqualityIfSingle(list: InList): Expression {
  if (list.values.length !== 1 || list.hasNull) return list;
  const [operand] = list.operands;
  return compare('=', operand, constant(list.values[0], plainType(operand.type)));
}

function asInList(term: Expression, negated: boolean): InList | undefined {
  const parts = asComparison(term);
  if (parts?.comparison === (negated ? '<>' : '=') && parts.right.kind === 'constant') {
    const { value } = parts.right;
    if (value === null || isVolatile(parts.left)) return undefined;
    const operands = [parts.left];
    return { kind: 'in-list', type: BOOLEAN, operands, values: [value], hasNull: false };
  }
  if (negated !== (term.kind === 'not')) return undefined;
  const list = term.kind === 'not' ? term.operands[0] : term;
  return list.kind === 'in-list' && !isVolatile(list) ? list : undefined;
}

function mergeLists(lists: readonly InList[]): InList {
  return {
    ...lists[0],
    values: lists.flatMap(({ values }) => values),
    hasNull: lists.some(({ hasNull }) => hasNull),
  };
}

/** `(a AND b) OR (a AND c)` becomes `a AND (b OR c)`. */
export function factorDisjunctions(expression: Expression, context: RewriteContext): Expression {
  if (expression.kind !== 'or') return expression;
  let common = conjunctsOf(expression.operands[0]).filter((term) => !isVolatile(term));
  for (const arm of expression.operands.slice(1)) {
    const keys = new Set(conjunctsOf(arm).map(expressionKey));
    common = common.filter((term) => keys.has(expressionKey(term)));
    if (common.length === 0) return expression;
  }
  const factored = new Set(common.map(expressionKey));
  const remainders = expression.operands.map((arm) =>
    and(conjunctsOf(arm).filter((term) => !factored.has(expressionKey(term)))),
  );
  return and([...common, context.simplify(or(remainders))]);
}
