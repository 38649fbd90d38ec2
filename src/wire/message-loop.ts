/** Takes a client's messages in order, each to its handler, and recovers from their errors. */
import { SqlError, toSqlError, unsupported } from '../errors/sql-error.ts';
import { report } from './backend-messages.ts';
import type { Conversation } from './conversation.ts';
import type { Frame } from './framer.ts';
import { FrontendType } from './frontend-messages.ts';
import { handleBind } from './handlers/bind.ts';
import { handleClose } from './handlers/close.ts';
import { handleDescribe } from './handlers/describe.ts';
import { handleExecute } from './handlers/execute.ts';
import { handleParse } from './handlers/parse.ts';
import { handleQuery } from './handlers/query.ts';

type Handler = (conversation: Conversation, body: Buffer) => void | Promise<void>;

/** CopyData, CopyDone and CopyFail have none: here they are what is left of a failed COPY. */
const HANDLERS: Readonly<Partial<Record<string, Handler>>> = {
  [FrontendType.query]: handleQuery,
  [FrontendType.parse]: handleParse,
  [FrontendType.bind]: handleBind,
  [FrontendType.describe]: handleDescribe,
  [FrontendType.execute]: handleExecute,
  [FrontendType.close]: handleClose,
  [FrontendType.flush]: ({ channel }) => channel.flush(),
  [FrontendType.sync]: ({ session }) => session.transaction.commitIfImplicit(),
  [FrontendType.functionCall]: () => Promise.reject(unsupported('the function call protocol')),
};

const ENDS_ROUND_TRIP: readonly string[] = [
  FrontendType.query,
  FrontendType.sync,
  FrontendType.functionCall,
];

/** Returns at Terminate, and throws whatever else ends the session. */
export async function serveMessages(conversation: Conversation): Promise<void> {
  // After an error in the extended protocol, the messages up to the next Sync are dropped.
  let skipping = false;
  for (;;) {
    const frame = await nextMessage(conversation, skipping);
    if (frame.type === FrontendType.terminate) return;
    if (skipping && frame.type !== FrontendType.sync) continue;
    const succeeded = await handle(conversation, frame);
    const endsRoundTrip = ENDS_ROUND_TRIP.includes(frame.type);
    skipping = !succeeded && !endsRoundTrip;
    if (endsRoundTrip) conversation.ready();
  }
}

async function handle(conversation: Conversation, { type, body }: Frame): Promise<boolean> {
  const { interrupts, transaction } = conversation.session;
  conversation.source = undefined;
  try {
    await HANDLERS[type]?.(conversation, body);
    return true;
  } catch (error) {
    if (interrupts.termination) throw interrupts.termination;
    conversation.send(report('ERROR', toSqlError(error), conversation.source));
    await transaction.abort();
    return false;
  } finally {
    interrupts.forget();
  }
}

async function nextMessage(conversation: Conversation, skipping: boolean): Promise<Frame> {
  const { interrupts } = conversation.session;
  for (;;) {
    try {
      await conversation.pace();
      const frame = conversation.poll();
      if (frame) return frame;
      // The client's Flush is among the dropped messages, and it may be waiting for the error.
      if (skipping) conversation.channel.flush();
      await idle(conversation);
    } catch (error) {
      if (interrupts.termination || !(error instanceof SqlError)) throw error;
      // A cancel between two messages has no statement to stop.
      interrupts.forget();
    }
  }
}

async function idle(conversation: Conversation): Promise<void> {
  const { transaction, options, interrupts } = conversation.session;
  const limit = transaction.status === 'idle' ? 0 : options.idleInTransactionTimeout;
  const expire = (): void => {
    const message = 'terminating connection due to idle-in-transaction timeout';
    interrupts.terminate(new SqlError('idleInTransactionSessionTimeout', message));
  };
  const timer = limit > 0 ? setTimeout(expire, limit) : undefined;
  try {
    await conversation.waitForClient();
  } finally {
    clearTimeout(timer);
  }
}
