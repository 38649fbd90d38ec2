/** BEGIN, COMMIT, ROLLBACK and savepoints. */
import type { Node, TransactionStmt } from 'libpg-query';
import { SqlError, unsupported } from '../../errors/sql-error.ts';
import { type Command, type Done, done } from '../command.ts';
import type { Session } from '../session.ts';
import type { TransactionControl } from '../transaction-control.ts';
import { setTransactionModes } from './set.ts';

/** These may still run in a failed block. */
export function endsTransaction(node: Node): boolean {
  const kind = 'TransactionStmt' in node ? node.TransactionStmt.kind : undefined;
  return (
    kind === 'TRANS_STMT_COMMIT' ||
    kind === 'TRANS_STMT_ROLLBACK' ||
    kind === 'TRANS_STMT_ROLLBACK_TO'
  );
}

export function transactionCommand(statement: TransactionStmt, session: Session): Command {
  return { run: () => runTransactionStatement(statement, session) };
}

function runTransactionStatement(
  statement: TransactionStmt,
  session: Session,
): Done | Promise<Done> {
  const { kind, options = [], chain = false, savepoint_name: name = '' } = statement;
  switch (kind) {
    case 'TRANS_STMT_BEGIN':
      return begin('BEGIN', options, session);
    case 'TRANS_STMT_START':
      return begin('START TRANSACTION', options, session);
    case 'TRANS_STMT_COMMIT':
      return end('COMMIT', chain, session);
    case 'TRANS_STMT_ROLLBACK':
      return end('ROLLBACK', chain, session);
    case 'TRANS_STMT_SAVEPOINT':
      explicitBlock('SAVEPOINT', session).savepoint(name);
      return done('SAVEPOINT');
    case 'TRANS_STMT_RELEASE':
      explicitBlock('RELEASE SAVEPOINT', session).release(name);
      return done('RELEASE');
    case 'TRANS_STMT_ROLLBACK_TO':
      return rollBackTo(name, session);
    default:
      throw unsupported('two-phase commit');
  }
}

function begin(tag: string, modes: readonly Node[], session: Session): Done {
  if (session.transaction.status === 'block') {
    const message = 'there is already a transaction in progress';
    session.notify('warning', new SqlError('activeSqlTransaction', message));
  }
  // The block comes first: if a mode is refused, the statements meant for it must not run without.
  session.transaction.beginBlock();
  setTransactionModes(modes, '', session);
  return done(tag);
}

async function end(verb: 'COMMIT' | 'ROLLBACK', chain: boolean, session: Session): Promise<Done> {
  const { transaction, settings } = session;
  if (transaction.status === 'idle') reportNoBlock(verb, chain, session);
  const modes = chain ? transaction.modes : [];
  const commits = verb === 'COMMIT' && transaction.status !== 'failed';
  await (commits ? transaction.commit() : transaction.rollback());
  if (chain) transaction.beginBlock();
  for (const [mode, value] of modes) settings.change(mode, value);
  return done(commits ? 'COMMIT' : 'ROLLBACK');
}

async function rollBackTo(name: string, session: Session): Promise<Done> {
  await explicitBlock('ROLLBACK TO SAVEPOINT', session).rollBackTo(name);
  return done('ROLLBACK');
}

function explicitBlock(command: string, { transaction }: Session): TransactionControl {
  if (transaction.status !== 'idle') return transaction;
  throw needsBlock(command);
}

export function needsBlock(command: string): SqlError {
  const message = `${command} can only be used in transaction blocks`;
  return new SqlError('noActiveSqlTransaction', message);
}

function reportNoBlock(verb: string, chain: boolean, session: Session): void {
  if (chain) throw needsBlock(`${verb} AND CHAIN`);
  const message = 'there is no transaction in progress';
  session.notify('warning', new SqlError('noActiveSqlTransaction', message));
}
