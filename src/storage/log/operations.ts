/**
 * What a record says: a list of operations, each a code and its operands. They describe results and
 * not statements, so replaying them runs no SQL. None spans two frames. Codes never change.
 */
import type { Table } from '../../catalog/catalog.ts';
import type { Value } from '../../types/value.ts';
import { ByteReader, ByteWriter, MalformedData } from '../serial/bytes.ts';
import { whileDecoding } from '../serial/format.ts';
import { expectFields, readData, writeData } from '../serial/plain-data.ts';
import type { RowId } from '../stamps.ts';
import { catalogPatch, type Patch } from './catalog-patch.ts';
import type { AttachedGroup, CommitRecord, SequenceState, TableChange } from './journal.ts';
import { FRAME_HEADER_SIZE, type Piece } from './segment-format.ts';

const Code = { catalog: 1, table: 2, insert: 3, attach: 4, delete: 5, sequence: 6 } as const;

/** A few milliseconds of encoding. */
const PIECE_BYTES = 128 * 1024;

export interface FrameContents {
  readonly path: string;
  readonly bytes: Buffer;
}

/** Whoever replays the log. */
export interface Operations {
  changeCatalog(patch: Patch, nextOid: number): void;
  /** For the operations on rows that follow. The columns are given by number. */
  selectTable(storageId: number, columns: readonly number[]): void;
  /** `readRow` gives its values. */
  insert(row: RowId, frame: FrameContents, offset: number): void;
  attach(group: AttachedGroup): void;
  delete(row: RowId): void;
  advanceSequence(storageId: number, state: SequenceState): void;
}

/** Pauses whenever the writer has a piece's worth. */
type Writing = Generator<void, void>;

/** No pieces at all for a commit with nothing to log. Each is valid until the next is asked for. */
export function commitPieces(record: CommitRecord): Generator<Piece> {
  const writer = new ByteWriter(FRAME_HEADER_SIZE);
  return piecesOf(writer, writeCommit(writer, record));
}

export function sequencePiece(states: Iterable<readonly [number, SequenceState]>): Piece {
  const writer = new ByteWriter(FRAME_HEADER_SIZE);
  for (const [storageId, { value, isCalled }] of states) {
    writer.byte(Code.sequence);
    writer.count(storageId);
    writeData(writer, { value, isCalled });
  }
  return { bytes: writer.take(), startsRecord: true, endsRecord: true };
}

function* piecesOf(writer: ByteWriter, writing: Writing): Generator<Piece> {
  let startsRecord = true;
  for (; !writing.next().done; startsRecord = false) {
    yield { bytes: writer.take(), startsRecord, endsRecord: false };
  }
  if (writer.length > FRAME_HEADER_SIZE) {
    yield { bytes: writer.take(), startsRecord, endsRecord: true };
  }
}

function* writeCommit(writer: ByteWriter, { catalog, tables }: CommitRecord): Writing {
  const patch = catalog && catalogPatch(catalog.before, catalog.after);
  if (patch) {
    writer.byte(Code.catalog);
    writeData(writer, patch);
    writer.count(catalog.after.nextOid);
  }
  for (const change of tables) {
    const isEmpty = change.inserted.length + change.attached.length + change.deleted.length === 0;
    if (!isEmpty && !change.table.temporary) yield* writeChange(writer, change);
  }
}

/** It pauses only before an operation, so the last piece is never empty. */
function* writeChange(writer: ByteWriter, change: TableChange): Writing {
  const rowWriter = new ByteWriter();
  writeTable(writer, change.table);
  for (const { row, values } of change.inserted) {
    if (writer.length >= PIECE_BYTES) yield;
    writer.byte(Code.insert);
    writer.count(row);
    rowWriter.count(values.length);
    for (const value of values) writeData(rowWriter, value);
    writer.bytes(rowWriter.take());
  }
  for (const group of change.attached) {
    if (writer.length >= PIECE_BYTES) yield;
    writer.byte(Code.attach);
    writeData(writer, group);
  }
  for (const row of change.deleted) {
    if (writer.length >= PIECE_BYTES) yield;
    writer.byte(Code.delete);
    writer.count(row);
  }
}

function writeTable(writer: ByteWriter, { storageId, columns }: Table): void {
  writer.byte(Code.table);
  writer.count(storageId);
  writer.count(columns.length);
  for (const { number } of columns) writer.count(number);
}

export function readOperations(frame: FrameContents, to: Operations): void {
  const reader = new ByteReader(frame.bytes);
  whileDecoding(frame.path, () => {
    while (!reader.isAtEnd) readOperation(reader, frame, to);
  });
}

export function readRow({ path, bytes }: FrameContents, offset: number): Value[] {
  const reader = new ByteReader(bytes, offset);
  return whileDecoding(path, () => reader.list(() => readValue(reader)));
}

function readOperation(reader: ByteReader, frame: FrameContents, to: Operations): void {
  const code = reader.byte();
  switch (code) {
    case Code.catalog: {
      const patch = expectFields<Patch>(readData(reader), ['removed', 'replaced', 'patched']);
      return to.changeCatalog(patch, reader.count());
    }
    case Code.table: {
      const storageId = reader.count();
      const columns = reader.list(() => reader.count());
      return to.selectTable(storageId, columns);
    }
    case Code.insert:
      return to.insert(reader.count(), frame, reader.skipBytes());
    case Code.attach:
      return to.attach(expectFields<AttachedGroup>(readData(reader), ['first', 'file']));
    case Code.delete:
      return to.delete(reader.count());
    case Code.sequence: {
      const storageId = reader.count();
      const state = expectFields<SequenceState>(readData(reader), ['value', 'isCalled']);
      return to.advanceSequence(storageId, state);
    }
    default:
      throw new MalformedData(`it has an operation of the unknown kind ${code}`);
  }
}

function readValue(reader: ByteReader): Value {
  const isValue = (data: unknown): data is Value => data !== undefined;
  const data = readData(reader);
  if (isValue(data)) return data;
  throw new MalformedData('a row lacks a value');
}
