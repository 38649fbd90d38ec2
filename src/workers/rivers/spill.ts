/**
 * A river's rows on the disk. A chunk is written as its rows and then the values that they point to,
 * with each address made an offset into those, so reading it back is one read and one addition.
 */
import { readSync, writeSync } from 'node:fs';
import { fixedKernel, type KernelBuilder } from '../../kernels/kernel.ts';
import { withScratch } from '../../memory/buffer-pool.ts';
import { type Address, bytesAt, fetchAndAdd } from '../../memory/heap.ts';
import type { Region } from '../../memory/region.ts';
import type { Workspace } from '../../memory/workspace.ts';
import { diskError, systemCodeOf } from '../../storage/disk/disk-error.ts';
import { BATCH_SIZE } from '../../vectors/batch.ts';
import { INDIRECT_TAG, RECORD_LENGTH, RECORD_TEXT } from '../../vectors/decimal.ts';
import type { I32 } from '../../wasm/code.ts';
import { copyMemory, i32 } from '../../wasm/instructions.ts';
import type { RowLayout } from '../rows/row-layout.ts';
import { batchChunks, type Chunk, type RowSet } from '../rows/row-set.ts';

/** A query's temporary file. The main thread opens and closes it, and any thread may use it. */
export interface SpillFile {
  readonly descriptor: number;
  readonly path: string;
  /** A word that counts the sectors taken so far. */
  readonly sectors: Address;
}

/** At most a batch of rows. */
export interface SpilledChunk {
  readonly file: SpillFile;
  readonly position: number;
  readonly bytes: number;
  readonly count: number;
}

export type RiverChunk = Chunk | SpilledChunk;
export type RiverRows = RowSet<RiverChunk>;

export function isSpilled(chunk: RiverChunk): chunk is SpilledChunk {
  return 'file' in chunk;
}

export function isInMemory(rows: RiverRows): rows is RowSet {
  return !rows.chunks.some(isSpilled);
}

const SECTOR_SIZE = 512;
/** Well short of where their count would wrap around. */
const MOST_SECTORS = 2 ** 31;
/** Texts and long numerics both keep their address in the upper half of their field. */
const ADDRESS_OFFSET = 4;
/** Kernels read whole words, and so a little past a value's end. */
const MARGIN = 16;

/** One field of consecutive rows. */
interface PointingField {
  readonly first: Address;
  readonly end: Address;
  readonly rowSize: number;
  readonly isNumeric: boolean;
}

function pointingFields({ fields, size }: RowLayout, { address, count }: Chunk): PointingField[] {
  return fields
    .filter(({ layout }) => layout === 'text' || layout === 'blob' || layout === 'numeric')
    .map(({ layout, offset }) => ({
      first: address + offset,
      end: address + offset + count * size,
      rowSize: size,
      isNumeric: layout === 'numeric',
    }));
}

/** Visits the fields that hold an address. `length` may be asked for while that address is valid. */
function forEachPointer<Input extends { readonly field: PointingField }>(
  code: KernelBuilder<Input>,
  visit: (field: I32, length: () => I32) => void,
): void {
  const field = code.argument((input) => input.field.first);
  const end = code.argument((input) => input.field.end);
  const rowSize = code.argument((input) => input.field.rowSize);
  const isNumeric = code.argument((input) => Number(input.field.isNumeric));
  const length = () => {
    const bytes = code.let(i32.load(field));
    code.if(isNumeric, () => {
      const text = i32.load(i32.load(field, ADDRESS_OFFSET), RECORD_LENGTH);
      code.set(bytes, i32.add(text, RECORD_TEXT));
    });
    return bytes;
  };
  code.while(i32.lessUnsigned(field, end), () => {
    const isIndirect = i32.equal(i32.load8Unsigned(field), INDIRECT_TAG);
    code.if(i32.or(i32.isZero(isNumeric), isIndirect), () => visit(field, length));
    code.increment(field, rowSize);
  });
}

const measureValues = fixedKernel<{ field: PointingField }>((code) => {
  const total = code.let(i32.constant(0));
  forEachPointer(code, (_, length) => code.increment(total, length()));
  code.return(total);
});

