import { SqlError, unsupported } from '../../errors/sql-error.ts';
import { byteaType, decodeEscapes, decodeHex, encodeEscapes } from '../../types/bytea.ts';
import { int4Type } from '../../types/integers.ts';
import { characterCount } from '../../types/characters.ts';
import { nameType, textType } from '../../types/text.ts';
import { bufferOf, decodeUtf8 } from '../../types/utf8.ts';
import { type FunctionFamily, scalar } from '../declaration.ts';
import { fromByteString, toByteString } from './byte-strings.ts';

interface Codec {
  toText(bytes: Uint8Array): string;
  toBytes(text: string): Uint8Array;
}

function invalid(message: string, hint?: string): SqlError {
  return new SqlError('invalidParameterValue', message, { hint });
}

/** Lines hold 76 characters, and a line break follows each that 57 bytes have filled. */
function encodeBase64(bytes: Uint8Array): string {
  return bufferOf(bytes)
    .toString('base64')
    .replace(/[^=]{76}/g, '$&\n');
}

function decodeBase64(text: string): Uint8Array {
  const symbols = text.replace(/[ \t\r\n]/g, '');
  const stray = /[^A-Za-z\d+/=]/u.exec(symbols);
  const padding = symbols.indexOf('=');
  if (padding >= 0 && padding % 4 < 2 && padding < (stray?.index ?? Infinity)) {
    throw invalid('unexpected "=" while decoding base64 sequence');
  }
  if (stray) throw invalid(`invalid symbol "${stray[0]}" found while decoding base64 sequence`);
  if (symbols.length % 4 !== 0 || /=[^=]/.test(symbols)) {
    const hint = 'Input data is missing padding, is truncated, or is otherwise corrupted.';
    throw invalid('invalid base64 end sequence', hint);
  }
  return new Uint8Array(Buffer.from(symbols, 'base64'));
}

const BINARY_FORMATS = new Map<string, Codec>([
  ['hex', { toText: (bytes) => bufferOf(bytes).toString('hex'), toBytes: decodeHex }],
  ['base64', { toText: encodeBase64, toBytes: decodeBase64 }],
  [
    'escape',
    {
      toText: (bytes) => encodeEscapes(bytes, (byte) => byte > 0 && byte < 0x80),
      toBytes: decodeEscapes,
    },
  ],
]);

function binaryFormat(name: string): Codec {
  const codec = BINARY_FORMATS.get(name.toLowerCase());
  if (!codec) throw invalid(`unrecognized encoding: "${name}"`);
  return codec;
}

function encodeLatin1(text: string): Uint8Array {
  const beyond = /[^\0-\xff]/u.exec(text);
  if (!beyond) return fromByteString(text);
  const shown = Array.from(Buffer.from(beyond[0]), (byte) => `0x${byte.toString(16)}`).join(' ');
  const message = `character with byte sequence ${shown} in encoding "UTF8" has no equivalent in encoding "LATIN1"`;
  throw new SqlError('untranslatableCharacter', message);
}

function decodeLatin1(bytes: Uint8Array): string {
  if (!bytes.includes(0)) return toByteString(bytes);
  throw new SqlError(
    'characterNotInRepertoire',
    'invalid byte sequence for encoding "LATIN1": 0x00',
  );
}

const UTF8: Codec = { toText: decodeUtf8, toBytes: (text) => new TextEncoder().encode(text) };
const LATIN1: Codec = { toText: decodeLatin1, toBytes: encodeLatin1 };
const CHARACTER_SETS = new Map(
  Object.entries({ utf8: UTF8, unicode: UTF8, sqlascii: UTF8, latin1: LATIN1, iso88591: LATIN1 }),
);

function characterSet(name: string): Codec {
  const codec = CHARACTER_SETS.get(name.toLowerCase().replace(/[^a-z\d]/g, ''));
  if (!codec) throw unsupported(`encoding "${name}"`);
  return codec;
}

export const encodingFamily: FunctionFamily = {
  functions: [
    scalar('encode', [byteaType, textType], textType, ([bytes, format]) =>
      binaryFormat(format).toText(bytes),
    ),
    scalar('decode', [textType, textType], byteaType, ([text, format]) =>
      binaryFormat(format).toBytes(text),
    ),
    scalar('convert_from', [byteaType, nameType], textType, ([bytes, source]) =>
      characterSet(source).toText(bytes),
    ),
    scalar('convert_to', [textType, nameType], byteaType, ([text, target]) =>
      characterSet(target).toBytes(text),
    ),
    scalar('convert', [byteaType, nameType, nameType], byteaType, ([bytes, source, target]) =>
      characterSet(target).toBytes(characterSet(source).toText(bytes)),
    ),
    scalar('length', [byteaType, nameType], int4Type, ([bytes, source]) =>
      characterCount(characterSet(source).toText(bytes)),
    ),
  ],
};
