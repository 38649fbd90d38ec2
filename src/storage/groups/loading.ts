/** A miss in the buffer pool, served by the thread that meets it. */
import { SqlError } from '../../errors/sql-error.ts';
import { allowEviction, fillFrame, withScratch } from '../../memory/buffer-pool.ts';
import { frameBudget, isResident, LOADING_LOCK } from '../../memory/frame.ts';
import { type Address, bytesAt } from '../../memory/heap.ts';
import { releaseLock, sleepOn, tryLock, wake } from '../../memory/lock.ts';
import { decodeColumn } from '../compression/column-codec.ts';
import { corruptFile, isMissingFile } from '../disk/disk-error.ts';
import type { FileSystem, ReadableFile } from '../disk/file-system.ts';
import { BlockReader } from './file-layout.ts';
import { locateFile } from './group-folder.ts';
import { columnCountOf, fileLocationOf, frameOf } from './group-record.ts';

/** After this a thread loads the image itself, in case the one that was loading it has died. */
const PATIENCE_MILLISECONDS = 200;

/** Their frames must be pinned. Threads that want the same columns each load some of them. */
export function loadColumns(group: Address, positions: readonly number[]): void {
  const location = fileLocationOf(group);
  const { fileSystem, path } = locateFile(location);
  const file = openExisting(fileSystem, path);
  try {
    const blockCount = columnCountOf(group) + 1;
    const reader = new BlockReader(file, { ...location, path, blockCount });
    shareWork(group, positions, (position) =>
      loadBlock(reader, position, frameOf(group, position)),
    );
  } finally {
    file.close();
  }
}

function shareWork(group: Address, positions: readonly number[], load: (position: number) => void) {
  for (const position of positions) {
    const frame = frameOf(group, position);
    if (!tryLock(frame + LOADING_LOCK)) continue;
    try {
      if (!isResident(frame)) load(position);
    } finally {
      releaseLock(frame + LOADING_LOCK);
      wake(frame + LOADING_LOCK);
    }
  }
  for (const position of positions) {
    const frame = frameOf(group, position);
    if (!isResident(frame)) sleepOn(frame + LOADING_LOCK, PATIENCE_MILLISECONDS);
    if (!isResident(frame)) load(position);
  }
}

function openExisting(fileSystem: FileSystem, path: string): ReadableFile {
  try {
    return fileSystem.openForReading(path);
  } catch (error) {
    throw isMissingFile(error) ? corruptFile(path, 'it is missing') : error;
  }
}

function loadBlock(reader: BlockReader, position: number, frame: Address): void {
  const [budget, length] = [frameBudget(frame), reader.blockLength(position)];
  withScratch(budget, length, (block) => {
    reader.readBlock(position, bytesAt(block, length));
    try {
      const { size, write } = decodeColumn(block, length, budget);
      fillFrame(frame, size, write);
    } catch (error) {
      if (error instanceof SqlError || !(error instanceof Error)) throw error;
      reader.fail(`block ${position} cannot be decoded (${error.message})`);
    }
  });
  allowEviction(frame);
}
