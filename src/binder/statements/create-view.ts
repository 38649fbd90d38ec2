import type { SelectStmt, ViewStmt } from 'libpg-query';
import {
  findRelation,
  type Relation,
  type RelationColumn,
  withRelation,
} from '../../catalog/catalog.ts';
import { required } from '../../errors/invariant.ts';
import { SqlError, unsupported } from '../../errors/sql-error.ts';
import { unwrap } from '../../parser/nodes.ts';
import type { ParsedStatement } from '../../parser/parse.ts';
import { tokensOf } from '../../parser/tokens.ts';
import { describeType } from '../../types/registry.ts';
import type { BoundDefinition } from '../bound-statement.ts';
import { creationName } from '../names.ts';
import { bindQuery } from '../queries/query.ts';
import type { Scope } from '../scope.ts';
import { Recording, type Span } from '../stored-sql.ts';
import { checkColumns, columnsOfQuery, definition, relationExists } from './definition.ts';

export function bindCreateView(
  create: ViewStmt,
  parsed: ParsedStatement,
  scope: Scope,
): BoundDefinition {
  const { catalog } = scope.statement;
  const select = unwrap(create.query, 'SelectStmt');
  refuseMissingClauses(create, select);
  const recording = new Recording();
  const result = bindQuery(select, { ...scope, recording });
  const tooManyNames = 'CREATE VIEW specifies more column names than columns';
  const columns = columnsOfQuery(result, create.aliases, tooManyNames);
  const range = { ...required(create.view, 'name'), location: undefined };
  const { schema, name } = creationName(range, scope.statement);
  const existing = findRelation(catalog, schema, name);
  if (existing && !create.replace) throw relationExists(name);
  if (existing) checkReplacement(existing, columns);
  checkColumns(columns, 'view');
  const oid = existing?.oid ?? catalog.nextOid;
  const query = recording.store(parsed, spanOfQuery(parsed));
  return definition(
    'CREATE VIEW',
    withRelation(catalog, { kind: 'view', oid, schema, name, columns, query }),
  );
}

function refuseMissingClauses(create: ViewStmt, select: SelectStmt): void {
  if (create.options)
    throw unsupported(`view option "${unwrap(create.options[0], 'DefElem').defname}"`);
  if (create.withCheckOption !== 'NO_CHECK_OPTION') throw unsupported('WITH CHECK OPTION');
  if (select.intoClause) {
    throw new SqlError('featureNotSupported', 'views must not contain SELECT INTO');
  }
  // The grammar makes this WITH up, so it is not in the text that would be stored.
  if (select.withClause?.location === -1) throw unsupported('CREATE RECURSIVE VIEW');
}

/** The query is all that follows the first AS that isn't part of the view's name. */
function spanOfQuery({ text }: ParsedStatement): Span {
  const tokens = tokensOf(text);
  const keyword = tokens.findIndex(
    (token, at) =>
      token.depth === 0 && token.text.toLowerCase() === 'as' && tokens[at - 1].text !== '.',
  );
  return { start: tokens[keyword + 1].start, end: tokens[tokens.length - 1].end };
}

/** Views that read this one rely on its columns, so a replacement may only add more. */
function checkReplacement(existing: Relation, columns: readonly RelationColumn[]): void {
  if (existing.kind !== 'view') {
    throw new SqlError('wrongObjectType', `"${existing.name}" is not a view`);
  }
  if (columns.length < existing.columns.length) {
    throw new SqlError('invalidTableDefinition', 'cannot drop columns from view');
  }
  for (const [index, old] of existing.columns.entries()) {
    const { name, type } = columns[index];
    if (name !== old.name) {
      const message = `cannot change name of view column "${old.name}" to "${name}"`;
      throw new SqlError('invalidTableDefinition', message, {
        hint: 'Use ALTER VIEW ... RENAME COLUMN ... to change name of view column instead.',
      });
    }
    if (type.oid !== old.type.oid || type.modifier !== old.type.modifier) {
      const change = `from ${describeType(old.type)} to ${describeType(type)}`;
      const message = `cannot change data type of view column "${name}" ${change}`;
      throw new SqlError('invalidTableDefinition', message);
    }
  }
}
