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

/** Each block comes in pieces. */
export function assembleFile(name: string, blocks: readonly (readonly Uint8Array[])[]): Buffer {
  const end = entryAt(blocks.length);
  const header = Buffer.alloc(end + CHECKSUM_SIZE);
  header.write(MAGIC, 'latin1');
  header.writeUInt32LE(FORMAT_VERSION, VERSION);
  header.writeUInt32LE(blocks.length, BLOCK_COUNT);
  header.write(name, NAME, 'latin1');
  blocks.forEach((block, index) => {
    // Node's crc32 may start again from zero when it is given an empty array.
    const pieces = block.filter(({ length }) => length > 0);
    const length = pieces.reduce((total, piece) => total + piece.length, 0);
    const checksum = pieces.reduce((soFar, piece) => crc32(piece, soFar), 0);
    header.writeUInt32LE(length, entryAt(index));
    header.writeUInt32LE(checksum, entryAt(index) + ENTRY_CHECKSUM);
  });
  header.writeUInt32LE(crc32(header.subarray(0, end)), end);
  return Buffer.concat([header, ...blocks.flat()]);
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
    this.header = Buffer.allocUnsafe(end + CHECKSUM_SIZE);
    this.read(this.header, 0);
    if (crc32(this.header.subarray(0, end)) !== this.header.readUInt32LE(end)) {
      this.fail('its header fails its checksum');
    }
    this.checkIdentity();
  }

  blockLength(index: number): number {
    return this.header.readUInt32LE(entryAt(index));
  }

  /** The target is as long as the block. */
  readBlock(index: number, target: Uint8Array): void {
    const { header } = this;
    let position = header.length;
    for (let block = 0; block < index; block++) position += this.blockLength(block);
    this.read(target, position);
    if (crc32(target) !== header.readUInt32LE(entryAt(index) + ENTRY_CHECKSUM)) {
      this.fail(`block ${index} fails its checksum`);
    }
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

  private read(target: Uint8Array, position: number): void {
    if (this.file.read(target, position) < target.length) this.fail('it ends too soon');
  }

  fail(fault: string): never {
    throw corruptFile(this.expected.path, fault);
  }
}
