import type { CreateSchemaStmt, Node, RangeVar } from 'libpg-query';
import { withSchema } from '../../catalog/catalog.ts';
import { SqlError, unsupported } from '../../errors/sql-error.ts';
import { kindOf } from '../../parser/nodes.ts';
import { statementName } from '../statements/statement-name.ts';
import type { Draft } from './draft.ts';
import { requireRole } from './targets.ts';

/** The statements within a schema's run in this order, so that few names are needed too early. */
const ORDER = ['CreateSeqStmt', 'CreateStmt', 'ViewStmt', 'IndexStmt'];

export function createSchema(
  create: CreateSchemaStmt,
  draft: Draft,
  define: (node: Node, draft: Draft) => void,
): void {
  const owner = requireRole(create.authrole, draft);
  const { schemaname: name = owner, schemaElts: elements = [] } = create;
  if (!claimSchemaName(name, draft, create.if_not_exists)) return;
  const schema = { oid: draft.newOid(), name, relations: new Map() };
  draft.catalog = withSchema(draft.catalog, schema);
  for (const element of elements) checkElement(element, name);
  draft.statement.searchPath = [name, ...draft.statement.searchPath];
  const sources = draft.source.innerStatements(elements);
  for (const kind of ORDER) {
    for (const source of sources.filter(({ statement }) => kindOf(statement.node) === kind)) {
      draft.source = source;
      define(source.statement.node, draft);
    }
  }
}

export function claimSchemaName(name: string, draft: Draft, ifNotExists = false): boolean {
  if (name.startsWith('pg_')) {
    throw new SqlError('reservedName', `unacceptable schema name "${name}"`, {
      detail: 'The prefix "pg_" is reserved for system schemas.',
    });
  }
  if (!draft.catalog.schemas.has(name) && name !== 'information_schema') return true;
  draft.skipExisting(
    ifNotExists,
    new SqlError('duplicateSchema', `schema "${name}" already exists`),
  );
  return false;
}

function checkElement(element: Node, schema: string): void {
  const { schemaname: written = schema, relpersistence } = subjectOf(element) ?? {};
  if (written !== schema) {
    const message = `CREATE specifies a schema (${written}) different from the one being created (${schema})`;
    throw new SqlError('invalidSchemaDefinition', message);
  }
  if (relpersistence !== 't') return;
  const message = 'cannot create temporary relation in non-temporary schema';
  throw new SqlError('invalidTableDefinition', message);
}

function subjectOf(element: Node): RangeVar | undefined {
  if ('CreateSeqStmt' in element) return element.CreateSeqStmt.sequence;
  if ('CreateStmt' in element) return element.CreateStmt.relation;
  if ('ViewStmt' in element) return element.ViewStmt.view;
  if ('IndexStmt' in element) return element.IndexStmt.relation;
  throw unsupported(statementName(element));
}
