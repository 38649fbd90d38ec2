/** A domain's constraints, as expressions that give a value back or fail. */
import type { StoredSql } from '../../catalog/catalog.ts';
import { type Domain, findDomain } from '../../catalog/types.ts';
import { afterChecks, domainViolation } from '../../functions/domains.ts';
import { contains, isVolatile, needsSession } from '../../plan/expression-analysis.ts';
import { call, constant, isNull, not, TRUE } from '../../plan/expression-builders.ts';
import type { Expression } from '../../plan/expression.ts';
import { compareText } from '../../types/characters.ts';
import { definitionOf, elementTypeOf } from '../../types/registry.ts';
import { baseTypeOf, BOOLEAN, fieldsOf, type SqlType, TEXT } from '../../types/sql-type.ts';
import { bindCondition } from '../expressions/expression.ts';
import { cast } from '../resolution/coercion.ts';
import type { Scope, StatementState } from '../scope.ts';
import { expressionOf, replayStored } from '../stored-sql.ts';
import { fieldAt, unlessNull, withValue } from './composite-fields.ts';

/** The type, if it is a domain, and those under it. The innermost comes first. */
export function domainsOf(type: SqlType, statement: StatementState): Domain[] {
  if (type.shape?.kind !== 'domain') return [];
  statement.lock(type.oid, 'access share');
  const domain = findDomain(statement.catalog, type.oid);
  return [...domainsOf(type.shape.base, statement), ...(domain ? [domain] : [])];
}

export function isConstrained(type: SqlType, statement: StatementState): boolean {
  return domainsOf(type, statement).some(({ notNull, checks }) => notNull || checks.length > 0);
}

/** The value is of the type under all of the target's domains. */
export function castToDomain(value: Expression, target: SqlType, scope: Scope): Expression {
  if (!isConstrained(target, scope.statement)) return cast('relabel', value, target);
  const check = (each: Expression) => checkedValue(each, target, scope);
  return isRepeatable(value) ? check(value) : withValue(value, check);
}

/** Kernels compute a repeated expression once, but can't compute what `withValue` makes. */
function isRepeatable(value: Expression): boolean {
  const isCostly = (part: Expression) =>
    part.kind === 'subquery' || part.kind === 'case' || definitionOf(part.type).layout === 'blob';
  return !contains(value, isCostly) && !isVolatile(value) && !needsSession(value);
}

/** In PostgreSQL's order: NOT NULL, and then each domain's checks by their names. */
function checkedValue(value: Expression, target: SqlType, scope: Scope): Expression {
  const domains = domainsOf(target, scope.statement);
  const result = cast('relabel', value, target);
  const schema = constant(domains[domains.length - 1].schema, TEXT);
  const violation = (name: string | null): Expression => ({
    ...call(domainViolation, [result, schema, constant(name, TEXT)]),
    type: target,
  });
  const present = domains.some(({ notNull }) => notNull) ? [isNull(value), violation(null)] : [];
  const checks = domains.flatMap((domain) =>
    domain.checks
      .toSorted((left, right) => compareText(left.name, right.name))
      .flatMap(({ name, expression }) => [
        not(bindDomainCheck(expression, asType(value, domain.base), scope)),
        violation(name),
      ]),
  );
  const operands = [...present, ...checks, result];
  return { kind: 'case', type: target, operands };
}

export function asType(value: Expression, type: SqlType): Expression {
  return value.type.oid === type.oid ? value : cast('relabel', value, type);
}

export function bindDomainCheck(
  check: StoredSql,
  domainValue: Expression,
  user: Scope,
): Expression {
  return replayStored(check, user, (_, scope) =>
    bindCondition(expressionOf(check), 'CHECK', { ...scope, domainValue }),
  );
}

/** Whether a value of the type can break a domain's constraint. It locks all domains within it. */
export function needsChecking(type: SqlType, statement: StatementState): boolean {
  if (!type.shape) return false;
  const base = baseTypeOf(type);
  const element = elementTypeOf(base);
  const parts = element ? [element] : (fieldsOf(base) ?? []).map((field) => field.type);
  const inner = parts.filter((part) => needsChecking(part, statement));
  return isConstrained(type, statement) || inner.length > 0;
}

/** A type's input functions know nothing of domains, so whatever they read must pass this. */
export function checkedInput(value: Expression, scope: Scope): Expression {
  const { type } = value;
  if (!needsChecking(type, scope.statement)) return value;
  if (type.shape?.kind === 'domain') {
    return castToDomain(checkedInput(asType(value, baseTypeOf(type)), scope), type, scope);
  }
  const element = elementTypeOf(type);
  if (!element) return withValue(value, (record) => checkedFields(record, scope));
  const each = checkedInput({ kind: 'parameter', type: element, index: 0 }, scope);
  return { kind: 'cast', method: 'elements', each, type, operands: [value] };
}

function checkedFields(record: Expression, scope: Scope): Expression {
  const fields = (fieldsOf(record.type) ?? []).map((_, at) => fieldAt(record, at));
  return unlessNull(record, afterInputChecks(record, fields, scope));
}

/** Gives `result`, once all of `inputs` have passed their checks. */
export function afterInputChecks(
  result: Expression,
  inputs: readonly Expression[],
  scope: Scope,
): Expression {
  const checks = inputs
    .filter(({ type }) => needsChecking(type, scope.statement))
    .map((input) => checkedInput(input, scope));
  if (checks.length === 0) return result;
  return { ...call(afterChecks, [result, ...checks]), type: result.type };
}

/** True, unless the expression fails. Only for rules, since the rewrite would drop the test. */
export function trueAfter(checked: Expression): Expression {
  return { kind: 'case', type: BOOLEAN, operands: [isNull(checked), TRUE, TRUE] };
}
