import type { DropStmt, Node } from 'libpg-query';
import { type RelationKind, relationKindOf, SYSTEM_SCHEMA } from '../../catalog/catalog.ts';
import { type ObjectAddress, relationAddress } from '../../catalog/dependencies.ts';
import { SqlError, unsupported } from '../../errors/sql-error.ts';
import { itemsOf, namesOf } from '../../parser/nodes.ts';
import { actualSchema, lookUpComposite, lookUpRelation, qualifiedName } from '../names.ts';
import { objectTypeName } from '../statements/statement-name.ts';
import { behaviorOf, dropObjects } from './cascade.ts';
import type { Draft } from './draft.ts';
import { findDroppedRoutine, namesRoutine } from './routines/alter.ts';
import {
  KINDS_OF_RELATION,
  lockRelation,
  missingSchema,
  notOfKind,
  withArticle,
} from './targets.ts';
import { findDroppedType } from './types/drop.ts';
import { namesType } from './types/targets.ts';

/** Gives the error for a missing object, which IF EXISTS turns into a notice. */
type Finder = (name: Node, draft: Draft) => ObjectAddress | SqlError;

export function drop(syntax: DropStmt, draft: Draft): void {
  const find = finderOf(syntax.removeType);
  if (syntax.concurrent) checkConcurrent(syntax, draft);
  const named: ObjectAddress[] = [];
  for (const name of syntax.objects ?? []) {
    const found = find(name, draft);
    if (found instanceof SqlError) draft.skipMissing(syntax.missing_ok, found);
    else named.push(found);
  }
  dropObjects(named, behaviorOf(syntax), draft);
}

function finderOf(objectType = ''): Finder {
  const kind = KINDS_OF_RELATION[objectType];
  if (kind) return (name, draft) => findRelation(name, kind, draft);
  if (objectType === 'OBJECT_SCHEMA') return findSchema;
  if (namesType(objectType)) return (name, draft) => findDroppedType(name, objectType, draft);
  if (namesRoutine(objectType)) return (name, draft) => findDroppedRoutine(name, objectType, draft);
  throw unsupported(`DROP ${objectTypeName(objectType)}`);
}

function checkConcurrent(syntax: DropStmt, { work }: Draft): void {
  work.standalone = 'DROP INDEX CONCURRENTLY';
  const refusal = (what: string) =>
    new SqlError('featureNotSupported', `${work.standalone} does not support ${what}`);
  if (syntax.objects?.length !== 1) throw refusal('dropping multiple objects');
  if (behaviorOf(syntax) === 'cascade') throw refusal('CASCADE');
}

function findSchema(node: Node, { catalog, statement }: Draft): ObjectAddress | SqlError {
  const [name] = namesOf([node]);
  if (name === SYSTEM_SCHEMA) {
    const message = `cannot drop schema ${name} because it is required by the database system`;
    throw new SqlError('dependentObjectsStillExist', message);
  }
  const schema = catalog.schemas.get(name);
  if (!schema) return missingSchema(name);
  statement.lock(schema.oid, 'access exclusive');
  return { kind: 'schema', oid: schema.oid };
}

function findRelation(node: Node, kind: RelationKind, draft: Draft): ObjectAddress | SqlError {
  const { statement, catalog } = draft;
  const written = qualifiedName(namesOf(itemsOf(node)), statement);
  const { schema, name } = written;
  if (schema !== undefined && !catalog.schemas.has(actualSchema(schema, statement))) {
    return missingSchema(schema);
  }
  const relation = lookUpRelation(written, statement);
  if (!relation) {
    if (lookUpComposite(written, statement)) {
      const hint = 'Use DROP TYPE to remove a type.';
      throw new SqlError('wrongObjectType', `"${name}" is not ${withArticle(kind)}`, { hint });
    }
    const condition = kind === 'index' ? 'undefinedObject' : 'undefinedTable';
    return new SqlError(condition, `${kind} "${name}" does not exist`);
  }
  const actual = relationKindOf(relation);
  if (actual !== kind) {
    const hint = `Use DROP ${actual.toUpperCase()} to remove ${withArticle(actual)}.`;
    throw notOfKind(relation, kind, hint);
  }
  lockRelation(relation, 'access exclusive', draft);
  return relationAddress(relation);
}
