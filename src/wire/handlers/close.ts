import { CLOSE_COMPLETE } from '../backend-messages.ts';
import type { Conversation } from '../conversation.ts';
import { decodeTarget } from '../frontend-messages.ts';

/** Closing what doesn't exist is no error. */
export async function handleClose(conversation: Conversation, body: Buffer): Promise<void> {
  const { portals, statements } = conversation.session;
  const { isPortal, name } = decodeTarget(body, 'CLOSE');
  if (isPortal) await portals.close(name);
  else statements.remove(name);
  conversation.send(CLOSE_COMPLETE);
}
