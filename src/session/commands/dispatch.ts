/** Which file runs which kind of statement. */
import type { Node } from 'libpg-query';
import type { BoundStatement } from '../../binder/bound-statement.ts';
import type { ParsedStatement } from '../../parser/parse.ts';
import type { MaybePromise } from '../../storage/maybe-promise.ts';
import { type Command, done } from '../command.ts';
import type { Session } from '../session.ts';
import { callCommand, doCommand } from './call.ts';
import { copyFromCommand, copyToCommand } from './copy.ts';
import { closeCommand, declareCommand, fetchCommand } from './cursors.ts';
import { databaseCommand } from './databases.ts';
import { createTableAsCommand } from './definition/create-table-as.ts';
import { definitionCommand } from './definition/definition.ts';
import { refreshCommand } from './definition/refresh.ts';
import { discardCommand } from './discard.ts';
import { explainCommand } from './explain.ts';
import { maintenanceCommand } from './maintenance.ts';
import {
  deallocateCommand,
  executeCommand,
  explainExecuteCommand,
  prepareCommand,
  tableAsExecuteCommand,
} from './prepare.ts';
import { queryCommand } from './query.ts';
import { setConstraintsCommand } from './set-constraints.ts';
import { setCommand } from './set.ts';
import { showCommand } from './show.ts';
import { transactionCommand } from './transaction.ts';
import { writeCommand } from './write.ts';

const DESCRIBABLE = [
  'SelectStmt',
  'InsertStmt',
  'UpdateStmt',
  'DeleteStmt',
  'MergeStmt',
  'CreateTableAsStmt',
  'DeclareCursorStmt',
  'FetchStmt',
  'CallStmt',
  'ExplainStmt',
  'ExecuteStmt',
  'VariableShowStmt',
];

/** Whether it can have parameters or rows. The names in any other aren't looked up until it runs. */
export function isDescribable(node: Node): boolean {
  return DESCRIBABLE.some((kind) => kind in node);
}

/** The statements that are about the session itself, and so never reach the binder. */
export function sessionCommand(
  parsed: ParsedStatement,
  session: Session,
): MaybePromise<Command> | undefined {
  const { node } = parsed;
  if ('TransactionStmt' in node) return transactionCommand(node.TransactionStmt, session);
  if ('VariableSetStmt' in node) return setCommand(node.VariableSetStmt, session);
  if ('ConstraintsSetStmt' in node) return setConstraintsCommand(node.ConstraintsSetStmt, session);
  if ('VariableShowStmt' in node) return showCommand(node.VariableShowStmt, session);
  if ('PrepareStmt' in node) return prepareCommand(node.PrepareStmt, parsed, session);
  if ('ExecuteStmt' in node) return executeCommand(node.ExecuteStmt, session);
  if ('ExplainStmt' in node) return explainExecuteCommand(node.ExplainStmt, session);
  if ('CreateTableAsStmt' in node) return tableAsExecuteCommand(node.CreateTableAsStmt, session);
  if ('DeallocateStmt' in node) return deallocateCommand(node.DeallocateStmt, session);
  if ('DoStmt' in node) return doCommand(node.DoStmt, session);
  if ('DiscardStmt' in node) return discardCommand(node.DiscardStmt, session);
  if ('FetchStmt' in node) return fetchCommand(node.FetchStmt, session);
  if ('ClosePortalStmt' in node) return closeCommand(node.ClosePortalStmt, session);
  return databaseCommand(node, session);
}

export function boundCommand(bound: BoundStatement, session: Session): Command {
  const { parameterTypes, locks } = bound;
  return Object.assign(commandOfKind(bound, session), { parameterTypes, locks });
}

function commandOfKind(bound: BoundStatement, session: Session): Command {
  switch (bound.kind) {
    case 'query':
      return queryCommand(bound, session);
    case 'write':
      return writeCommand(bound, session);
    case 'create-table-as':
      return createTableAsCommand(bound, session);
    case 'refresh':
      return refreshCommand(bound, session);
    case 'definition':
      return definitionCommand(bound, session);
    case 'copy-from':
      return copyFromCommand(bound, session);
    case 'copy-to':
      return copyToCommand(bound, session);
    case 'cursor':
      return declareCommand(bound, session, bound.locks);
    case 'call':
      return callCommand(bound, session);
    case 'explain':
      return explainCommand(bound, session);
    case 'maintenance':
      return maintenanceCommand(bound, session);
    case 'lock':
      return { run: () => done('LOCK TABLE') };
  }
}
