/** What dropping needs to know of each kind of object: its name in messages, and how it goes. */
import {
  columnNumbered,
  type Relation,
  relationKindOf,
  type Schema,
  type Table,
  withoutRelations,
  withoutSchema,
} from '../../catalog/catalog.ts';
import type { ObjectAddress } from '../../catalog/dependencies.ts';
import { withoutRoutines } from '../../catalog/routines.ts';
import { withoutTypes } from '../../catalog/types.ts';
import { required } from '../../errors/invariant.ts';
import { visibleName } from '../names.ts';
import { signatureOf } from '../routines/lookup.ts';
import type { Draft } from './draft.ts';
import { describeTypePart, removeTypePart } from './types/drop.ts';

export function describeObject(address: ObjectAddress, draft: Draft): string {
  const describeRelation = (oid: number) => describeObject({ kind: 'relation', oid }, draft);
  switch (address.kind) {
    case 'schema':
      return `schema ${schemaWithOid(address.oid, draft).name}`;
    case 'relation': {
      const relation = relationWithOid(address.oid, draft);
      return `${relationKindOf(relation)} ${visibleName(relation, draft.statement)}`;
    }
    case 'routine': {
      const routine = required(draft.catalog.routines.get(address.oid), 'routine');
      return `function ${signatureOf(routine, draft.statement)}`;
    }
    case 'type':
    case 'field':
    case 'domain-check':
      return describeTypePart(address, draft);
    case 'column': {
      const { name } = columnNumbered(draft.table(address.oid), address.column);
      return `column ${name} of ${describeRelation(address.oid)}`;
    }
    case 'default':
      return `default value for ${describeObject({ ...address, kind: 'column' }, draft)}`;
    case 'constraint': {
      const constraint = draft
        .table(address.table)
        .constraints.find((it) => it.oid === address.oid);
      return `constraint ${constraint?.name} on ${describeRelation(address.table)}`;
    }
  }
}

/** Nothing that stays may depend on any of them. Parts go before the wholes that hold them. */
export function removeObjects(addresses: readonly ObjectAddress[], draft: Draft): void {
  const oidsOf = (kind: ObjectAddress['kind']) =>
    addresses.filter((address) => address.kind === kind).map(({ oid }) => oid);
  const doomed = new Set(oidsOf('relation'));
  for (const address of addresses) removePart(address, doomed, draft);
  const relations = [...doomed].map((oid) => relationWithOid(oid, draft));
  for (const relation of relations) {
    draft.statement.lock(relation.oid, 'access exclusive');
    if (relation.kind === 'table') draft.work.requireSettled(relation, 'DROP TABLE');
  }
  if (relations.length > 0) draft.catalog = withoutRelations(draft.catalog, relations);
  draft.catalog = withoutRoutines(draft.catalog, oidsOf('routine'));
  draft.catalog = withoutTypes(draft.catalog, oidsOf('type'));
  for (const oid of oidsOf('schema')) {
    draft.catalog = withoutSchema(draft.catalog, schemaWithOid(oid, draft).name);
  }
}

function removePart(address: ObjectAddress, doomed: ReadonlySet<number>, draft: Draft): void {
  const change = (oid: number, changes: (table: Table) => Partial<Table>) => {
    if (doomed.has(oid)) return;
    draft.statement.lock(oid, 'access exclusive');
    draft.work.requireSettled(draft.table(oid), 'ALTER TABLE');
    draft.changeTable(oid, changes(draft.table(oid)));
  };
  const { oid } = address;
  switch (address.kind) {
    case 'routine':
    case 'schema':
    case 'type':
      return;
    case 'field':
    case 'domain-check':
      return removeTypePart(address, draft);
    case 'relation': {
      const index = relationWithOid(oid, draft);
      if (index.kind !== 'index') return;
      return change(index.table, ({ indexes }) => ({
        indexes: indexes.filter((it) => it !== oid),
      }));
    }
    case 'column':
      return change(oid, ({ columns }) => ({
        columns: columns.filter(({ number }) => number !== address.column),
      }));
    case 'default':
      return change(oid, ({ columns }) => ({
        columns: columns.map((it) =>
          it.number === address.column ? { ...it, default: undefined } : it,
        ),
      }));
    case 'constraint':
      releaseParent(draft.table(address.table), oid, doomed, draft);
      return change(address.table, ({ constraints }) => ({
        constraints: constraints.filter((it) => it.oid !== oid),
      }));
  }
}

/** Whoever changes the referenced table reads this one, and so must be done first. */
function releaseParent(table: Table, oid: number, doomed: ReadonlySet<number>, draft: Draft): void {
  const constraint = table.constraints.find((it) => it.oid === oid);
  if (constraint?.kind !== 'foreign-key' || doomed.has(constraint.referencedTable)) return;
  draft.statement.lock(constraint.referencedTable, 'access exclusive');
  if (doomed.has(table.oid)) return;
  draft.work.requireSettled(draft.table(constraint.referencedTable), 'ALTER TABLE');
}

function relationWithOid(oid: number, { catalog }: Draft): Relation {
  return required(catalog.relations.get(oid), 'relation');
}

function schemaWithOid(oid: number, { catalog }: Draft): Schema {
  const schema = [...catalog.schemas.values()].find((it) => it.oid === oid);
  return required(schema, 'schema');
}
