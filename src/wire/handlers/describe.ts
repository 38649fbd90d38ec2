import { NO_DATA, parameterDescription, rowDescription } from '../backend-messages.ts';
import type { Conversation } from '../conversation.ts';
import { decodeTarget } from '../frontend-messages.ts';

export async function handleDescribe(conversation: Conversation, body: Buffer): Promise<void> {
  const { session } = conversation;
  const { isPortal, name } = decodeTarget(body, 'DESCRIBE');
  const portal = isPortal ? session.portals.named(name) : undefined;
  const statement = portal?.statement ?? session.statements.named(name);
  const { columns, parameterTypes = [] } = statement;
  conversation.source = statement.source;
  if (!portal) {
    if (columns) await statement.describe(session);
    conversation.send(parameterDescription(parameterTypes));
  }
  conversation.send(columns ? rowDescription(columns, portal?.formats) : NO_DATA);
}
