/** What becomes of a session's temporary objects at a commit, at DISCARD and at its end. */
import type { BoundDefinition } from '../../binder/bound-statement.ts';
import { bindOnCommit, bindTemporaryDrop } from '../../binder/definitions/temporary.ts';
import { StatementState } from '../../binder/scope.ts';
import { type Schema, type Table, temporarySchemaOf } from '../../catalog/catalog.ts';
import type { MaybePromise } from '../../storage/maybe-promise.ts';
import type { Transaction } from '../../storage/transaction.ts';
import type { Session } from '../session.ts';
import { moveCatalog } from './definition/definition.ts';

type Bind = (schema: Schema, statement: StatementState) => BoundDefinition;

export function applyOnCommit(session: Session): MaybePromise<void> {
  const { storage } = session.transaction;
  const hasRows = (table: Table) => storage.tableStore(table).nextRow > 0;
  return changeTemporarySchema(session, (schema, state) => bindOnCommit(schema, hasRows, state));
}

export function dropTemporaryObjects(session: Session): MaybePromise<void> {
  return changeTemporarySchema(session, bindTemporaryDrop);
}

/** Like a statement, it binds, locks, and starts over after a wait. */
function changeTemporarySchema(session: Session, bind: Bind): MaybePromise<void> {
  const { storage } = session.transaction;
  const schema = storage.catalog.schemas.get(temporarySchemaOf(session.processId));
  if (!schema) return undefined;
  const statement = new StatementState(session.bindingEnvironment());
  const { base, catalog } = bind(schema, statement);
  if (catalog === base) return undefined;
  const wait = lockAll(storage, statement) ?? storage.claimCatalog(catalog);
  if (wait) return wait.then(() => changeTemporarySchema(session, bind));
  return moveCatalog(storage, base, catalog);
}

function lockAll(storage: Transaction, { locks }: StatementState): MaybePromise<void> {
  for (const { oid, mode } of locks) {
    const wait = storage.lockTable(oid, mode);
    if (wait) return wait;
  }
  return undefined;
}