/** Copies the values to `values + offset` and on, and gives the offset after them. */
const packValues = fixedKernel<{ field: PointingField; values: Address; offset: number }>(
  (code) => {
    const values = code.argument((input) => input.values);
    const offset = code.argument((input) => input.offset);
    forEachPointer(code, (field, length) => {
      const bytes = length();
      code.emit(copyMemory(i32.add(values, offset), i32.load(field, ADDRESS_OFFSET), bytes));
      code.emit(i32.store(field, offset, ADDRESS_OFFSET));
      code.increment(offset, bytes);
    });
    code.return(offset);
  },
);

const restoreAddresses = fixedKernel<{ field: PointingField; values: Address }>((code) => {
  const values = code.argument((input) => input.values);
  forEachPointer(code, (field) =>
    code.emit(i32.store(field, i32.add(values, i32.load(field, ADDRESS_OFFSET)), ADDRESS_OFFSET)),
  );
});

/** The rows in memory are of no use afterwards. */
export function writeOut(rows: RowSet, layout: RowLayout, file: SpillFile, budget: Address) {
  const write = (chunk: Chunk) => writeChunk(chunk, layout, file, budget);
  return { chunks: Array.from(batchChunks(rows.chunks, layout), write), facts: rows.facts };
}

function writeChunk(chunk: Chunk, layout: RowLayout, file: SpillFile, budget: Address) {
  const fields = pointingFields(layout, chunk);
  const rowBytes = chunk.count * layout.size;
  const valueBytes = fields.reduce((sum, field) => sum + (measureValues({ field }) >>> 0), 0);
  const bytes = rowBytes + valueBytes;
  const position = takeRoom(file, bytes);
  withScratch(budget, valueBytes, (values) => {
    fields.reduce((offset, field) => packValues({ field, values, offset }), 0);
    transfer('write to', file, bytesAt(chunk.address, rowBytes), position);
    transfer('write to', file, bytesAt(values, valueBytes), position + rowBytes);
  });
  return { file, position, bytes, count: chunk.count };
}

function takeRoom({ sectors, path }: SpillFile, bytes: number): number {
  const first = fetchAndAdd(sectors, Math.ceil(bytes / SECTOR_SIZE));
  if (first > MOST_SECTORS) throw diskError('write to temporary file', path, 'EFBIG');
  return first * SECTOR_SIZE;
}

type Transfer = (file: number, bytes: Buffer, from: number, length: number, at: number) => number;

function transfer(action: 'read' | 'write to', file: SpillFile, bytes: Buffer, position: number) {
  const move: Transfer = action === 'read' ? readSync : writeSync;
  try {
    for (let done = 0; done < bytes.length;) {
      const moved = move(file.descriptor, bytes, done, bytes.length - done, position + done);
      if (moved === 0) throw Object.assign(new Error('the file is too short'), { code: 'EIO' });
      done += moved;
    }
  } catch (error) {
    throw diskError(`${action} temporary file`, file.path, systemCodeOf(error));
  }
}

/** Brings chunks back into memory, one at a time. */
export class ChunkLoader {
  private buffer: Region | undefined;

  constructor(
    private readonly layout: RowLayout,
    private readonly workspace: Workspace,
  ) {}

  /** Valid until the next call. */
  load(chunk: RiverChunk): Chunk {
    if (!isSpilled(chunk)) return chunk;
    const { file, position, bytes, count } = chunk;
    (this.buffer ??= this.workspace.createRegion()).reset();
    const loaded = { address: this.buffer.allocate(bytes + MARGIN), count };
    transfer('read', file, bytesAt(loaded.address, bytes), position);
    const values = loaded.address + count * this.layout.size;
    for (const field of pointingFields(this.layout, loaded)) restoreAddresses({ field, values });
    return loaded;
  }

  /** Each is at most a batch, and valid until the next is asked for. */
  *loadAll(chunks: readonly RiverChunk[]): Generator<Chunk, void> {
    for (const chunk of chunks) {
      if (chunk.count <= BATCH_SIZE) yield this.load(chunk);
      else yield* batchChunks([this.load(chunk)], this.layout);
    }
  }
}
