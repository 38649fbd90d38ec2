import type { Constraint as ConstraintSyntax, Node } from 'libpg-query';
import {
  columnNumbered,
  type ForeignKey,
  type Index,
  indexesOf,
  keyKeptBy,
  plainKeyColumns,
  primaryKeyOf,
  type ReferentialAction,
  type Table,
} from '../../catalog/catalog.ts';
import { required } from '../../errors/invariant.ts';
import { SqlError } from '../../errors/sql-error.ts';
import { comparedAs } from '../../functions/comparisons.ts';
import { namesOf } from '../../parser/nodes.ts';
import { definitionOf } from '../../types/registry.ts';
import { baseTypeOf, type SqlType, TypeOid } from '../../types/sql-type.ts';
import { canCoerce } from '../resolution/cast-paths.ts';
import { typeNameOf } from '../resolution/coercion.ts';
import { constraintName, deferralOf } from './constraints.ts';
import type { Draft } from './draft.ts';
import { findColumn, lockedRelation } from './targets.ts';

const ACTIONS: Readonly<Partial<Record<string, ReferentialAction>>> = {
  r: 'restrict',
  c: 'cascade',
  n: 'set null',
  d: 'set default',
};

/** Types that one index can compare with each other. */
const FAMILIES: readonly (readonly number[])[] = [
  [TypeOid.int2, TypeOid.int4, TypeOid.int8],
  [TypeOid.float4, TypeOid.float8],
  [TypeOid.date, TypeOid.timestamp, TypeOid.timestamptz],
  [TypeOid.text, TypeOid.name],
];

export function addForeignKey(table: Table, syntax: ConstraintSyntax, draft: Draft): void {
  const name = constraintName(table, syntax, namesOf(syntax.fk_attrs), 'fkey', draft);
  const parent = lockedRelation(syntax.pktable, 'share row exclusive', draft);
  if (parent.kind !== 'table' || parent.materialized) {
    throw new SqlError('wrongObjectType', `referenced relation "${parent.name}" is not a table`);
  }
  checkPersistence(table, parent);
  const columns = numbersOf(table, syntax.fk_attrs);
  const deleteSets = syntax.fk_del_set_cols && setColumns(table, syntax.fk_del_set_cols, columns);
  const named = syntax.pk_attrs && numbersOf(parent, syntax.pk_attrs);
  const index = named ? uniqueIndexOn(parent, named, draft) : primaryIndexOf(parent, draft);
  const constraint: ForeignKey = {
    kind: 'foreign-key',
    oid: draft.newOid(),
    name,
    columns,
    referencedTable: parent.oid,
    referencedColumns: named ?? plainKeyColumns(index),
    referencedIndex: index.oid,
    matchFull: syntax.fk_matchtype === 'f',
    onUpdate: ACTIONS[syntax.fk_upd_action ?? ''] ?? 'no action',
    onDelete: ACTIONS[syntax.fk_del_action ?? ''] ?? 'no action',
    ...(deleteSets && { deleteSets }),
    ...deferralOf(syntax),
    validated: !syntax.skip_validation,
  };
  checkActions(table, constraint);
  checkColumnPairs(table, constraint, parent);
  draft.putConstraint(table.oid, constraint);
}

export function checkColumnPairs(table: Table, constraint: ForeignKey, parent: Table): void {
  const { name, columns, referencedColumns } = constraint;
  if (columns.length !== referencedColumns.length) {
    throw invalid('number of referencing and referenced columns for foreign key disagree');
  }
  for (const [at, number] of columns.entries()) {
    const [own, other] = [
      columnNumbered(table, number),
      columnNumbered(parent, referencedColumns[at]),
    ];
    if (canReference(own.type, other.type)) continue;
    const types = `${typeNameOf(own.type)} and ${typeNameOf(other.type)}`;
    throw new SqlError(
      'datatypeMismatch',
      `foreign key constraint "${name}" cannot be implemented`,
      {
        detail: `Key columns "${own.name}" and "${other.name}" are of incompatible types: ${types}.`,
      },
    );
  }
}

