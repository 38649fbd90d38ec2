import { Portal } from '../../session/portal.ts';
import { Statement } from '../../session/statement.ts';
import { commandComplete, EMPTY_QUERY, rowDescription } from '../backend-messages.ts';
import type { Conversation } from '../conversation.ts';
import { decodeText } from '../frontend-messages.ts';
import { deliver } from '../results.ts';

/** The simple protocol. Its statements are one transaction, unless they say otherwise. */
export async function handleQuery(conversation: Conversation, body: Buffer): Promise<void> {
  const { session } = conversation;
  const sql = (conversation.source = decodeText(body));
  session.statements.remove('');
  const statements = await session.parse(sql);
  if (statements.length === 0) conversation.send(EMPTY_QUERY);
  session.transaction.implicitBlock = statements.length > 1;
  try {
    for (const [index, parsed] of statements.entries()) {
      if (index > 0) await conversation.pace();
      const tag = await runStatement(conversation, new Statement(sql, parsed));
      // The client must not hear of success before the commit has succeeded.
      if (index === statements.length - 1) await session.transaction.commitIfImplicit();
      if (tag !== undefined) conversation.send(commandComplete(tag));
    }
  } finally {
    session.transaction.implicitBlock = false;
  }
}

async function runStatement(
  conversation: Conversation,
  statement: Statement,
): Promise<string | undefined> {
  const { session } = conversation;
  const portal = new Portal('', statement, [], []);
  await session.portals.add(portal);
  const outcome = await portal.execute(session);
  const { columns } = statement;
  if (columns && outcome.kind === 'rows' && outcome.isBinary)
    portal.formats = columns.map(() => 'binary');
  if (columns) conversation.send(rowDescription(columns, portal.formats));
  return deliver(conversation, portal, outcome);
}
