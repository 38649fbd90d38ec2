/** ALTER DOMAIN. A new constraint is checked against every column of the domain. */
import type { AlterDomainStmt, Constraint } from 'libpg-query';
import type { CheckConstraint } from '../../../catalog/catalog.ts';
import type { Domain } from '../../../catalog/types.ts';
import { SqlError, unsupported } from '../../../errors/sql-error.ts';
import type { Condition } from '../../../errors/sql-state.ts';
import { namesOf, unwrap } from '../../../parser/nodes.ts';
import { constant, isNull, not } from '../../../plan/expression-builders.ts';
import type { Expression } from '../../../plan/expression.ts';
import { BIGINT } from '../../../types/sql-type.ts';
import { filter } from '../../queries/plans.ts';
import { finishQuery } from '../../queries/query.ts';
import { scanTable } from '../../queries/relations.ts';
import { rootScope } from '../../scope.ts';
import { asType, bindDomainCheck, domainsOf } from '../../types/domain-checks.ts';
import type { Draft } from '../draft.ts';
import { missingConstraint } from '../targets.ts';
import { newCheck, storeDomainDefault } from './domains.ts';
import { alteredDomain } from './targets.ts';
import { columnsHolding, usedByColumn } from './uses.ts';

export function alterDomain(syntax: AlterDomainStmt, draft: Draft): void {
  const { subtype, def: node } = syntax;
  const domain = alteredDomain(syntax.typeName, draft);
  switch (subtype) {
    case 'T': {
      const stored =
        node && storeDomainDefault(domain, node, draft.source.afterKeyword(node), draft);
      return draft.putType({ ...domain, default: stored });
    }
    case 'O':
      if (!domain.notNull) refuseRows(domain, isNull, 'notNullViolation', 'null values', draft);
      return draft.putType({ ...domain, notNull: true });
    case 'N':
      return draft.putType({ ...domain, notNull: false });
    case 'C':
      return addCheck(domain, unwrap(node, 'Constraint'), draft);
    default:
      return dropOrValidate(domain, syntax, draft);
  }
}

function addCheck(domain: Domain, syntax: Constraint, draft: Draft): void {
  if (syntax.contype !== 'CONSTR_CHECK') throw unsupported('ALTER DOMAIN ... ADD NOT NULL');
  const check = newCheck(domain, syntax, draft);
  if (check.validated) validate(domain, check, draft);
  draft.putType({ ...domain, checks: [...domain.checks, check] });
}

function dropOrValidate(domain: Domain, syntax: AlterDomainStmt, draft: Draft): void {
  const { subtype, name = '', typeName, missing_ok: ifExists } = syntax;
  const check = domain.checks.find((it) => it.name === name);
  if (!check) {
    const error = missingConstraint(name, `of domain "${namesOf(typeName).join('.')}"`);
    return draft.skipMissing(ifExists, error);
  }
  if (subtype === 'X') {
    return draft.putType({ ...domain, checks: domain.checks.filter((it) => it !== check) });
  }
  validate(domain, check, draft);
  changeCheck(domain, name, { validated: true }, draft);
}

export function changeCheck(
  domain: Domain,
  name: string,
  changes: Partial<CheckConstraint>,
  draft: Draft,
): void {
  const at = domain.checks.findIndex((check) => check.name === name);
  if (at < 0) throw missingConstraint(name, `for domain ${domain.name}`);
  const checks = domain.checks.with(at, { ...domain.checks[at], ...changes });
  draft.putType({ ...domain, checks });
}

function validate(domain: Domain, { expression }: CheckConstraint, draft: Draft): void {
  const scope = rootScope(draft.statement);
  const fails = (value: Expression) => not(bindDomainCheck(expression, value, scope));
  refuseRows(domain, fails, 'checkViolation', 'values that violate the new constraint', draft);
}

function refuseRows(
  domain: Domain,
  isBad: (value: Expression) => Expression,
  condition: Condition,
  what: string,
  { statement, catalog, work }: Draft,
): void {
  for (const use of columnsHolding(domain.oid, catalog)) {
    const { table, column } = use;
    const isDirect = domainsOf(column.type, statement).some(({ oid }) => oid === domain.oid);
    if (!isDirect) throw usedByColumn(domain, use);
    statement.lock(table.oid, 'share');
    const { plan, columns } = scanTable(table, table.name, rootScope(statement));
    const value = asType(columns[table.columns.indexOf(column)], domain.base);
    const input = filter(plan, isBad(value));
    const message = `column "${column.name}" of table "${table.name}" contains ${what}`;
    const fields = { schema: table.schema, table: table.name, column: column.name };
    work.probes.push({
      query: finishQuery({ kind: 'limit', input, count: constant(1n, BIGINT) }, [], statement),
      error: new SqlError(condition, message, fields),
    });
  }
}
