/** Where a new relation goes, and the names that are made up for unnamed objects. */
import type { RangeVar } from 'libpg-query';
import {
  type Catalog,
  findRelation,
  type Relation,
  type Schema,
  SYSTEM_SCHEMA,
  TEMPORARY_SCHEMA,
  withSchema,
} from '../../catalog/catalog.ts';
import { findNamedType } from '../../catalog/types.ts';
import { required } from '../../errors/invariant.ts';
import { SqlError } from '../../errors/sql-error.ts';
import {
  actualSchema,
  clipName,
  MAXIMUM_NAME_BYTES,
  relationName,
  requireSchema,
} from '../names.ts';
import type { Draft } from './draft.ts';

export type Placement = Pick<Relation, 'schema' | 'name' | 'temporary' | 'unlogged'>;

/** Makes the session's temporary schema, if the relation is the first to need it. */
export function placeRelation(range: RangeVar, draft: Draft): Placement {
  const { location, relpersistence: persistence } = range;
  const { name, schema: written } = relationName(range, draft.statement);
  const wanted = written ?? (persistence === 't' ? TEMPORARY_SCHEMA : defaultSchema(range, draft));
  const schema = schemaNamed(wanted, location, draft);
  const misplaced = (message: string) =>
    new SqlError('invalidTableDefinition', message, { location });
  if (!schema.temporary) {
    if (persistence === 't') {
      throw misplaced('cannot create temporary relation in non-temporary schema');
    }
    refuseSystemSchema(schema.name, name);
    return { schema: schema.name, name, ...(persistence === 'u' && { unlogged: true }) };
  }
  if (persistence === 'u') {
    throw misplaced('only temporary relations may be created in temporary schemas');
  }
  if (schema.name !== actualSchema(TEMPORARY_SCHEMA, draft.statement)) {
    throw misplaced('cannot create relations in temporary schemas of other sessions');
  }
  return { schema: schema.name, name, temporary: true };
}

/** For an index or a sequence of a table. */
export function placeBeside({ schema, temporary, unlogged }: Placement, name: string): Placement {
  return { schema, name, ...(temporary && { temporary }), ...(unlogged && { unlogged }) };
}

export function refuseSystemSchema(schema: string, name: string): void {
  if (schema !== SYSTEM_SCHEMA) return;
  throw new SqlError('insufficientPrivilege', `permission denied to create "${schema}.${name}"`, {
    detail: 'System catalog modifications are currently disallowed.',
  });
}

function defaultSchema({ location }: RangeVar, { statement, catalog }: Draft): string {
  const schema = statement.searchPath.find(
    (name) => name === TEMPORARY_SCHEMA || catalog.schemas.has(name),
  );
  if (schema !== undefined) return schema;
  throw new SqlError('invalidSchemaName', 'no schema has been selected to create in', { location });
}

function schemaNamed(written: string, location: number | undefined, draft: Draft): Schema {
  const name = actualSchema(written, draft.statement);
  if (written === TEMPORARY_SCHEMA && !draft.catalog.schemas.has(name)) {
    const schema = { oid: draft.newOid(), name, relations: new Map(), temporary: true };
    draft.catalog = withSchema(draft.catalog, schema);
  }
  requireSchema({ schema: written, name: '', location }, draft.statement);
  return required(draft.catalog.schemas.get(name), 'schema');
}

/** Whether the relation can be made. If its name is taken, that is an error or a notice. */
export function claimName(
  { schema, name, kind }: Placement & { readonly kind?: string },
  draft: Draft,
  ifNotExists = false,
): boolean {
  const type =
    findRelation(draft.catalog, schema, name) ?? findNamedType(draft.catalog, schema, name);
  if (kind !== 'index' && (type?.kind === 'enum' || type?.kind === 'domain')) {
    throw new SqlError('duplicateObject', `type "${name}" already exists`, {
      hint: "A relation has an associated type of the same name, so you must use a name that doesn't conflict with any existing type.",
    });
  }
  if (!isRelationName(draft.catalog, schema, name)) return true;
  const error = new SqlError('duplicateTable', `relation "${name}" already exists`);
  draft.skipExisting(ifNotExists, error);
  return false;
}

export function isRelationName(catalog: Catalog, schema: string, name: string): boolean {
  if (findRelation(catalog, schema, name)) return true;
  return findNamedType(catalog, schema, name)?.kind === 'composite';
}

/** A made-up name avoids those of all of the schema's constraints, though it needn't. */
export function isConstraintName(catalog: Catalog, schema: string, name: string): boolean {
  for (const table of catalog.relations.values()) {
    if (table.kind !== 'table' || table.schema !== schema) continue;
    for (const constraint of table.constraints) if (constraint.name === name) return true;
  }
  return false;
}

/** A name such as `orders_shop_day_key`, with a number after the label if that one is taken. */
export function chooseName(
  table: string,
  columns: readonly string[],
  label: string,
  isTaken: (name: string) => boolean,
): string {
  for (let attempt = 0; ; attempt++) {
    const name = fitName(table, columns.join('_'), attempt === 0 ? label : `${label}${attempt}`);
    if (!isTaken(name)) return name;
  }
}

/** The longer of the two parts gives way, and the label never does. */
function fitName(first: string, second: string, label: string): string {
  const room = MAXIMUM_NAME_BYTES - label.length - (second === '' ? 1 : 2);
  let [firstBytes, secondBytes] = [Buffer.byteLength(first), Buffer.byteLength(second)];
  while (firstBytes + secondBytes > room) {
    if (firstBytes > secondBytes) firstBytes--;
    else secondBytes--;
  }
  const middle = second === '' ? [] : [clipName(second, secondBytes)];
  return [clipName(first, firstBytes), ...middle, label].join('_');
}
