/**
 * A file of plain data that is replaced whole, as a manifest is. Numbers are 32-bit, little-endian.
 *
 *     | kind: 8 letters | format | values, end to end | CRC-32 of all that |
 */
import { setImmediate as nextTurn } from 'node:timers/promises';
import { crc32 } from 'node:zlib';
import { corruptFile } from '../disk/disk-error.ts';
import { replaceDurably } from '../disk/durable-write.ts';
import type { FileSystem } from '../disk/file-system.ts';
import { ByteReader, ByteWriter } from './bytes.ts';
import { checkFormat, FORMAT, whileDecoding } from './format.ts';
import { writeData } from './plain-data.ts';

const FORMAT_OFFSET = 8;
const HEADER_SIZE = 12;
const CHECKSUM_SIZE = 4;
/** A few milliseconds of encoding. */
const BYTES_PER_TURN = 256 * 1024;

export interface DataFile {
  readonly fileSystem: FileSystem;
  readonly path: string;
  readonly kind: string;
}

export async function writeDataFile(file: DataFile, values: Iterable<unknown>): Promise<void> {
  const writer = new ByteWriter(HEADER_SIZE);
  let turnStart = 0;
  for (const value of values) {
    writeData(writer, value);
    if (writer.length - turnStart < BYTES_PER_TURN) continue;
    await nextTurn();
    turnStart = writer.length;
  }
  const body = writer.take();
  body.write(file.kind, 'latin1');
  body.writeUInt32LE(FORMAT, FORMAT_OFFSET);
  const checksum = Buffer.alloc(CHECKSUM_SIZE);
  checksum.writeUInt32LE(crc32(body));
  await replaceDurably(file.fileSystem, file.path, Buffer.concat([body, checksum]));
}

export async function readDataFile<Contents>(
  { fileSystem, path, kind }: DataFile,
  decode: (reader: ByteReader) => Contents,
): Promise<Contents> {
  const bytes = await fileSystem.readFile(path);
  const end = bytes.length - CHECKSUM_SIZE;
  if (end < HEADER_SIZE || crc32(bytes.subarray(0, end)) !== bytes.readUInt32LE(end)) {
    throw corruptFile(path, 'it fails its checksum');
  }
  if (bytes.toString('latin1', 0, FORMAT_OFFSET) !== kind) {
    throw corruptFile(path, 'it is another kind of file');
  }
  checkFormat(`file "${path}"`, bytes.readUInt32LE(FORMAT_OFFSET));
  return whileDecoding(path, () => decode(new ByteReader(bytes.subarray(HEADER_SIZE, end))));
}
