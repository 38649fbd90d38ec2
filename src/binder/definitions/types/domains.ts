/** CREATE DOMAIN, and the clauses that ALTER DOMAIN shares with it. */
import type { Constraint, CreateDomainStmt, Node } from 'libpg-query';
import type { CheckConstraint, StoredSql } from '../../../catalog/catalog.ts';
import { type Domain, findDomain } from '../../../catalog/types.ts';
import { required } from '../../../errors/invariant.ts';
import { SqlError, unsupported } from '../../../errors/sql-error.ts';
import { namesOf, unwrap } from '../../../parser/nodes.ts';
import { definitionOf } from '../../../types/registry.ts';
import type { SqlType } from '../../../types/sql-type.ts';
import { bindCondition } from '../../expressions/expression.ts';
import { rootScope, type Scope } from '../../scope.ts';
import { Recording, type Span } from '../../stored-sql.ts';
import { bindTypeName } from '../../type-name.ts';
import { checkCollation } from '../../types/collations.ts';
import type { Draft } from '../draft.ts';
import { chooseName, isConstraintName } from '../new-names.ts';
import { storeDefault, storeText } from '../stored-expressions.ts';
import { placeType, writtenName } from './targets.ts';

export function createDomain(syntax: CreateDomainStmt, draft: Draft): void {
  const placement = placeType(writtenName(syntax.domainname, draft), draft);
  const base = baseOf(syntax, draft);
  const clauses = (syntax.constraints ?? []).map((node) => unwrap(node, 'Constraint'));
  clauses.forEach(refuseTableConstraint);
  const ofKind = (kind: string) => clauses.filter(({ contype }) => contype === kind);
  const [defaults, notNull] = [ofKind('CONSTR_DEFAULT'), ofKind('CONSTR_NOTNULL').length > 0];
  if (defaults.length > 1) throw new SqlError('syntaxError', 'multiple default expressions');
  if (notNull && ofKind('CONSTR_NULL').length > 0) {
    throw new SqlError('syntaxError', 'conflicting NULL/NOT NULL constraints');
  }
  let domain: Domain = {
    kind: 'domain',
    oid: draft.newOid(),
    ...placement,
    base,
    notNull,
    checks: [],
  };
  const node = defaults.at(0)?.raw_expr;
  const ends = [...clauses, syntax.collClause ?? {}];
  const stored = node
    ? storeDomainDefault(domain, node, draft.source.afterKeyword(node, ends), draft)
    : findDomain(draft.catalog, base.oid)?.default;
  for (const clause of ofKind('CONSTR_CHECK')) {
    domain = { ...domain, checks: [...domain.checks, newCheck(domain, clause, draft)] };
  }
  draft.putType({ ...domain, default: stored });
}

function baseOf({ typeName, collClause }: CreateDomainStmt, { statement }: Draft): SqlType {
  const written = required(typeName, 'type');
  const base = bindTypeName(written, statement);
  const { category } = definitionOf(base);
  if (category === 'pseudo' || category === 'unknown') {
    const name = namesOf(written.names).join('.') + (written.arrayBounds ? '[]' : '');
    throw new SqlError('datatypeMismatch', `"${name}" is not a valid base type for a domain`);
  }
  if (collClause) checkCollation(collClause, base, statement);
  return base;
}

const TABLE_CONSTRAINTS: Readonly<Partial<Record<string, string>>> = {
  CONSTR_UNIQUE: 'unique',
  CONSTR_PRIMARY: 'primary key',
  CONSTR_EXCLUSION: 'exclusion',
  CONSTR_FOREIGN: 'foreign key',
};

function refuseTableConstraint({
  contype = 'CONSTR_NULL',
  is_no_inherit,
  location,
}: Constraint): void {
  const kind = TABLE_CONSTRAINTS[contype];
  if (kind) throw new SqlError('syntaxError', `${kind} constraints not possible for domains`);
  if (contype.startsWith('CONSTR_ATTR_')) {
    const message = 'specifying constraint deferrability not supported for domains';
    throw new SqlError('featureNotSupported', message);
  }
  if (contype === 'CONSTR_IDENTITY' || contype === 'CONSTR_GENERATED') {
    throw unsupported('GENERATED in a domain', location);
  }
  if (is_no_inherit) {
    const message = 'check constraints for domains cannot be marked NO INHERIT';
    throw new SqlError('invalidObjectDefinition', message);
  }
}

export function storeDomainDefault(
  { name, base }: Domain,
  node: Node,
  span: Span,
  draft: Draft,
): StoredSql | undefined {
  return storeDefault({ name, type: base }, node, span, draft);
}

export function newCheck(domain: Domain, syntax: Constraint, draft: Draft): CheckConstraint {
  const name = syntax.conname ?? chooseName(domain.name, [], 'check', isTakenIn(domain, draft));
  claimCheckName(domain, name);
  const node = required(syntax.raw_expr, 'expression');
  const recording = new Recording();
  const scope: Scope = {
    ...rootScope(draft.statement),
    clause: 'check constraints',
    domainValue: { kind: 'parameter', type: domain.base, index: 0 },
    recording,
  };
  bindCondition(node, 'CHECK', scope);
  const expression = storeText(node, draft.source.inParentheses(syntax.location), recording, draft);
  return {
    kind: 'check',
    oid: draft.newOid(),
    name,
    expression,
    validated: !syntax.skip_validation,
  };
}

function isTakenIn(domain: Domain, { catalog }: Draft): (name: string) => boolean {
  return (name) => hasCheck(domain, name) || isConstraintName(catalog, domain.schema, name);
}

function hasCheck({ checks }: Domain, name: string): boolean {
  return checks.some((check) => check.name === name);
}

export function claimCheckName(domain: Domain, name: string): void {
  if (!hasCheck(domain, name)) return;
  const message = `constraint "${name}" for domain "${domain.name}" already exists`;
  throw new SqlError('duplicateObject', message);
}
