/**
 * An index computes its keys without a session, on any thread and during recovery. So it can use
 * only functions that are inlined, and follows each change to one of them.
 */
import { type Catalog, type Index, type StoredSql } from '../../../catalog/catalog.ts';
import type { Routine } from '../../../catalog/routines.ts';
import { SqlError } from '../../../errors/sql-error.ts';
import {
  contains,
  expressionKey,
  mayWait,
  ownVolatility,
} from '../../../plan/expression-analysis.ts';
import type { Expression } from '../../../plan/expression.ts';
import { bindIndex } from '../../table-rules.ts';
import type { Draft } from '../draft.ts';
import { rebuildIndex } from '../indexes.ts';

function callsRoutine({ keys, predicate }: Index): boolean {
  const calls = (source: number | StoredSql | undefined) =>
    typeof source === 'object' && (source.routines?.length ?? 0) > 0;
  return calls(predicate) || keys.some(({ source }) => calls(source));
}

function expressionsOf(catalog: Catalog, index: Index): Expression[] {
  const { keys, predicate } = bindIndex(catalog, index);
  return predicate ? [...keys, predicate] : [...keys];
}

export function checkIndexedRoutines(index: Index, { catalog }: Draft): void {
  if (!callsRoutine(index)) return;
  const isUnfit = (expression: Expression) =>
    mayWait(expression) || contains(expression, (part) => ownVolatility(part) !== 'immutable');
  if (!expressionsOf(catalog, index).some(isUnfit)) return;
  throw new SqlError('featureNotSupported', `index "${index.name}" cannot use this function`, {
    detail: 'An index can only use SQL functions whose body is one immutable expression.',
  });
}

/** After a routine has been replaced or altered. */
export function refreshIndexes({ oid }: Routine, draft: Draft): void {
  const { base } = draft.work;
  if (!base.routines.has(oid)) return;
  for (const index of base.relations.values()) {
    if (index.kind !== 'index' || !callsRoutine(index)) continue;
    const keyIn = (catalog: Catalog) => expressionsOf(catalog, index).map(expressionKey).join();
    if (keyIn(base) === keyIn(draft.catalog)) continue;
    checkIndexedRoutines(index, draft);
    draft.statement.lock(index.table, 'access exclusive');
    draft.work.requireSettled(draft.table(index.table), 'REINDEX');
    draft.changeTable(index.table, {});
    rebuildIndex(index, draft);
  }
}
