import { SqlError } from '../errors/sql-error.ts';
import { type Address, bytesAt, heapBytes, NULL_ADDRESS, PAGE_SIZE } from '../memory/heap.ts';
import { powerOfTwoAtLeast } from '../storage/block-store.ts';
import type { Ledger } from '../storage/ledger.ts';
import type { GroupLimits } from '../storage/load-limits.ts';
import { type Chunk, readRecord, RECORD_SIZE, writeRecord } from './chunk.ts';
import { located } from './copy-errors.ts';
import { checkEncoding } from './encoding.ts';
import { recordPlainLines } from './kernels/lines.ts';
import { type Line, LineReader } from './line-reader.ts';
import { type CopyTarget, type Dialect, dialectOf } from './options.ts';
import { checkHeader } from './row-reader.ts';

/** Lines are looked for whenever this much more has arrived. */
export const SCAN_BYTES = 256 * 1024;
const LARGEST_CHUNK_BYTES = 2 ** 30;

/** Gathers the client's bytes in the heap, and cuts them into chunks of a row group's rows. */
export class ChunkCutter {
  /** Nothing more is read: the data has ended, or `failure` is set. */
  isFinished = false;
  /** What is wrong with the line after the last row. Errors in the rows before it come first. */
  failure: Error | undefined;

  private readonly dialect: Dialect;
  private readonly reader: LineReader;
  private readonly rowLimit: number;
  private readonly fullBytes: number;
  private expectsHeader: boolean;
  private bytes: Address = NULL_ADDRESS;
  private capacity = 0;
  private length = 0;
  private records: Address = NULL_ADDRESS;
  private rowCount = 0;
  /** The offset of the first line that has no record. */
  private start = 0;
  private scanAt = SCAN_BYTES;

  /** Chunks are allocated from the ledger, and whoever takes one releases it. */
  constructor(
    private readonly target: CopyTarget,
    private readonly ledger: Ledger,
    limits: GroupLimits,
  ) {
    this.dialect = dialectOf(target.options);
    this.reader = new LineReader(this.dialect);
    this.rowLimit = limits.rows;
    // The last scan comes up to two pieces later, and the buffer shouldn't have to double for them.
    this.fullBytes = limits.bytes - 2 * SCAN_BYTES;
    this.expectsHeader = target.options.header !== false;
  }

  add(piece: Uint8Array): void {
    if (this.isFinished) return;
    if (this.length + piece.length > this.capacity) this.grow(this.length + piece.length);
    heapBytes.set(piece, this.bytes + this.length);
    this.length += piece.length;
  }

  /** The next chunk, once it is full or finished. The last one may have no rows. */
  take(isFinal: boolean): Chunk | undefined {
    if (this.isFinished || (!isFinal && this.length < this.scanAt)) return undefined;
    if (this.records === NULL_ADDRESS)
      this.records = this.ledger.allocate(this.recordBytes(isFinal));
    if (this.bytes === NULL_ADDRESS) this.grow(0);
    this.scan(isFinal);
    if (this.isFinished) return this.chunk();
    const isFull = this.rowCount === this.rowLimit || this.start >= this.fullBytes;
    if (isFull) return this.cut();
    // An unfinished line is read again from its start, so a long one waits until it has doubled.
    this.scanAt = this.length + Math.max(SCAN_BYTES, this.length - this.start);
    return undefined;
  }

  private chunk(): Chunk {
    const { bytes, length, records, rowCount } = this;
    return { bytes, length, records, rowCount };
  }

  private recordBytes(isFinal: boolean): number {
    return RECORD_SIZE * (isFinal ? Math.min(this.rowLimit, this.length + 1) : this.rowLimit);
  }

  private grow(needed: number): void {
    if (needed > LARGEST_CHUNK_BYTES) {
      const error = new SqlError('programLimitExceeded', 'a line of COPY data is too long');
      throw located(error, { table: this.target.table, line: this.reader.lineNumber + 1 });
    }
    const old = this.bytes;
    this.capacity = Math.max(PAGE_SIZE, powerOfTwoAtLeast(needed));
    this.bytes = this.ledger.allocate(this.capacity);
    if (old === NULL_ADDRESS) return;
    heapBytes.copyWithin(this.bytes, old, old + this.length);
    this.ledger.release(old);
  }

  /** What lies after the last row starts a new buffer, as large as this one had to be. */
  private cut(): Chunk {
    const chunk = this.chunk();
    const rest = bytesAt(this.bytes + this.start, this.length - this.start);
    this.bytes = this.records = NULL_ADDRESS;
    this.length = this.rowCount = this.start = this.scanAt = 0;
    this.grow(Math.min(chunk.length, this.fullBytes));
    this.add(rest);
    return chunk;
  }

  private scan(isFinal: boolean): void {
    const data = bytesAt(this.bytes, this.length);
    try {
      do this.takePlainLines();
      while (this.rowCount < this.rowLimit && this.takeLine(data, isFinal));
    } catch (error) {
      const failure = located(error, { table: this.target.table, line: this.reader.lineNumber });
      if (!(failure instanceof SqlError)) throw failure;
      this.failure = failure;
      this.isFinished = true;
    }
  }

  private takePlainLines(): void {
    const { dialect, reader, start, rowLimit } = this;
    const { ending, lineNumber } = reader;
    if (!ending) return;
    const input = { chunk: this.chunk(), dialect, ending, start, lineNumber, rowLimit };
    const rowCount = recordPlainLines(input);
    if (rowCount === this.rowCount) return;
    const last = readRecord(this.records, rowCount - 1);
    this.rowCount = rowCount;
    this.start = last.end + ending.length;
    reader.lineNumber = last.line;
  }

  /** Data in another encoding, such as UTF-16, is reported as that and not for its line endings. */
  private readLine(data: Buffer, isFinal: boolean): Line | undefined {
    const { reader, start } = this;
    try {
      return reader.read(data, start, isFinal);
    } catch (error) {
      checkEncoding(this.target, data, { start, end: reader.failedAt, line: reader.lineNumber });
      throw error;
    }
  }

  /** Whether another line may follow in the data so far. */
  private takeLine(data: Buffer, isFinal: boolean): boolean {
    const line = this.readLine(data, isFinal);
    if (!line) return false;
    const record = { start: this.start, end: line.end, line: this.reader.lineNumber };
    this.isFinished = line.next === undefined;
    this.start = line.next ?? line.end;
    if (this.expectsHeader) {
      this.expectsHeader = false;
      checkHeader(this.target, data, record);
    } else if (!this.isFinished || record.end > record.start) {
      writeRecord(this.records, this.rowCount++, record);
    }
    return !this.isFinished;
  }
}
