/** Checks the rows that a table already has against a new constraint. Its writers are locked out. */
import { bindTableRules } from '../../binder/table-rules.ts';
import type { CheckConstraint, Constraint, Index, Table } from '../../catalog/catalog.ts';
import { required } from '../../errors/invariant.ts';
import { SqlError } from '../../errors/sql-error.ts';
import { and, compare, isNull, not, or } from '../../plan/expression-builders.ts';
import { ColumnFactory } from '../../plan/expression.ts';
import type { Join } from '../../plan/logical.ts';
import { fieldsOf } from '../../storage/row-rules/violations.ts';
import { Reference } from './reference.ts';
import { filtered, firstRow, scanOf } from './scans.ts';
import { findDuplicate } from './unique-key.ts';
import { duplicateInNewIndex, missingParent } from './violations.ts';
import type { WriteHost } from './write-host.ts';

/** The table has the constraint in the transaction's catalog. A key is `buildIndexChecked`'s job. */
export async function validateConstraint(
  host: WriteHost,
  table: Table,
  constraint: Constraint,
): Promise<void> {
  if (constraint.kind === 'check') await validateCheck(host, table, constraint);
  if (constraint.kind !== 'foreign-key') return;
  const reference = new Reference(host.transaction.catalog, table, constraint);
  const key = (await findMixedKey(host, reference)) ?? (await findOrphan(host, reference));
  if (key) throw missingParent(reference, key, host.context);
}

/** Fills a new index from its table, and fails if it is unique and the rows are not. */
export async function buildIndexChecked(host: WriteHost, index: Index): Promise<void> {
  await host.transaction.buildIndex(index);
  const key = index.unique ? await findDuplicate(host, index) : undefined;
  if (key) throw duplicateInNewIndex(host.transaction.catalog, index, key, host.context);
}

export async function validateNotNull(
  host: WriteHost,
  table: Table,
  position: number,
): Promise<void> {
  const factory = new ColumnFactory();
  const { plan, columns } = scanOf(table, [position], factory);
  if (!(await firstRow(host, filtered(plan, isNull(columns[0])), columns, factory))) return;
  const column = table.columns[position].name;
  const message = `column "${column}" of relation "${table.name}" contains null values`;
  const fields = { schema: table.schema, table: table.name, column };
  throw new SqlError('notNullViolation', message, fields);
}

async function validateCheck(
  host: WriteHost,
  table: Table,
  { oid, name }: CheckConstraint,
): Promise<void> {
  const { checks } = bindTableRules(host.transaction.catalog, table, host.context);
  const check = checks.find(({ constraint }) => constraint.oid === oid);
  // The scan's columns get their positions as IDs, which is how the check knows them.
  const factory = new ColumnFactory();
  const { plan } = scanOf(table, [...table.columns.keys()], factory);
  const failing = filtered(plan, not(required(check, 'check').expression));
  if (!(await firstRow(host, failing, [], factory))) return;
  const message = `check constraint "${name}" of relation "${table.name}" is violated by some row`;
  throw new SqlError('checkViolation', message, fieldsOf(table, name));
}

async function findMixedKey(host: WriteHost, { child, constraint }: Reference) {
  if (!constraint.matchFull || child.positions.length === 1) return undefined;
  const factory = new ColumnFactory();
  const { plan, columns } = scanOf(child.table, child.positions, factory);
  const nullTests = columns.map(isNull);
  const isMixed = and([or(nullTests), or(nullTests.map(not))]);
  return firstRow(host, filtered(plan, isMixed), columns, factory);
}

function findOrphan(host: WriteHost, { child, parent }: Reference) {
  const factory = new ColumnFactory();
  const children = scanOf(child.table, child.positions, factory);
  const parents = scanOf(parent.table, parent.positions, factory);
  const equalities = children.columns.map((column, at) =>
    compare(
      '=',
      child.columns[at].compared(column),
      parent.columns[at].compared(parents.columns[at]),
    ),
  );
  const orphans: Join = {
    kind: 'join',
    type: 'anti',
    left: filtered(children.plan, and(children.columns.map(isNull).map(not))),
    right: parents.plan,
    condition: and(equalities),
    dependent: false,
  };
  return firstRow(host, orphans, children.columns, factory);
}