function canReference(child: SqlType, parent: SqlType): boolean {
  const target = comparedAs(parent);
  const isFamily = FAMILIES.some((it) => it.includes(comparedAs(child)) && it.includes(target));
  if (isFamily || comparedAs(child) === target) return true;
  const { shape, element } = definitionOf(baseTypeOf(parent));
  return !shape && !element && canCoerce(child, { oid: target }, 'implicit');
}

/** A referenced row must last as long as those that refer to it. */
function checkPersistence(table: Table, parent: Table): void {
  const refusal = (own: string, allowed: string) =>
    new SqlError(
      'invalidTableDefinition',
      `constraints on ${own} tables may reference only ${allowed} tables`,
    );
  if (table.temporary) {
    if (!parent.temporary) throw refusal('temporary', 'temporary');
  } else if (table.unlogged) {
    if (parent.temporary) throw refusal('unlogged', 'permanent or unlogged');
  } else if (parent.temporary || parent.unlogged) {
    throw refusal('permanent', 'permanent');
  }
}

function checkActions(table: Table, { columns, onUpdate, onDelete }: ForeignKey): void {
  if (!columns.some((number) => columnNumbered(table, number).generated)) return;
  const refusal = (event: string) =>
    new SqlError(
      'syntaxError',
      `invalid ${event} action for foreign key constraint containing generated column`,
    );
  if (onUpdate !== 'no action' && onUpdate !== 'restrict') throw refusal('ON UPDATE');
  if (onDelete === 'set null' || onDelete === 'set default') throw refusal('ON DELETE');
}

function numbersOf(table: Table, nodes: readonly Node[] | undefined): number[] {
  return namesOf(nodes).map((name) => {
    const column = findColumn(table, name);
    if (column) return column.number;
    const message = `column "${name}" referenced in foreign key constraint does not exist`;
    throw new SqlError('undefinedColumn', message);
  });
}

function setColumns(table: Table, nodes: readonly Node[], key: readonly number[]): number[] {
  const numbers = numbersOf(table, nodes);
  const stray = numbers.find((number) => !key.includes(number));
  if (stray === undefined) return [...new Set(numbers)];
  const { name } = columnNumbered(table, stray);
  const message = `column "${name}" referenced in ON DELETE SET action must be part of foreign key`;
  throw new SqlError('invalidColumnReference', message);
}

function primaryIndexOf(parent: Table, { catalog }: Draft): Index {
  const key = primaryKeyOf(parent);
  if (!key) {
    const message = `there is no primary key for referenced table "${parent.name}"`;
    throw new SqlError('undefinedObject', message);
  }
  if (key.deferrable) throw deferrableTarget('primary key', parent);
  const index = indexesOf(catalog, parent).find(({ oid }) => oid === key.index);
  return required(index, 'index');
}

function uniqueIndexOn(parent: Table, columns: readonly number[], { catalog }: Draft): Index {
  if (new Set(columns).size < columns.length) {
    throw invalid('foreign key referenced-columns list must not contain duplicates');
  }
  const matching = indexesOf(catalog, parent)
    .filter(({ unique, predicate, keys }) => unique && !predicate && keys.length === columns.length)
    .filter((index) => columns.every((number) => plainKeyColumns(index).includes(number)));
  const index = matching.find(({ oid }) => !keyKeptBy(parent, oid)?.deferrable);
  if (index) return index;
  if (matching.length > 0) throw deferrableTarget('unique constraint', parent);
  throw invalid(
    `there is no unique constraint matching given keys for referenced table "${parent.name}"`,
  );
}

function deferrableTarget(what: string, { name }: Table): SqlError {
  const message = `cannot use a deferrable ${what} for referenced table "${name}"`;
  return new SqlError('objectNotInPrerequisiteState', message);
}

function invalid(message: string): SqlError {
  return new SqlError('invalidForeignKey', message);
}
