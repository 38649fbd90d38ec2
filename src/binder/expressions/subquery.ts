import type { Node, SubLink } from 'libpg-query';
import { SqlError, unsupported } from '../../errors/sql-error.ts';
import { COMPARISON_RULES } from '../../functions/comparisons.ts';
import { unwrap } from '../../parser/nodes.ts';
import { asComparison } from '../../plan/expression-analysis.ts';
import { and, compare, not } from '../../plan/expression-builders.ts';
import type { Expression, Subquery } from '../../plan/expression.ts';
import { BOOLEAN } from '../../types/sql-type.ts';
import { bindQuery, type QueryResult } from '../queries/query.ts';
import { type Operand, type Scope, watchReferences } from '../scope.ts';
import { drawnOnce } from '../changes/volatile-subquery.ts';
import { gatherRows } from './array-constructor.ts';
import { operatorName } from './operators.ts';
import { bindFields, compareRows } from './rows.ts';

export function isScalarSubLink(node: Node): node is { SubLink: SubLink } {
  return 'SubLink' in node && node.SubLink.subLinkType === 'EXPR_SUBLINK';
}

export function bindSubLink(link: SubLink, scope: Scope): Expression {
  const { subLinkType, location } = link;
  const result = bindBody(link, scope);
  if (subLinkType === 'EXISTS_SUBLINK') {
    return { kind: 'subquery', form: 'exists', type: BOOLEAN, plan: result.plan, operands: [] };
  }
  if (subLinkType !== 'EXPR_SUBLINK' && subLinkType !== 'ARRAY_SUBLINK') {
    return bindQuantified(link, result, scope);
  }
  if (result.outputs.length !== 1) {
    throw new SqlError('syntaxError', 'subquery must return only one column', { location });
  }
  return scalar(result, 0);
}

/** The fields of a subquery that is compared with a row, each as a scalar subquery of its own. */
export function bindSubqueryFields(link: SubLink, count: number, scope: Scope): Operand[] {
  const { statement } = scope;
  const volatileBefore = statement.volatileCalls;
  const result = bindBody(link, scope);
  checkWidth(link, result, count);
  if (count > 1 && statement.volatileCalls > volatileBefore) {
    throw unsupported('comparing a row with a volatile subquery', link.location);
  }
  return result.outputs.map((_, index) => ({ expression: scalar(result, index) }));
}

const WITHOUT_SUBQUERIES: readonly Scope['clause'][] = [
  'DEFAULT expressions',
  'COPY FROM WHERE conditions',
  'check constraints',
  'column generation expressions',
  'index expressions',
  'index predicates',
  'transform expressions',
  'EXECUTE parameters',
];

function bindBody(link: SubLink, scope: Scope): QueryResult {
  if (WITHOUT_SUBQUERIES.includes(scope.clause)) {
    const message = `cannot use subquery in ${scope.clause.slice(0, -1)}`;
    throw new SqlError('featureNotSupported', message, { location: link.location });
  }
  const select = unwrap(link.subselect, 'SelectStmt');
  const volatileBefore = scope.statement.volatileCalls;
  const [bound, references] = watchReferences(scope, () => bindQuery(select, scope));
  const isDrawn =
    link.subLinkType !== 'EXISTS_SUBLINK' && scope.statement.volatileCalls > volatileBefore;
  const isGathered = link.subLinkType === 'ARRAY_SUBLINK' && bound.outputs.length === 1;
  const rows = isGathered ? gatherRows(bound, scope) : bound;
  const result = isDrawn ? drawnOnce(rows, references, scope) : rows;
  scope.level.subLinks.push({
    link,
    plan: result.plan,
    firstColumnName: result.outputs.at(0)?.name,
    references: references.filter(({ level }) => level === scope.level),
  });
  return result;
}

function scalar({ plan, outputs }: QueryResult, index: number): Subquery {
  const { column } = outputs[index];
  return { kind: 'subquery', form: 'scalar', type: column.type, plan, operands: [column] };
}

function checkWidth({ location }: SubLink, { outputs }: QueryResult, count: number): void {
  if (outputs.length === count) return;
  const message = `subquery has too ${outputs.length > count ? 'many' : 'few'} columns`;
  throw new SqlError('syntaxError', message, { location });
}

/** A test holds for ALL rows when it fails for not ANY. */
function bindQuantified(link: SubLink, result: QueryResult, scope: Scope): Expression {
  const { operName, location } = link;
  const left = bindFields(link.testexpr, scope);
  checkWidth(link, result, left.length);
  const name = operName ? operatorName(operName, location, scope) : { name: '=', location };
  const right = result.outputs.map(({ column }) => ({ expression: column }));
  const test = compareRows(name, left, right, scope);
  const any = (operand: Expression): Subquery => {
    return { kind: 'subquery', form: 'any', type: BOOLEAN, plan: result.plan, operands: [operand] };
  };
  return link.subLinkType === 'ALL_SUBLINK' ? not(any(negate(test))) : any(test);
}

/** Makes equalities of `<> ALL`, which a join can hash. */
function negate(test: Expression): Expression {
  if (test.kind === 'or') return and(test.operands.map(negate));
  const parts = asComparison(test);
  if (!parts) return not(test);
  return compare(COMPARISON_RULES[parts.comparison].negated, parts.left, parts.right);
}
