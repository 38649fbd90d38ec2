/** Decodes the messages that clients send, in version 3.0 of the protocol. */
import { SqlError } from '../errors/sql-error.ts';
import type { Format } from '../session/portal.ts';
import { MessageReader, protocolViolation } from './message-reader.ts';

export const FrontendType = {
  bind: 'B',
  close: 'C',
  describe: 'D',
  execute: 'E',
  functionCall: 'F',
  flush: 'H',
  parse: 'P',
  query: 'Q',
  sync: 'S',
  terminate: 'X',
  copyDone: 'c',
  copyData: 'd',
  copyFail: 'f',
  password: 'p',
} as const;

export const SMALL_MESSAGE_BYTES = 10_000;
/** Well below the longest string that JavaScript can hold. */
const LARGE_MESSAGE_BYTES = 256 * 2 ** 20;

export function invalidMessageType(type: string): SqlError {
  return protocolViolation(`invalid frontend message type ${type.charCodeAt(0)}`);
}

/** The limit once the client has been let in. */
export function sizeLimitOf(type: string): number {
  switch (type) {
    case FrontendType.query:
    case FrontendType.parse:
    case FrontendType.bind:
    case FrontendType.functionCall:
    case FrontendType.copyData:
      return LARGE_MESSAGE_BYTES;
    case FrontendType.close:
    case FrontendType.describe:
    case FrontendType.execute:
    case FrontendType.flush:
    case FrontendType.sync:
    case FrontendType.terminate:
    case FrontendType.copyDone:
    case FrontendType.copyFail:
      return SMALL_MESSAGE_BYTES;
    default:
      throw invalidMessageType(type);
  }
}

export type OpeningPacket =
  | { readonly kind: 'tls-request' }
  | { readonly kind: 'gss-request' }
  | { readonly kind: 'cancel'; readonly processId: number; readonly secretKey: number }
  | StartupPacket;

export interface StartupPacket {
  readonly kind: 'startup';
  readonly minorVersion: number;
  readonly parameters: ReadonlyMap<string, string>;
}

const CANCEL_CODE = 80877102;
const TLS_CODE = 80877103;
const GSS_CODE = 80877104;

export function decodeOpeningPacket(body: Buffer): OpeningPacket {
  const reader = new MessageReader(body);
  const code = reader.uint32();
  if (code === TLS_CODE) return reader.finish({ kind: 'tls-request' });
  if (code === GSS_CODE) return reader.finish({ kind: 'gss-request' });
  if (code === CANCEL_CODE) {
    return reader.finish({ kind: 'cancel', processId: reader.int32(), secretKey: reader.int32() });
  }
  const [majorVersion, minorVersion] = [code >>> 16, code & 0xffff];
  if (majorVersion !== 3) {
    const message = `unsupported frontend protocol ${majorVersion}.${minorVersion}: server supports 3.0 to 3.0`;
    throw new SqlError('featureNotSupported', message);
  }
  const parameters = new Map<string, string>();
  for (let name = reader.string(); name !== ''; name = reader.string()) {
    parameters.set(name, reader.string());
  }
  return reader.finish({ kind: 'startup', minorVersion, parameters });
}

export function decodeSaslInitialResponse(body: Buffer) {
  const reader = new MessageReader(body);
  return reader.finish({ mechanism: reader.string(), response: reader.value() });
}

/** Query and CopyFail. */
export function decodeText(body: Buffer): string {
  const reader = new MessageReader(body);
  return reader.finish(reader.string());
}

export function decodeParse(body: Buffer) {
  const reader = new MessageReader(body);
  return reader.finish({
    name: reader.string(),
    sql: reader.string(),
    parameterTypes: reader.list(() => reader.uint32()),
  });
}

function readFormat(reader: MessageReader): Format {
  const code = reader.uint16();
  if (code <= 1) return code === 0 ? 'text' : 'binary';
  throw new SqlError('invalidParameterValue', `unsupported format code: ${code}`);
}

export type BindMessage = ReturnType<typeof decodeBind>;

export function decodeBind(body: Buffer) {
  const reader = new MessageReader(body);
  return reader.finish({
    portal: reader.string(),
    statement: reader.string(),
    parameterFormats: reader.list(() => readFormat(reader)),
    parameters: reader.list(() => reader.value()),
    resultFormats: reader.list(() => readFormat(reader)),
  });
}

/** No formats mean text, and one stands for all. Undefined when the counts disagree. */
export function expandFormats(
  formats: readonly Format[],
  count: number,
): readonly Format[] | undefined {
  if (formats.length > 1) return formats.length === count ? formats : undefined;
  return new Array<Format>(count).fill(formats.at(0) ?? 'text');
}

export function decodeTarget(body: Buffer, messageName: 'DESCRIBE' | 'CLOSE') {
  const reader = new MessageReader(body);
  const subtype = reader.character();
  if (subtype !== 'S' && subtype !== 'P') {
    throw protocolViolation(`invalid ${messageName} message subtype ${subtype.charCodeAt(0)}`);
  }
  return reader.finish({ isPortal: subtype === 'P', name: reader.string() });
}

export function decodeExecute(body: Buffer) {
  const reader = new MessageReader(body);
  const [portal, limit] = [reader.string(), reader.int32()];
  return reader.finish({ portal, rowLimit: limit > 0 ? limit : Infinity });
}
