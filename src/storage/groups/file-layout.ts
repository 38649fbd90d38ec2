/**
 * A row group's file: a header, and a block for each column and one for the sketches, end to end.
 * All numbers are unsigned 32-bit and little-endian. docs/row-group-files.md has the whole format.
 *
 *     | "MIDASGRP" | version | blocks | name: 16 digits | each block's length and CRC | header's CRC |
 */
import { crc32 } from 'node:zlib';
import { SqlError } from '../../errors/sql-error.ts';
import { corruptFile } from '../disk/disk-error.ts';
import type { ReadableFile } from '../disk/file-system.ts';
import { NAME_LENGTH } from './group-record.ts';

const MAGIC = 'MIDASGRP';
const FORMAT_VERSION = 1;

const VERSION = 8;
const BLOCK_COUNT = 12;
const NAME = 16;
const ENTRIES = NAME + NAME_LENGTH;
const ENTRY_SIZE = 8;
const ENTRY_CHECKSUM = 4;
const CHECKSUM_SIZE = 4;

const entryAt = (block: number) => ENTRIES + block * ENTRY_SIZE;

export function assembleFile(name: string, blocks: readonly Uint8Array[]): Buffer {
  const end = entryAt(blocks.length);
  const header = Buffer.alloc(end + CHECKSUM_SIZE);
  header.write(MAGIC, 'latin1');
  header.writeUInt32LE(FORMAT_VERSION, VERSION);
  header.writeUInt32LE(blocks.length, BLOCK_COUNT);
  header.write(name, NAME, 'latin1');
  blocks.forEach((block, index) => {
    header.writeUInt32LE(block.length, entryAt(index));
    header.writeUInt32LE(crc32(block), entryAt(index) + ENTRY_CHECKSUM);
  });
  header.writeUInt32LE(crc32(header.subarray(0, end)), end);
  return Buffer.concat([header, ...blocks]);
}

/** What the manifest or the log says of a file. */
export interface ExpectedFile {
  readonly path: string;
  readonly name: string;
  readonly bytes: number;
  readonly blockCount: number;
}

/** Gives only bytes that have passed their checksum, from the file that was meant. */
export class BlockReader {
  private readonly header: Buffer;

  constructor(
    private readonly file: ReadableFile,
    private readonly expected: ExpectedFile,
  ) {
    const { size } = file;
    if (size !== expected.bytes) this.fail(`it has ${size} bytes instead of ${expected.bytes}`);
    const end = entryAt(expected.blockCount);
    this.header = this.read(0, end + CHECKSUM_SIZE);
    if (crc32(this.header.subarray(0, end)) !== this.header.readUInt32LE(end)) {
      this.fail('its header fails its checksum');
    }
    this.checkIdentity();
  }

  block(index: number): Buffer {
    const { header } = this;
    let position = header.length;
    for (let block = 0; block < index; block++) position += header.readUInt32LE(entryAt(block));
    const bytes = this.read(position, header.readUInt32LE(entryAt(index)));
    if (crc32(bytes) !== header.readUInt32LE(entryAt(index) + ENTRY_CHECKSUM)) {
      this.fail(`block ${index} fails its checksum`);
    }
    return bytes;
  }

  private checkIdentity(): void {
    const { header, expected } = this;
    if (header.toString('latin1', 0, MAGIC.length) !== MAGIC) this.fail('it is not a row group');
    const version = header.readUInt32LE(VERSION);
    if (version > FORMAT_VERSION) {
      const message = `file "${expected.path}" has row group format ${version}`;
      const detail = `This version of Midas reads formats up to ${FORMAT_VERSION}.`;
      throw new SqlError('featureNotSupported', message, { detail });
    }
    const name = header.toString('latin1', NAME, ENTRIES);
    if (name !== expected.name) this.fail(`it holds the row group ${name}`);
  }

  private read(position: number, length: number): Buffer {
    const bytes = this.file.read(position, length);
    if (bytes.length < length) this.fail('it ends too soon');
    return bytes;
  }

  private fail(fault: string): never {
    throw corruptFile(this.expected.path, fault);
  }
}
