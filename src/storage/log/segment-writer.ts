/**
 * Puts frames on disk. One call at a time.
 *
 * 1. A segment has its name only once its header is on disk, and is made only once all of the
 *    segment before it is. So only the last segment can have a torn end.
 * 2. A segment is never written again once its successor may exist, nor after a restart.
 * 3. Room is taken, by writing zeros, before a frame is written. A failure to get room therefore
 *    leaves no trace in the log, which goes on once there is room again.
 * 4. After a failed write of a record, or a failed sync, nobody knows what is on disk, and a second
 *    sync would succeed without saving it. The log then refuses everything until a restart.
 */
import { randomInt } from 'node:crypto';
import { SqlError, toSqlError } from '../../errors/sql-error.ts';
import { replaceDurably } from '../disk/durable-write.ts';
import type { FileSystem, WritableFile } from '../disk/file-system.ts';
import {
  encodeHeader,
  fillFrameHeader,
  FRAME_HEADER_SIZE,
  type Piece,
  SEGMENT_HEADER_SIZE,
  segmentNumbers,
  segmentPath,
} from './segment-format.ts';

/** Room grows by doubling: an idle database stays small, and a busy one seldom changes its size. */
const LEAST_ROOM = 16 * 1024;
const ZEROS = Buffer.alloc(1024 * 1024);

const RESTART = 'Fix the disk, and restart the server.';

export interface LogFolder {
  readonly fileSystem: FileSystem;
  readonly directory: string;
}

export interface LogPosition {
  readonly segment: number;
  readonly offset: number;
}

interface OpenSegment {
  readonly file: WritableFile;
  readonly salt: number;
  size: number;
  synced: number;
  /** The end of the last frame that holds anything. */
  recordsEnd: number;
  /** The `synced` of the last frame. */
  confirmed: number;
}

export class SegmentWriter {
  private number: number;
  private end: number;
  private open: OpenSegment | undefined;
  private failure: SqlError | undefined;

  /** All of the log up to `start` is on disk. */
  constructor(
    private readonly folder: LogFolder,
    start: LogPosition,
    private readonly segmentBytes: number,
  ) {
    this.number = start.segment;
    this.end = start.offset;
  }

  get hasFailed(): boolean {
    return this.failure !== undefined;
  }

  checkWritable(): void {
    if (!this.failure) return;
    const { condition, message } = this.failure;
    throw new SqlError(condition, `the database is read-only after a disk failure: ${message}`, {
      hint: RESTART,
    });
  }

  async append(piece: Piece): Promise<void> {
    this.checkWritable();
    const segment = this.open && this.end < this.segmentBytes ? this.open : await this.advance();
    const end = this.end + piece.bytes.length;
    const isEmpty = piece.bytes.length === FRAME_HEADER_SIZE;
    while (segment.size < end) await this.takeRoom(segment);
    fillFrameHeader(piece, segment.salt, this.end, segment.synced);
    try {
      segment.file.writeNow(piece.bytes, this.end);
    } catch (error) {
      // An empty frame means the same whether or not it is there, and the next takes its place.
      throw isEmpty ? error : this.fail(error);
    }
    this.end = end;
    segment.confirmed = segment.synced;
    if (!isEmpty) segment.recordsEnd = end;
  }

  /** Makes every record durable. */
  async sync(): Promise<void> {
    if (this.failure) throw this.failure;
    if (this.open && this.open.synced < this.open.recordsEnd) await this.syncAll(this.open);
  }

  /** Notes in an empty frame how much is on disk, so that damage there can't pass for a torn end. */
  async confirm(): Promise<void> {
    const { open } = this;
    if (!open || open.confirmed >= Math.min(open.synced, open.recordsEnd)) return;
    const bytes = Buffer.alloc(FRAME_HEADER_SIZE);
    await this.append({ bytes, startsRecord: true, endsRecord: true });
  }

  /** Gives the number of a new, empty segment. All before it is on disk. */
  async startSegment(): Promise<number> {
    this.checkWritable();
    await this.advance();
    return this.number;
  }

  async close(): Promise<void> {
    const { open } = this;
    this.open = undefined;
    await open?.file.close();
  }

  private async advance(): Promise<OpenSegment> {
    if (this.open && this.open.synced < this.end) await this.syncAll(this.open);
    await this.close();
    const { path, salt } = await createSegment(this.folder, this.number + 1, this.end);
    const file = await this.folder.fileSystem.openForWriting(path, 'update');
    const size = SEGMENT_HEADER_SIZE;
    this.number++;
    this.end = size;
    return (this.open = { file, salt, size, synced: size, recordsEnd: size, confirmed: size });
  }

  private async takeRoom(segment: OpenSegment): Promise<void> {
    const zeros = ZEROS.subarray(0, Math.max(LEAST_ROOM, segment.size));
    await segment.file.write(zeros, segment.size);
    segment.size += zeros.length;
  }

  private async syncAll(segment: OpenSegment): Promise<void> {
    try {
      await segment.file.sync();
    } catch (error) {
      throw this.fail(error);
    }
    segment.synced = this.end;
  }

  private fail(error: unknown): SqlError {
    const { condition, message } = toSqlError(error);
    const detail = 'A transaction that was committing may or may not be there after a restart.';
    return (this.failure = new SqlError(condition, message, { detail, hint: RESTART }));
  }
}

export async function createSegment(folder: LogFolder, number: number, previousEnd: number) {
  const path = segmentPath(folder.directory, number);
  const salt = randomInt(1, 2 ** 32);
  await replaceDurably(folder.fileSystem, path, encodeHeader({ number, salt, previousEnd }));
  return { path, salt };
}

export async function listSegments({ fileSystem, directory }: LogFolder): Promise<number[]> {
  return segmentNumbers((await fileSystem.list(directory)) ?? []);
}

export async function removeSegmentsBefore(folder: LogFolder, first: number): Promise<void> {
  for (const number of await listSegments(folder)) {
    if (number < first) await folder.fileSystem.remove(segmentPath(folder.directory, number));
  }
}
