import type { DropStmt, Node } from 'libpg-query';
import {
  type Catalog,
  dependentViews,
  type Relation,
  type Schema,
  SYSTEM_SCHEMA,
  withoutRelation,
  withoutSchema,
} from '../../catalog/catalog.ts';
import { type ErrorReport, SqlError, unsupported } from '../../errors/sql-error.ts';
import { itemsOf, namesOf } from '../../parser/nodes.ts';
import type { BoundDefinition } from '../bound-statement.ts';
import { lookUpRelation, qualifiedName } from '../names.ts';
import type { StatementState } from '../scope.ts';
import { definition, skipping } from './definition.ts';
import { objectTypeName } from './statement-name.ts';

type Droppable = Relation | Schema;

/** For each relation that must go too, what it depends on. */
type Dependents = Map<Relation, Droppable>;

export function bindDrop(drop: DropStmt, statement: StatementState): BoundDefinition {
  const tag = `DROP ${objectTypeName(drop.removeType)}`;
  const kind = objectTypeName(drop.removeType).toLowerCase();
  if (kind !== 'table' && kind !== 'view' && kind !== 'schema') throw unsupported(tag);
  const notices: ErrorReport[] = [];
  const named: Droppable[] = [];
  for (const node of drop.objects ?? []) {
    const found =
      kind === 'schema'
        ? findSchema(namesOf([node])[0], statement)
        : findRelation(node, kind, statement);
    if (!(found instanceof SqlError)) named.push(found);
    else if (drop.missing_ok) notices.push(skipping('successfulCompletion', found.message));
    else throw found;
  }
  const dependents = findDependents(named, statement.catalog);
  if (dependents.size > 0) {
    if (drop.behavior !== 'DROP_CASCADE') throw stillNeeded(named, dependents, statement);
    notices.push(cascadeNotice(dependents, statement));
  }
  const dropped = [...new Set([...dependents.keys(), ...named])];
  return definition(tag, dropped.reduce(without, statement.catalog), notices);
}

/** Gives the error for a missing one, which IF EXISTS turns into a notice. */
function findSchema(name: string, { catalog }: StatementState): Schema | SqlError {
  if (name === SYSTEM_SCHEMA) {
    const message = `cannot drop schema ${name} because it is required by the database system`;
    throw new SqlError('dependentObjectsStillExist', message);
  }
  return (
    catalog.schemas.get(name) ??
    new SqlError('invalidSchemaName', `schema "${name}" does not exist`)
  );
}

function findRelation(
  node: Node,
  kind: Relation['kind'],
  statement: StatementState,
): Relation | SqlError {
  const written = qualifiedName(namesOf(itemsOf(node)), statement);
  const { schema, name } = written;
  if (schema !== undefined && !statement.catalog.schemas.has(schema)) {
    return new SqlError('invalidSchemaName', `schema "${schema}" does not exist`);
  }
  const relation = lookUpRelation(written, statement);
  if (!relation) return new SqlError('undefinedTable', `${kind} "${name}" does not exist`);
  if (relation.kind === kind) return relation;
  throw new SqlError('wrongObjectType', `"${name}" is not a ${kind}`, {
    hint: `Use DROP ${relation.kind.toUpperCase()} to remove a ${relation.kind}.`,
  });
}

function findDependents(named: readonly Droppable[], catalog: Catalog): Dependents {
  const dependents: Dependents = new Map();
  const visit = (object: Droppable): void => {
    const direct =
      'kind' in object
        ? dependentViews(catalog, object.oid)
        : [...catalog.relations.values()].filter(({ schema }) => schema === object.name);
    for (const relation of direct) {
      if (dependents.has(relation) || named.includes(relation)) continue;
      dependents.set(relation, object);
      visit(relation);
    }
  };
  named.forEach(visit);
  return dependents;
}

function without(catalog: Catalog, object: Droppable): Catalog {
  return 'kind' in object ? withoutRelation(catalog, object) : withoutSchema(catalog, object.name);
}

function describe(object: Droppable, statement: StatementState): string {
  if (!('kind' in object)) return `schema ${object.name}`;
  const { kind, schema, name } = object;
  const parts = lookUpRelation({ name }, statement) === object ? [name] : [schema, name];
  return `${kind} ${parts.map(quoteIfNeeded).join('.')}`;
}

function quoteIfNeeded(name: string): string {
  return /^[a-z_][a-z\d_]*$/.test(name) ? name : `"${name.replaceAll('"', '""')}"`;
}

function stillNeeded(
  named: readonly Droppable[],
  dependents: Dependents,
  statement: StatementState,
): SqlError {
  const message =
    named.length === 1
      ? `cannot drop ${describe(named[0], statement)} because other objects depend on it`
      : 'cannot drop desired object(s) because other objects depend on them';
  const lines = [...dependents].map(
    ([dependent, on]) => `${describe(dependent, statement)} depends on ${describe(on, statement)}`,
  );
  return new SqlError('dependentObjectsStillExist', message, {
    detail: lines.join('\n'),
    hint: 'Use DROP ... CASCADE to drop the dependent objects too.',
  });
}

function cascadeNotice(dependents: Dependents, statement: StatementState): ErrorReport {
  const lines = [...dependents.keys()].map(
    (each) => `drop cascades to ${describe(each, statement)}`,
  );
  const condition = 'successfulCompletion';
  if (lines.length === 1) return { condition, message: lines[0], fields: {} };
  const message = `drop cascades to ${lines.length} other objects`;
  return { condition, message, fields: { detail: lines.join('\n') } };
}
