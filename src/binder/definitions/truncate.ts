import type { TruncateStmt } from 'libpg-query';
import { sequencesOwnedBy, type Table } from '../../catalog/catalog.ts';
import { foreignKeysTo } from '../../catalog/dependencies.ts';
import { SqlError } from '../../errors/sql-error.ts';
import { unwrap } from '../../parser/nodes.ts';
import { behaviorOf } from './cascade.ts';
import type { Draft } from './draft.ts';
import { replaceStorage } from './indexes.ts';
import { restartSequence } from './sequences.ts';
import { lockedRelation, notOfKind } from './targets.ts';

/** The old rows stay in the old storage until the commit, which is all that a rollback needs. */
export function truncate(syntax: TruncateStmt, draft: Draft): void {
  const tables = new Set<Table>();
  for (const node of syntax.relations ?? []) {
    const relation = lockedRelation(unwrap(node, 'RangeVar'), 'access exclusive', draft);
    if (relation.kind !== 'table' || relation.materialized) throw notOfKind(relation, 'table');
    tables.add(relation);
  }
  // The loop also visits what it adds.
  for (const parent of tables) {
    for (const { table } of foreignKeysTo(draft.catalog, parent.oid)) {
      if (tables.has(table)) continue;
      if (behaviorOf(syntax) === 'restrict') throw stillReferenced(parent, table);
      draft.statement.lock(table.oid, 'access exclusive');
      draft.notice(`truncate cascades to table "${table.name}"`);
      tables.add(table);
    }
  }
  for (const table of tables) {
    draft.work.requireSettled(table, 'TRUNCATE');
    replaceStorage(table, draft);
    const restarted = syntax.restart_seqs ? sequencesOwnedBy(draft.catalog, table.oid) : [];
    for (const sequence of restarted) restartSequence(sequence, sequence.start, draft);
  }
}

function stillReferenced(parent: Table, { name }: Table): SqlError {
  const message = 'cannot truncate a table referenced in a foreign key constraint';
  return new SqlError('featureNotSupported', message, {
    detail: `Table "${name}" references "${parent.name}".`,
    hint: `Truncate table "${name}" at the same time, or use TRUNCATE ... CASCADE.`,
  });
}
