import { parameterType } from '../../binder/parameters.ts';
import { SqlError } from '../../errors/sql-error.ts';
import { type Format, Portal } from '../../session/portal.ts';
import type { Session } from '../../session/session.ts';
import type { Statement } from '../../session/statement.ts';
import type { FormatContext, TypeDefinition } from '../../types/definition.ts';
import { definitionOf, findTypeByOid } from '../../types/registry.ts';
import { decodeUtf8 } from '../../types/utf8.ts';
import type { Datum, Value } from '../../types/value.ts';
import { BIND_COMPLETE } from '../backend-messages.ts';
import type { Conversation } from '../conversation.ts';
import { type BindMessage, decodeBind, expandFormats } from '../frontend-messages.ts';
import { protocolViolation } from '../message-reader.ts';

export async function handleBind(conversation: Conversation, body: Buffer): Promise<void> {
  const { session } = conversation;
  const message = decodeBind(body);
  const statement = session.statements.named(message.statement);
  conversation.source = statement.source;
  session.startStatement();
  const locking = statement.describe(session);
  if (locking) await locking;
  const parameters = readParameters(message, statement.parameterTypes ?? [], session);
  const formats = resultFormats(message, statement);
  await session.portals.add(new Portal(message.portal, statement, parameters, formats));
  conversation.send(BIND_COMPLETE);
}

function resultFormats(
  { resultFormats: given }: BindMessage,
  { columns }: Statement,
): readonly Format[] {
  if (!columns) return [];
  const formats = expandFormats(given, columns.length);
  if (formats) return formats;
  throw protocolViolation(
    `bind message has ${given.length} result formats but query has ${columns.length} columns`,
  );
}

function readParameters(message: BindMessage, types: readonly number[], session: Session): Value[] {
  const context = session.context();
  const { parameters, parameterFormats, statement, portal } = message;
  const formats = expandFormats(parameterFormats, parameters.length);
  if (!formats) {
    throw protocolViolation(
      `bind message has ${parameterFormats.length} parameter formats but ${parameters.length} parameters`,
    );
  }
  if (parameters.length !== types.length) {
    throw protocolViolation(
      `bind message supplies ${parameters.length} parameters, but prepared statement "${statement}" requires ${types.length}`,
    );
  }
  return parameters.map((bytes, index) => {
    try {
      return (
        bytes && readValue(bytes, definitionFor(types[index], session), formats[index], context)
      );
    } catch (error) {
      if (!(error instanceof SqlError)) throw error;
      const where = `${portal === '' ? 'unnamed portal' : `portal "${portal}"`} parameter $${index + 1}`;
      throw new SqlError(error.condition, error.message, { ...error.fields, where });
    }
  });
}

function definitionFor(oid: number, session: Session): TypeDefinition {
  return findTypeByOid(oid) ?? definitionOf(parameterType(oid, session.catalog));
}

function readValue(
  bytes: Buffer,
  definition: TypeDefinition,
  format: Format,
  context: FormatContext,
): Datum {
  return format === 'text'
    ? definition.parse(decodeUtf8(bytes), context)
    : definition.parseBinary(bytes);
}
