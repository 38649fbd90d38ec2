import type { FuncCall } from 'libpg-query';
import { SqlError } from '../../errors/sql-error.ts';
import { countOfRows } from '../../functions/aggregates/totals.ts';
import type { AggregateFunction } from '../../functions/declaration.ts';
import { concreteType } from '../../functions/polymorphism.ts';
import { locationOf, unwrap } from '../../parser/nodes.ts';
import { expressionKey, isVolatile } from '../../plan/expression-analysis.ts';
import { TRUE } from '../../plan/expression-builders.ts';
import type { AggregateCall, Column, Expression } from '../../plan/expression.ts';
import { definitionOf } from '../../types/registry.ts';
import { isUntyped } from '../resolution/coercion.ts';
import {
  type Clause,
  enclosingScopes,
  type Reference,
  type Scope,
  watchReferences,
} from '../scope.ts';
import { constructedValues } from '../types/composite-fields.ts';
import { bindAggregateOrder } from './aggregate-order.ts';
import { bindCondition } from './expression.ts';
import type { ResolvedCall } from './function-call.ts';
import { LATERAL_HINT, usesSetFunction } from './set-function.ts';
import { windowCallIn } from './window-call.ts';

type Computation = Omit<AggregateCall, 'column'>;

export const MATCHING_TARGETS: readonly Clause[] = ['ORDER BY', 'DISTINCT ON'];
export const AFTER_GROUPING: readonly Clause[] = [
  'SELECT',
  'HAVING',
  'window definitions',
  ...MATCHING_TARGETS,
];

/** Adds the call to the query that it belongs to, and gives the column of its result. */
export function bindAggregateCall(resolved: ResolvedCall<AggregateFunction>, scope: Scope): Column {
  const { syntax, declared } = resolved;
  const { location } = syntax;
  const [{ filter, operands, sort }, ofClauses] = watchReferences(scope, () => ({
    filter: bindFilter(syntax, scope),
    ...bindAggregateOrder(resolved, scope),
  }));
  checkOperands(operands, syntax, scope);
  const direct = directReferences(resolved);
  const aggregated = resolved.references.filter((reference) => !direct.includes(reference));
  const owner = claimReferences([...aggregated, ...ofClauses], scope);
  checkDirectReferences(direct, owner, scope);
  if (!AFTER_GROUPING.includes(owner.clause)) throw misplacedAggregate(owner.clause, location);
  const distinct = syntax.agg_distinct ?? false;
  const computation = { function: declared.id, operands, distinct, filter, sort };
  const column = register(withoutRecords(computation), declared, owner);
  scope.statement.references.push({ level: owner.level, column, location });
  return column;
}

/** Kernels find the distinct rows of several columns far sooner than distinct records. */
function withoutRecords(call: Omit<AggregateCall, 'column'>): Omit<AggregateCall, 'column'> {
  const isCounted = call.distinct && !call.sort && call.function === 'count(any)';
  const values = isCounted ? constructedValues(call.operands[0]) : undefined;
  if (
    !values?.every((value) => !isUntyped(value) && definitionOf(value.type).compare !== undefined)
  )
    return call;
  return { ...call, function: countOfRows.id, operands: [TRUE, ...values] };
}

export function bindFilter({ agg_filter }: FuncCall, scope: Scope): Expression | undefined {
  return agg_filter && bindCondition(agg_filter, 'FILTER', { ...scope, clause: 'FILTER' });
}

export function misplacedAggregate(
  clause: Clause,
  location: number | undefined,
  kind = 'aggregate functions',
): SqlError {
  return new SqlError('groupingError', `${kind} are not allowed in ${clause}`, { location });
}

function checkOperands(operands: readonly Expression[], { args }: FuncCall, scope: Scope): void {
  for (const [index, operand] of operands.entries()) {
    if (usesSetFunction(operand, scope)) {
      const message = 'aggregate function calls cannot contain set-returning function calls';
      const location = locationOf(args?.[index]);
      throw new SqlError('featureNotSupported', message, { location, hint: LATERAL_HINT });
    }
    const windowCall = windowCallIn(operand, scope);
    if (windowCall) {
      const message = 'aggregate function calls cannot contain window function calls';
      throw new SqlError('groupingError', message, { location: windowCall.location });
    }
  }
}

/** What the direct arguments of an ordered-set aggregate use. They stand before WITHIN GROUP. */
function directReferences({ syntax, references }: ResolvedCall): readonly Reference[] {
  if (!syntax.agg_within_group) return [];
  const firstSorted = locationOf(unwrap(syntax.agg_order?.[0], 'SortBy').node) ?? 0;
  return references.filter(({ location = Infinity }) => location < firstSorted);
}

function checkDirectReferences(direct: readonly Reference[], owner: Scope, scope: Scope): void {
  const scopes = enclosingScopes(scope);
  const inner = scopes.slice(0, scopes.indexOf(owner));
  for (const { level, source, location } of direct) {
    if (level === owner.level && !source) throw nestedAggregate(location);
    if (!inner.some((each) => each.level === level)) continue;
    const message =
      'outer-level aggregate cannot contain a lower-level variable in its direct arguments';
    throw new SqlError('groupingError', message, { location });
  }
}

function nestedAggregate(location: number | undefined): SqlError {
  return new SqlError('groupingError', 'aggregate function calls cannot be nested', { location });
}

/** An aggregate belongs to the innermost query whose columns it uses, or else to its own. */
export function claimReferences(references: readonly Reference[], scope: Scope): Scope {
  const isUsed = ({ level }: Scope) => references.some((reference) => reference.level === level);
  const owner = enclosingScopes(scope).find(isUsed) ?? scope;
  for (const reference of references) {
    if (reference.level !== owner.level) continue;
    if (!reference.source) throw nestedAggregate(reference.location);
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

function keyOf({ operands, distinct, filter, sort }: Computation): string {
  const inputs = `${operands.map(expressionKey).join()} ${filter && expressionKey(filter)}`;
  return `${distinct} ${inputs} ${JSON.stringify(sort)}`;
}
