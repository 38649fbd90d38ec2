/** The exchange of COPY FROM STDIN. */
import { SqlError } from '../errors/sql-error.ts';
import type { CopyIn } from '../session/command.ts';
import { copyResponse } from './backend-messages.ts';
import type { Conversation } from './conversation.ts';
import type { Frame } from './framer.ts';
import { decodeText, FrontendType } from './frontend-messages.ts';
import { protocolViolation } from './message-reader.ts';

/** A large message is handed over in pieces, so that the thread can be given up in between. */
const PIECE_BYTES = 2 ** 18;

/** Gives the number of rows that were loaded. */
export async function receiveCopy(conversation: Conversation, copy: CopyIn): Promise<number> {
  conversation.send(copyResponse('in', copy.fieldCount));
  conversation.channel.flush();
  for (let data = await nextData(conversation); data; data = await nextData(conversation)) {
    for (let start = 0; start < data.length; start += PIECE_BYTES) {
      const piece = data.subarray(start, start + PIECE_BYTES);
      await copy.loader.write(copy.transcoder?.toUtf8(piece) ?? piece);
      await conversation.pace();
    }
  }
  return copy.loader.end();
}

/** Undefined at CopyDone. */
async function nextData(conversation: Conversation): Promise<Buffer | undefined> {
  for (;;) {
    const frame = conversation.poll();
    if (!frame) await conversation.waitForClient();
    else if (frame.type === FrontendType.copyData) return frame.body;
    else if (frame.type === FrontendType.copyDone) return undefined;
    else checkIgnorable(frame, conversation);
  }
}

function checkIgnorable({ type, body }: Frame, { session }: Conversation): void {
  // Drivers send these after Execute, before they know that the statement is a COPY.
  if (type === FrontendType.sync || type === FrontendType.flush) return;
  if (type === FrontendType.copyFail) {
    throw new SqlError('queryCanceled', `COPY from stdin failed: ${decodeText(body)}`);
  }
  const code = type.charCodeAt(0).toString(16).toUpperCase();
  const error = protocolViolation(`unexpected message type 0x${code} during COPY from stdin`);
  session.interrupts.terminate(error);
  throw error;
}
