import { commandComplete, EMPTY_QUERY, PORTAL_SUSPENDED } from '../backend-messages.ts';
import type { Conversation } from '../conversation.ts';
import { decodeExecute } from '../frontend-messages.ts';
import { deliver } from '../results.ts';

export async function handleExecute(conversation: Conversation, body: Buffer): Promise<void> {
  const { session } = conversation;
  const message = decodeExecute(body);
  const portal = session.portals.named(message.portal);
  if (portal.isEmpty) return conversation.send(EMPTY_QUERY);
  conversation.source = portal.statement.source;
  const tag = await deliver(conversation, portal, await portal.execute(session), message.rowLimit);
  conversation.send(tag === undefined ? PORTAL_SUSPENDED : commandComplete(tag));
}
