import type { AlterTableCmd } from 'libpg-query';
import { type Constraint, isKey, type Table } from '../../catalog/catalog.ts';
import { constraintAddress } from '../../catalog/dependencies.ts';
import { SqlError, unsupported } from '../../errors/sql-error.ts';
import { unwrap } from '../../parser/nodes.ts';
import type { Alteration } from './alteration.ts';
import { behaviorOf, dropObjects } from './cascade.ts';
import { addConstraints, deferralOf } from './constraints.ts';
import { missingConstraint } from './targets.ts';

export function addConstraint({ def }: AlterTableCmd, { table, draft }: Alteration): void {
  addConstraints(table.oid, [unwrap(def, 'Constraint')], draft);
}

export function dropConstraint(command: AlterTableCmd, { table, draft }: Alteration): void {
  const constraint = table.constraints.find(({ name }) => name === command.name);
  if (constraint) dropObjects([constraintAddress(table, constraint)], behaviorOf(command), draft);
  else draft.skipMissing(command.missing_ok, missing(table, command.name));
}

export function alterConstraint({ def }: AlterTableCmd, { table, draft }: Alteration): void {
  const syntax = unwrap(def, 'ATAlterConstraint');
  if (syntax.alterEnforceability ?? syntax.alterInheritability) {
    throw unsupported("changing a constraint's enforcement or inheritance");
  }
  const constraint = requireConstraint(table, syntax.conname);
  if (constraint.kind !== 'foreign-key') throw wrongKind(table, constraint, 'foreign key');
  draft.putConstraint(table.oid, { ...constraint, ...deferralOf(syntax) });
}

export function validateConstraint({ name }: AlterTableCmd, { table, draft }: Alteration): void {
  const constraint = requireConstraint(table, name);
  if (isKey(constraint)) throw wrongKind(table, constraint, 'foreign key or check');
  if (constraint.validated) return;
  if (constraint.kind === 'foreign-key')
    draft.statement.lock(constraint.referencedTable, 'row share');
  draft.putConstraint(table.oid, { ...constraint, validated: true });
}

function requireConstraint(table: Table, name: string | undefined): Constraint {
  const constraint = table.constraints.find((it) => it.name === name);
  if (constraint) return constraint;
  throw missing(table, name);
}

function missing(table: Table, name = ''): SqlError {
  return missingConstraint(name, `of relation "${table.name}"`);
}

function wrongKind(table: Table, { name }: Constraint, wanted: string): SqlError {
  const message = `constraint "${name}" of relation "${table.name}" is not a ${wanted} constraint`;
  return new SqlError('wrongObjectType', message);
}
