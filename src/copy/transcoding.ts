/** COPY's ENCODING option, for the encodings that have a byte for each character. */
import { SqlError, unsupported } from '../errors/sql-error.ts';

export interface Transcoder {
  toUtf8(bytes: Uint8Array): Buffer;
  fromText(text: string): Buffer;
}

const numbered = (prefix: string, label: string, pairs: readonly (readonly [number, number])[]) =>
  pairs.map(([own, standard]): [string, string] => [`${prefix}${own}`, `${label}${standard}`]);
const alike = (...numbers: number[]) => numbers.map((number) => [number, number] as const);

/** The labels by which `TextDecoder` knows PostgreSQL's encodings. */
const LABELS = new Map([
  ...numbered('LATIN', 'iso-8859-', [...alike(1, 2, 3, 4), [6, 10], [7, 13], [8, 14], [9, 15]]),
  ...numbered('ISO8859', 'iso-8859-', alike(1, 2, 3, 4, 5, 6, 7, 8, 10, 13, 14, 15)),
  ...['WIN', 'WINDOWS'].flatMap((prefix) =>
    numbered(prefix, 'windows-', alike(1250, 1251, 1252, 1253, 1254, 1255, 1256, 1257, 1258)),
  ),
  ['WIN866', 'ibm866'],
  ['KOI8R', 'koi8-r'],
  ['KOI8U', 'koi8-u'],
]);

/** SQL_ASCII means that the bytes are to be taken as they are. */
const UNCHANGED = ['UTF8', 'UNICODE', 'SQLASCII'];
const MISSING = /^(EUC|SJIS|SHIFTJIS|BIG5|GBK|GB18030|UHC|JOHAB|MULE|LATIN(5|10)$|WIN874$|ISO8859)/;

/** Gives the name for `transcoderOf`, or nothing when there is nothing to convert. */
export function encodingNamed(written: string, location: number | undefined): string | undefined {
  const name = written.toUpperCase().replace(/[^A-Z\d]/g, '');
  if (UNCHANGED.includes(name)) return undefined;
  if (LABELS.has(name)) return name;
  if (MISSING.test(name)) throw unsupported(`COPY in encoding "${written}"`, location);
  const message = 'argument to option "encoding" must be a valid encoding name';
  throw new SqlError('invalidParameterValue', message, { location });
}

export function transcoderOf(name: string): Transcoder {
  const characters = upperHalfOf(LABELS.get(name) ?? name);
  const bytesOf = new Map(characters.map((character, at) => [character, 0x80 + at]));
  const decode = (byte: string) =>
    characters[byte.charCodeAt(0) - 0x80] ?? refuse(Buffer.from(byte, 'latin1'), name, 'UTF8');
  const encode = (character: string) =>
    String.fromCharCode(bytesOf.get(character) ?? refuse(Buffer.from(character), 'UTF8', name));
  return {
    toUtf8: (bytes) =>
      Buffer.from(Buffer.from(bytes).toString('latin1').replace(NOT_ASCII, decode)),
    fromText: (text) => Buffer.from(text.replace(NOT_ASCII, encode), 'latin1'),
  };
}

const NOT_ASCII = /\P{ASCII}/gu;

/** The characters of the bytes from 0x80 on, where they have one. */
function upperHalfOf(label: string): (string | undefined)[] {
  const bytes = Buffer.from(Array.from({ length: 0x80 }, (_, at) => 0x80 + at));
  // To a TextDecoder, Latin-1 is Windows-1252. Some versions of Node have that reversed, but not for a stream.
  if (label === 'iso-8859-1') return Array.from(bytes.toString('latin1'));
  const gap = label.startsWith('windows') ? /[\u0080-\u009f\ufffd]/ : /\ufffd/;
  const text = new TextDecoder(label).decode(bytes, { stream: true });
  return Array.from(text, (character) => (gap.test(character) ? undefined : character));
}

function refuse(bytes: Buffer, from: string, to: string): never {
  const sequence = Array.from(bytes, (byte) => `0x${byte.toString(16)}`).join(' ');
  const message = `character with byte sequence ${sequence} in encoding "${from}" has no equivalent in encoding "${to}"`;
  throw new SqlError('untranslatableCharacter', message);
}
