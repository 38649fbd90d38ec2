/**
 * What every thread needs to find a group's columns, in the heap. A handle is its address.
 *
 *     | budget | columns | rows | folder | file's size | file's name | a frame for each column | one more |
 *
 * The last frame holds the sketches of all the columns.
 */
import { allocateRecord, allowEviction, emptyFrame, freeRecord } from '../../memory/buffer-pool.ts';
import {
  FRAME_SIZE,
  frameSize,
  initializeFrame,
  isResident,
  pinCount,
} from '../../memory/frame.ts';
import { type Address, bytesAt, heapView, readWord, writeWord } from '../../memory/heap.ts';

/** In hexadecimal digits. */
export const NAME_LENGTH = 16;

const BUDGET = 0;
const COLUMN_COUNT = 4;
const ROW_COUNT = 8;
const FOLDER = 12;
const FILE_SIZE = 16;
const NAME = 24;
const FRAMES = NAME + NAME_LENGTH;

export interface FileLocation {
  readonly folder: Address;
  readonly name: string;
  readonly bytes: number;
}

const recordSize = (columnCount: number) => FRAMES + (columnCount + 1) * FRAME_SIZE;

export function createGroupRecord(budget: Address, columnCount: number, rowCount: number): Address {
  const group = allocateRecord(budget, recordSize(columnCount));
  writeWord(group + BUDGET, budget);
  writeWord(group + COLUMN_COUNT, columnCount);
  writeWord(group + ROW_COUNT, rowCount);
  for (const frame of framesOf(group)) initializeFrame(frame, budget);
  return group;
}

/** With its images. None may be pinned. */
export function freeGroupRecord(group: Address): void {
  framesOf(group).forEach(emptyFrame);
  freeRecord(readWord(group + BUDGET), group, recordSize(columnCountOf(group)));
}

export function columnCountOf(group: Address): number {
  return readWord(group + COLUMN_COUNT);
}

export function rowCountOf(group: Address): number {
  return readWord(group + ROW_COUNT);
}

export function frameOf(group: Address, position: number): Address {
  if (!(position >= 0 && position <= columnCountOf(group))) {
    throw new Error(`a row group has no column ${position}`);
  }
  return group + FRAMES + position * FRAME_SIZE;
}

function framesOf(group: Address): Address[] {
  return Array.from({ length: columnCountOf(group) + 1 }, (_, at) => frameOf(group, at));
}

export function isPinned(group: Address): boolean {
  return framesOf(group).some((frame) => pinCount(frame) > 0);
}

/** Of its columns' images. */
export function residentBytesOf(group: Address): number {
  const resident = framesOf(group).slice(0, -1).filter(isResident);
  return resident.reduce((total, frame) => total + frameSize(frame), 0);
}

/** From now on its images can be evicted. */
export function setFileLocation(group: Address, { folder, name, bytes }: FileLocation): void {
  writeWord(group + FOLDER, folder);
  heapView.setFloat64(group + FILE_SIZE, bytes, true);
  bytesAt(group + NAME, NAME_LENGTH).write(name, 'latin1');
  framesOf(group).filter(isResident).forEach(allowEviction);
}

export function fileLocationOf(group: Address): FileLocation {
  return {
    folder: readWord(group + FOLDER),
    name: bytesAt(group + NAME, NAME_LENGTH).toString('latin1'),
    bytes: heapView.getFloat64(group + FILE_SIZE, true),
  };
}
