import { SqlError, unsupported } from '../../errors/sql-error.ts';
import type { AggregateFunction } from '../../functions/declaration.ts';
import { concreteType } from '../../functions/polymorphism.ts';
import { locationOf } from '../../parser/nodes.ts';
import { expressionKey, isVolatile } from '../../plan/expression-analysis.ts';
import type { AggregateCall, Column } from '../../plan/expression.ts';
import { groupable } from '../resolution/orderable.ts';
import {
  type Clause,
  enclosingScopes,
  type Reference,
  type Scope,
  watchReferences,
} from '../scope.ts';
import { bindCondition } from './expression.ts';
import type { ResolvedCall } from './function-call.ts';
import { LATERAL_HINT, usesSetFunction } from './set-function.ts';

type Computation = Omit<AggregateCall, 'column'>;

const MATCHING_TARGETS: readonly Clause[] = ['ORDER BY', 'DISTINCT ON'];
const AFTER_GROUPING: readonly Clause[] = ['SELECT', 'HAVING', ...MATCHING_TARGETS];

/** Adds the call to the query that it belongs to, and gives the column of its result. */
export function bindAggregateCall(resolved: ResolvedCall<AggregateFunction>, scope: Scope): Column {
  const { syntax, declared } = resolved;
  const { location } = syntax;
  checkSyntax(resolved, scope);
  const [filter, filterReferences] = watchReferences(
    scope,
    () =>
      syntax.agg_filter &&
      bindCondition(syntax.agg_filter, 'FILTER', { ...scope, clause: 'FILTER' }),
  );
  const owner = claimReferences([...resolved.references, ...filterReferences], scope);
  if (!AFTER_GROUPING.includes(owner.clause)) throw misplacedAggregate(owner.clause, location);
  const distinct = syntax.agg_distinct ?? false;
  const operands = resolved.operands.map((expression, index) =>
    distinct ? groupable({ expression, node: syntax.args?.[index] }, scope) : expression,
  );
  const column = register({ function: declared.id, operands, distinct, filter }, declared, owner);
  scope.statement.references.push({ level: owner.level, column, location });
  return column;
}

export function misplacedAggregate(clause: Clause, location: number | undefined): SqlError {
  return new SqlError('groupingError', `aggregate functions are not allowed in ${clause}`, {
    location,
  });
}

function checkSyntax({ syntax, declared, operands }: ResolvedCall, scope: Scope): void {
  const { location } = syntax;
  if (syntax.agg_order)
    throw unsupported('ORDER BY in an aggregate', locationOf(syntax.agg_order[0]));
  if (operands.length === 0 && !syntax.agg_star) {
    const message = `${declared.name}(*) must be used to call a parameterless aggregate function`;
    throw new SqlError('wrongObjectType', message, { location });
  }
  const index = operands.findIndex((operand) => usesSetFunction(operand, scope));
  if (index >= 0) {
    const message = 'aggregate function calls cannot contain set-returning function calls';
    throw new SqlError('featureNotSupported', message, {
      location: locationOf(syntax.args?.[index]),
      hint: LATERAL_HINT,
    });
  }
}

/** An aggregate belongs to the innermost query whose columns it uses, or else to its own. */
function claimReferences(references: readonly Reference[], scope: Scope): Scope {
  const isUsed = ({ level }: Scope) => references.some((reference) => reference.level === level);
  const owner = enclosingScopes(scope).find(isUsed) ?? scope;
  for (const reference of references) {
    if (reference.level !== owner.level) continue;
    if (!reference.source) {
      throw new SqlError('groupingError', 'aggregate function calls cannot be nested', {
        location: reference.location,
      });
    }
    reference.aggregated = true;
  }
  return owner;
}

/** Equal calls share a column. Volatile ones do so only where a sort key must match a target. */
function register(computation: Computation, declared: AggregateFunction, owner: Scope): Column {
  const { aggregates } = owner.level;
  const key = keyOf(computation);
  const earlier = aggregates.find(
    (other) => other.function === declared.id && keyOf(other) === key,
  );
  const drawsAgain =
    !MATCHING_TARGETS.includes(owner.clause) && computation.operands.some(isVolatile);
  if (earlier && !drawsAgain) return earlier.column;
  const type = concreteType(declared.result, declared.parameters, computation.operands);
  const column = owner.statement.columns.create(declared.name, type);
  aggregates.push({ ...computation, column });
  return column;
}

function keyOf({ operands, distinct, filter }: Computation): string {
  return `${distinct} ${operands.map(expressionKey).join()} ${filter && expressionKey(filter)}`;
}
