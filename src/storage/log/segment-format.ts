/**
 * The log's files. A segment is a header, then frames end to end, then zeros. A record is one frame
 * or several, which may run on into the next segment. Numbers are 32-bit and little-endian.
 *
 *     header: | "MIDASLOG" | format | number | salt | end of the previous segment | CRC-32 |
 *     frame:  | salt | CRC-32 | size | synced | flags: 1 byte | operations |
 *
 * A frame's CRC covers what follows it, and is seeded with the frame's offset. With the random salt,
 * that keeps users' data and misplaced blocks from passing for a frame.
 */
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import { corruptFile } from '../disk/disk-error.ts';
import { checkFormat, FORMAT } from '../serial/format.ts';

const MAGIC = 'MIDASLOG';
const Header = { format: 8, number: 12, salt: 16, previousEnd: 20, checksum: 24 } as const;
export const SEGMENT_HEADER_SIZE = 28;

const Field = { salt: 0, checksum: 4, size: 8, synced: 12, flags: 16 } as const;
export const FRAME_HEADER_SIZE = 17;
const STARTS_RECORD = 1;
const ENDS_RECORD = 2;

const NAME_DIGITS = 10;
const FILE_NAME = /^\d{10}\.log$/;

export function segmentPath(directory: string, number: number): string {
  return join(directory, `${String(number).padStart(NAME_DIGITS, '0')}.log`);
}

export function segmentNumbers(names: readonly string[]): number[] {
  return names.filter((name) => FILE_NAME.test(name)).map((name) => parseInt(name, 10));
}

export interface SegmentHeader {
  readonly number: number;
  /** Never zero. */
  readonly salt: number;
  /** Where the frames of the segment before it end. All of them were synced before it was made. */
  readonly previousEnd: number;
}

export function encodeHeader({ number, salt, previousEnd }: SegmentHeader): Buffer {
  const bytes = Buffer.alloc(SEGMENT_HEADER_SIZE);
  bytes.write(MAGIC, 'latin1');
  bytes.writeUInt32LE(FORMAT, Header.format);
  bytes.writeUInt32LE(number, Header.number);
  bytes.writeUInt32LE(salt, Header.salt);
  bytes.writeUInt32LE(previousEnd, Header.previousEnd);
  bytes.writeUInt32LE(crc32(bytes.subarray(0, Header.checksum)), Header.checksum);
  return bytes;
}

export function decodeHeader(bytes: Buffer, path: string, number: number): SegmentHeader {
  const isWhole =
    bytes.length >= SEGMENT_HEADER_SIZE &&
    bytes.toString('latin1', 0, MAGIC.length) === MAGIC &&
    crc32(bytes.subarray(0, Header.checksum)) === bytes.readUInt32LE(Header.checksum);
  if (!isWhole) throw corruptFile(path, 'its header fails its checksum');
  checkFormat(`file "${path}"`, bytes.readUInt32LE(Header.format));
  const stored = bytes.readUInt32LE(Header.number);
  if (stored !== number) throw corruptFile(path, `it holds the log's segment ${stored}`);
  const salt = bytes.readUInt32LE(Header.salt);
  return { number, salt, previousEnd: bytes.readUInt32LE(Header.previousEnd) };
}

/** A part of a record. Its bytes begin with room for the frame's header. */
export interface Piece {
  readonly bytes: Buffer;
  readonly startsRecord: boolean;
  readonly endsRecord: boolean;
}

export interface Frame extends Piece {
  /** How much of the segment was on disk when this frame was written. */
  readonly synced: number;
}

export function fillFrameHeader(piece: Piece, salt: number, offset: number, synced: number): void {
  const { bytes, startsRecord, endsRecord } = piece;
  bytes.writeUInt32LE(salt, Field.salt);
  bytes.writeUInt32LE(bytes.length, Field.size);
  bytes.writeUInt32LE(synced, Field.synced);
  bytes[Field.flags] = (startsRecord ? STARTS_RECORD : 0) | (endsRecord ? ENDS_RECORD : 0);
  bytes.writeUInt32LE(crc32(bytes.subarray(Field.size), offset), Field.checksum);
}

/** Nothing, unless a whole frame lies at the offset. */
export function frameAt(segment: Buffer, offset: number, salt: number): Frame | undefined {
  if (offset + FRAME_HEADER_SIZE > segment.length) return undefined;
  if (segment.readUInt32LE(offset + Field.salt) !== salt) return undefined;
  const size = segment.readUInt32LE(offset + Field.size);
  if (size < FRAME_HEADER_SIZE || offset + size > segment.length) return undefined;
  const bytes = segment.subarray(offset, offset + size);
  if (crc32(bytes.subarray(Field.size), offset) !== bytes.readUInt32LE(Field.checksum)) {
    return undefined;
  }
  return {
    bytes,
    synced: bytes.readUInt32LE(Field.synced),
    startsRecord: (bytes[Field.flags] & STARTS_RECORD) !== 0,
    endsRecord: (bytes[Field.flags] & ENDS_RECORD) !== 0,
  };
}

/** The whole frames that lie anywhere beyond the offset. */
export function* framesBeyond(segment: Buffer, offset: number, salt: number): Generator<Frame> {
  const start = Buffer.alloc(Field.checksum);
  start.writeUInt32LE(salt);
  for (let at = segment.indexOf(start, offset); at >= 0; at = segment.indexOf(start, at + 1)) {
    const frame = frameAt(segment, at, salt);
    if (frame) yield frame;
  }
}
