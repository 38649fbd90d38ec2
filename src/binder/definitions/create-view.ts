import type { Node, SelectStmt, ViewStmt } from 'libpg-query';
import {
  findRelation,
  type Relation,
  type RelationColumn,
  type StoredSql,
  type View,
} from '../../catalog/catalog.ts';
import { required } from '../../errors/invariant.ts';
import { SqlError, unsupported } from '../../errors/sql-error.ts';
import { quoteIdentifier } from '../../functions/strings/quoting.ts';
import { forEachField, namesOf, unwrap } from '../../parser/nodes.ts';
import { describeType } from '../../types/registry.ts';
import { bindQuery } from '../queries/query.ts';
import { rootScope } from '../scope.ts';
import { optionsOf } from '../statements/options.ts';
import { Recording } from '../stored-sql.ts';
import { whyNotUpdatable } from '../changes/view-target.ts';
import { checkColumns, columnsOfQuery } from './columns.ts';
import type { Draft } from './draft.ts';
import { claimName, type Placement, placeRelation } from './new-names.ts';
import { wordOption } from './storage-parameters.ts';
import { notOfKind } from './targets.ts';

const WRITES = ['InsertStmt', 'UpdateStmt', 'DeleteStmt', 'MergeStmt'];

export function createView(create: ViewStmt, draft: Draft): void {
  const select = unwrap(create.query, 'SelectStmt');
  refuseMissingClauses(select);
  const recording = new Recording();
  const result = bindQuery(select, { ...rootScope(draft.statement), recording });
  const tooManyNames = 'CREATE VIEW specifies more column names than columns';
  const named = columnsOfQuery(result, create.aliases, tooManyNames);
  const clause = create.withCheckOption ?? 'NO_CHECK_OPTION';
  const span = draft.source.viewQuery(clause !== 'NO_CHECK_OPTION');
  const { prefix, suffix } = impliedText(create, select);
  const query = recording.store(draft.source.statement, span, prefix, suffix);
  const placement = placeView(create, query, draft);
  const found = findRelation(draft.catalog, placement.schema, placement.name);
  const old = found && create.replace ? replacedView(found, named, draft) : undefined;
  checkColumns(named, 'view');
  if (!old) claimName(placement, draft);
  const columns = named.map((column, at) => old?.columns.at(at) ?? column);
  const oid = old?.oid ?? draft.newOid();
  const view: View = { ...old, kind: 'view', oid, ...placement, columns, query };
  const written = clause === 'LOCAL_CHECK_OPTION' ? 'local' : 'cascaded';
  const option = checkOptionIn(create.options);
  setCheckOption(view, clause === 'NO_CHECK_OPTION' ? option : written, draft);
}

/** The WITH that the grammar puts around the query of a RECURSIVE VIEW. */
function impliedText({ view, aliases }: ViewStmt, { withClause }: SelectStmt) {
  if (withClause?.location !== -1) return {};
  const name = quoteIdentifier(view?.relname ?? '');
  const columns = namesOf(aliases).map(quoteIdentifier).join(', ');
  return {
    prefix: `WITH RECURSIVE ${name}(${columns}) AS (`,
    suffix: `) SELECT ${columns} FROM ${name}`,
  };
}

export function setCheckOption(view: View, checkOption: View['checkOption'], draft: Draft): void {
  const changed = draft.put({ ...view, checkOption });
  const hint = checkOption && whyNotUpdatable(changed, rootScope(draft.statement));
  if (hint === undefined) return;
  const message = 'WITH CHECK OPTION is supported only on automatically updatable views';
  throw new SqlError('featureNotSupported', message, { hint });
}

export function checkOptionIn(options: readonly Node[] | undefined): View['checkOption'] {
  const values = optionsOf(options).map((option) => {
    const { defname: name = '' } = option;
    if (name.startsWith('security_')) throw unsupported(`view option "${name}"`);
    if (name !== 'check_option') {
      throw new SqlError('invalidParameterValue', `unrecognized parameter "${name}"`);
    }
    const value = wordOption(option).toLowerCase();
    if (value === 'local' || value === 'cascaded') return value;
    throw new SqlError(
      'invalidParameterValue',
      `invalid value for enum option "${name}": ${value}`,
      {
        detail: 'Valid values are "local" and "cascaded".',
      },
    );
  });
  return values.at(-1);
}

function refuseMissingClauses(select: SelectStmt): void {
  if (select.intoClause) {
    throw new SqlError('featureNotSupported', 'views must not contain SELECT INTO');
  }
  forEachField(select.withClause, (name) => {
    if (!WRITES.includes(name)) return;
    const message = 'views must not contain data-modifying statements in WITH';
    throw new SqlError('featureNotSupported', message);
  });
}

/** A view can't outlast what it reads. */
function placeView(create: ViewStmt, query: StoredSql, draft: Draft): Placement {
  const range = { ...required(create.view, 'name'), location: undefined };
  if (range.relpersistence === 'u') {
    throw new SqlError('syntaxError', 'views cannot be unlogged because they do not have storage');
  }
  const used = [...query.relations, ...(query.quotedNames ?? [])];
  const readsTemporary = used.some(({ oid }) => draft.catalog.relations.get(oid)?.temporary);
  if (!readsTemporary || range.relpersistence === 't') return placeRelation(range, draft);
  draft.notice(`view "${range.relname}" will be a temporary view`);
  return placeRelation({ ...range, relpersistence: 't' }, draft);
}

/** Views that read this one rely on its columns, so a replacement may only add more. */
function replacedView(old: Relation, columns: readonly RelationColumn[], draft: Draft): View {
  draft.statement.lock(old.oid, 'access exclusive');
  if (old.kind !== 'view') throw notOfKind(old, 'view');
  if (columns.length < old.columns.length) {
    throw new SqlError('invalidTableDefinition', 'cannot drop columns from view');
  }
  old.columns.forEach((column, at) => checkSameColumn(column, columns[at]));
  return old;
}

function checkSameColumn(old: RelationColumn, { name, type }: RelationColumn): void {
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
