/** New constraints, for CREATE TABLE and ALTER TABLE alike. */
import type { Constraint as ConstraintSyntax } from 'libpg-query';
import type { Deferral, Table } from '../../catalog/catalog.ts';
import { required } from '../../errors/invariant.ts';
import { SqlError, unsupported } from '../../errors/sql-error.ts';
import { bindCondition } from '../expressions/expression.ts';
import type { Draft } from './draft.ts';
import { addForeignKey } from './foreign-keys.ts';
import { addKeys } from './keys.ts';
import { chooseName, isConstraintName } from './new-names.ts';
import { type Bind, storeRowExpression } from './stored-expressions.ts';

export const bindCheck: Bind = (node, scope) => bindCondition(node, 'CHECK', scope);

/** Foreign keys come last, since one may refer to a key that the same statement makes. */
export function addConstraints(oid: number, all: readonly ConstraintSyntax[], draft: Draft): void {
  all.forEach(refuseMissingForms);
  const ofKind = (...kinds: string[]) => all.filter(({ contype }) => kinds.includes(contype ?? ''));
  for (const syntax of ofKind('CONSTR_CHECK')) addCheck(draft.table(oid), syntax, draft);
  addKeys(oid, ofKind('CONSTR_PRIMARY', 'CONSTR_UNIQUE'), draft);
  for (const syntax of ofKind('CONSTR_FOREIGN')) addForeignKey(draft.table(oid), syntax, draft);
}

/** The grammar is that of a later PostgreSQL, and has more than version 15. */
function refuseMissingForms(syntax: ConstraintSyntax): void {
  const { contype, location } = syntax;
  if (contype === 'CONSTR_EXCLUSION') throw unsupported('an exclusion constraint', location);
  if (contype === 'CONSTR_NOTNULL') throw unsupported('NOT NULL as a table constraint', location);
  if (syntax.without_overlaps ?? syntax.fk_with_period ?? syntax.pk_with_period) {
    throw unsupported('a temporal key', location);
  }
  if ((contype === 'CONSTR_CHECK' || contype === 'CONSTR_FOREIGN') && !syntax.is_enforced) {
    throw unsupported('NOT ENFORCED', location);
  }
}

function addCheck(table: Table, syntax: ConstraintSyntax, draft: Draft): void {
  const node = required(syntax.raw_expr, 'expression');
  const span = () => draft.source.inParentheses(syntax.location);
  const written = { node, clause: 'check constraints', bind: bindCheck, span } as const;
  const { stored: expression } = storeRowExpression(table, written, draft);
  const used = expression.row?.columns.map(({ name }) => name) ?? [];
  const name = constraintName(table, syntax, used.length === 1 ? used : [], 'check', draft);
  const validated = !syntax.skip_validation;
  draft.putConstraint(table.oid, {
    kind: 'check',
    oid: draft.newOid(),
    name,
    expression,
    validated,
  });
}

/** The name that the statement gives, or one made of the table, the columns and the label. */
export function constraintName(
  table: Table,
  { conname: given }: ConstraintSyntax,
  columns: readonly string[],
  label: 'check' | 'fkey',
  { catalog, work }: Draft,
): string {
  if (given === undefined) {
    return chooseName(table.name, columns, label, (it) =>
      isConstraintName(catalog, table.schema, it),
    );
  }
  const isNewTable = !work.base.relations.has(table.oid);
  if (label === 'check' && isNewTable && hasConstraint(table, given)) {
    throw new SqlError('duplicateObject', `check constraint "${given}" already exists`);
  }
  claimConstraintName(table, given);
  return given;
}

function hasConstraint({ constraints }: Table, name: string): boolean {
  return constraints.some((constraint) => constraint.name === name);
}

export function claimConstraintName(table: Table, name: string): void {
  if (!hasConstraint(table, name)) return;
  const message = `constraint "${name}" for relation "${table.name}" already exists`;
  throw new SqlError('duplicateObject', message);
}

export function deferralOf(
  syntax: Pick<ConstraintSyntax, 'deferrable' | 'initdeferred'>,
): Deferral {
  return {
    deferrable: syntax.deferrable ?? false,
    initiallyDeferred: syntax.initdeferred ?? false,
  };
}
