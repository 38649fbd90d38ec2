/**
 * Reads the log after a restart.
 *
 * 1. A record counts only if all its frames are whole, and so are all the frames before them.
 * 2. A broken frame ends the log only if nothing says that it had been synced. Otherwise the file is
 *    reported as corrupt: a commit is never dropped in silence.
 * 3. What was read is on disk before anything is built on it. A killed server leaves writes that are
 *    only in the system's cache, and a failed sync leaves some that a mere sync would not save.
 */
import { corruptFile } from '../disk/disk-error.ts';
import { type Operations, readOperations } from './operations.ts';
import {
  decodeHeader,
  type Frame,
  FRAME_HEADER_SIZE,
  frameAt,
  framesBeyond,
  SEGMENT_HEADER_SIZE,
  type SegmentHeader,
  segmentPath,
} from './segment-format.ts';
import { listSegments, type LogFolder, type LogPosition } from './segment-writer.ts';

interface Segment extends SegmentHeader {
  readonly path: string;
  readonly bytes: Buffer;
  readonly frames: readonly Frame[];
  readonly end: number;
}

export interface LogEnd extends LogPosition {
  /** Of all the records that were read. */
  readonly recordBytes: number;
}

export async function readLog(folder: LogFolder, first: number, to: Operations): Promise<LogEnd> {
  const last = (await listSegments(folder)).at(-1) ?? first;
  const records = new RecordAssembler(to);
  let segment = await readSegment(folder, first);
  records.addFramesOf(segment);
  while (segment.number < last) {
    const next = await readSegment(folder, segment.number + 1);
    if (segment.end < next.previousEnd) throw brokenFrame(segment);
    records.addFramesOf((segment = next));
  }
  checkTornEnd(segment);
  await secureEnd(folder, segment);
  return { segment: segment.number, offset: segment.end, recordBytes: records.byteCount };
}

async function readSegment({ fileSystem, directory }: LogFolder, number: number): Promise<Segment> {
  const path = segmentPath(directory, number);
  const bytes = await fileSystem.readFile(path);
  const header = decodeHeader(bytes, path, number);
  const frames = [];
  let end = SEGMENT_HEADER_SIZE;
  for (let frame; (frame = frameAt(bytes, end, header.salt)); end += frame.bytes.length) {
    frames.push(frame);
  }
  return { ...header, path, bytes, frames, end };
}

function brokenFrame({ path, end }: Segment): Error {
  return corruptFile(path, `the log record at byte ${end} fails its checksum`);
}

function checkTornEnd(segment: Segment): void {
  for (const { synced } of framesBeyond(segment.bytes, segment.end, segment.salt)) {
    if (synced > segment.end) throw brokenFrame(segment);
  }
}

/** Writing the same bytes again is harmless even if it is torn. */
async function secureEnd({ fileSystem, directory }: LogFolder, segment: Segment): Promise<void> {
  const { path, bytes, frames, end } = segment;
  await fileSystem.syncDirectory(directory);
  const synced = frames.at(-1)?.synced;
  if (synced === undefined) return;
  const file = await fileSystem.openForWriting(path, 'update');
  try {
    await file.write(bytes.subarray(synced, end), synced);
    await file.sync();
  } finally {
    await file.close();
  }
}

class RecordAssembler {
  byteCount = 0;
  private pieces: { readonly path: string; readonly frame: Frame }[] = [];

  constructor(private readonly operations: Operations) {}

  addFramesOf({ path, frames }: Segment): void {
    for (const frame of frames) {
      // A record that was cut short, by a crash or a full disk, was never acknowledged.
      if (frame.startsRecord) this.pieces = [];
      this.pieces.push({ path, frame });
      if (frame.endsRecord) this.apply();
    }
  }

  private apply(): void {
    for (const { path, frame } of this.pieces.splice(0)) {
      const bytes = frame.bytes.subarray(FRAME_HEADER_SIZE);
      this.byteCount += bytes.length;
      readOperations({ path, bytes }, this.operations);
    }
  }
}
