import { SqlError } from '../../errors/sql-error.ts';
import { Statement } from '../../session/statement.ts';
import { PARSE_COMPLETE } from '../backend-messages.ts';
import type { Conversation } from '../conversation.ts';
import { decodeParse } from '../frontend-messages.ts';

export async function handleParse(conversation: Conversation, body: Buffer): Promise<void> {
  const { session } = conversation;
  const { name, sql, parameterTypes } = decodeParse(body);
  conversation.source = sql;
  if (name === '') session.statements.remove(name);
  const statements = await session.parse(sql);
  if (statements.length > 1) {
    throw new SqlError('syntaxError', 'cannot insert multiple commands into a prepared statement');
  }
  const statement = new Statement(sql, statements.at(0), parameterTypes);
  session.startStatement();
  await statement.describe(session);
  session.statements.add(name, statement);
  conversation.send(PARSE_COMPLETE);
}
