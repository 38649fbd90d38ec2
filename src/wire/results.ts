/** Carries a statement's outcome to the client, in either protocol. */
import type { CopyOut, Outcome } from '../session/command.ts';
import type { Portal } from '../session/portal.ts';
import type { Batch } from '../vectors/batch.ts';
import { COPY_DONE, copyResponse } from './backend-messages.ts';
import { type Conversation, WRITE_BYTES } from './conversation.ts';
import { receiveCopy } from './copy-in.ts';
import { dataRowWriter, type RowWriter, writeCopyData } from './data-row.ts';

/** Gives the command tag, or undefined when the row limit suspends the portal. */
export async function deliver(
  conversation: Conversation,
  portal: Portal,
  outcome: Outcome,
  rowLimit = Infinity,
): Promise<string | undefined> {
  switch (outcome.kind) {
    case 'done':
      return outcome.tag;
    case 'rows': {
      const { statement, formats } = portal;
      const context = conversation.session.context();
      const writerOf = (batch: Batch) =>
        dataRowWriter(batch, statement.columns ?? [], formats, context);
      const rowCount = await streamRows(conversation, portal, writerOf, rowLimit);
      return rowCount === rowLimit ? undefined : outcome.tag(rowCount);
    }
    case 'copy-in':
      return `COPY ${await receiveCopy(conversation, outcome)}`;
    case 'copy-out':
      return `COPY ${await sendCopy(conversation, portal, outcome)}`;
  }
}

async function sendCopy(
  conversation: Conversation,
  portal: Portal,
  copy: CopyOut,
): Promise<number> {
  conversation.send(copyResponse('out', copy.fieldCount));
  const encoded = (line: string) => copy.transcoder?.fromText(line) ?? line;
  if (copy.header !== undefined) writeCopyData(conversation.channel.output, encoded(copy.header));
  const writerOf = (batch: Batch): RowWriter => {
    const lineAt = copy.linesOf(batch);
    return (output, index) => writeCopyData(output, encoded(lineAt(index)));
  };
  const rowCount = await streamRows(conversation, portal, writerOf, Infinity);
  conversation.send(COPY_DONE);
  return rowCount;
}

async function streamRows(
  conversation: Conversation,
  portal: Portal,
  writerOf: (batch: Batch) => RowWriter,
  rowLimit: number,
): Promise<number> {
  let rowCount = 0;
  while (rowCount < rowLimit) {
    const batch = await portal.unreadBatch();
    if (!batch) break;
    const end = Math.min(batch.count, portal.position + rowLimit - rowCount);
    const writeRow = writerOf(batch);
    rowCount += end - portal.position;
    while (portal.position < end) {
      portal.position = fillOutput(conversation, writeRow, portal.position, end);
      await conversation.pace();
    }
  }
  return rowCount;
}

/** Writes rows until there is enough for one write. Gives the index at which it stopped. */
function fillOutput(
  { channel: { output } }: Conversation,
  writeRow: RowWriter,
  start: number,
  end: number,
): number {
  let index = start;
  let wholeMessages = output.length;
  try {
    for (; index < end && wholeMessages < WRITE_BYTES; wholeMessages = output.length) {
      writeRow(output, index++);
    }
  } finally {
    // An error must not follow half a row.
    output.length = wholeMessages;
  }
  return index;
}
