import type { LockStmt } from 'libpg-query';
import { type Relation, relationKindOf } from '../../catalog/catalog.ts';
import { SqlError } from '../../errors/sql-error.ts';
import { unwrap } from '../../parser/nodes.ts';
import { tableModeNumbered } from '../../storage/locks/modes.ts';
import type { BoundLock } from '../bound-statement.ts';
import { utilityRelation } from '../names.ts';
import type { StatementState } from '../scope.ts';

/** The statement's locks are all there is to it. A view's are those of all that it reads, too. */
export function bindLock(
  { relations = [], mode: number = 0, nowait }: LockStmt,
  statement: StatementState,
): BoundLock {
  const mode = tableModeNumbered(number);
  const lock = (relation: Relation | undefined): void => {
    if (!relation || statement.locks.some(({ oid }) => oid === relation.oid)) return;
    statement.locks.push({ oid: relation.oid, mode, policy: nowait ? 'nowait' : 'wait' });
    if (relation.kind !== 'view') return;
    for (const { oid } of relation.query.relations) lock(statement.catalog.relations.get(oid));
  };
  for (const node of relations) {
    const relation = utilityRelation(unwrap(node, 'RangeVar'), statement);
    const kind = relationKindOf(relation);
    if (kind !== 'table' && kind !== 'view') {
      const kinds = kind === 'index' ? 'indexes' : `${kind}s`;
      const detail = `This operation is not supported for ${kinds}.`;
      throw new SqlError('wrongObjectType', `cannot lock relation "${relation.name}"`, { detail });
    }
    lock(relation);
  }
  return { kind: 'lock' };
}
