/**
 * Rows that are not sealed yet, as full-width columns: a table's tail, or the rows on their way to
 * it. A buffer is an immutable value. Appending gives a new one, which writes only past the old
 * one's end, so readers of the old one need no lock. Of the buffers that grew from one another,
 * only the newest in use may be appended to.
 */
import { type Address, heapBytes, NULL_ADDRESS } from '../memory/heap.ts';
import { definitionOf } from '../types/registry.ts';
import type { SqlType } from '../types/sql-type.ts';
import { isNumeric, type Value } from '../types/value.ts';
import { type Batch, createBatch } from '../vectors/batch.ts';
import { isDirect, type PayloadSpace } from '../vectors/decimal.ts';
import { writeItem } from '../vectors/values.ts';
import { createVector, FULL_WIDTHS, VARYING_SCALE, type Vector } from '../vectors/vector.ts';
import { powerOfTwoAtLeast } from './block-store.ts';
import { type ColumnRows, columnRows } from './encoding/column-kernel.ts';
import { COPY_STEP, copyColumn } from './encoding/copy-column.ts';
import {
  ANY_SCALE,
  mergeScales,
  payloadBytes,
  sharedScale,
  withScale,
} from './encoding/measure.ts';
import type { Allocator } from './ledger.ts';

/** Keeps every column's items aligned. */
const SMALLEST_CAPACITY = 8;
const SMALLEST_CHUNK = 128;
const LARGEST_CHUNK = 1024 * 1024;

interface BufferColumn {
  readonly type: SqlType;
  readonly layout: Vector['layout'];
  readonly data: Address;
  readonly nulls: Address;
  readonly hasNulls: boolean;
  readonly scale: number;
}

/** The chunks that items point into. They never move. */
interface Payloads {
  readonly chunks: readonly Address[];
  readonly next: Address;
  readonly room: number;
  readonly totalBytes: number;
}

export interface RowBuffer {
  readonly rowCount: number;
  readonly capacity: number;
  /** Holds every column's items and NULL flags. */
  readonly block: Address;
  readonly columns: readonly BufferColumn[];
  readonly payloads: Payloads;
}

export function emptyBuffer(types: readonly SqlType[]): RowBuffer {
  const columns = types.map((type) => ({
    type,
    layout: definitionOf(type).layout,
    data: NULL_ADDRESS,
    nulls: NULL_ADDRESS,
    hasNulls: false,
    scale: ANY_SCALE,
  }));
  const payloads = { chunks: [], next: NULL_ADDRESS, room: 0, totalBytes: 0 };
  return { rowCount: 0, capacity: 0, block: NULL_ADDRESS, columns, payloads };
}

export function bufferVector(buffer: RowBuffer, position: number): Vector {
  const { layout, data, nulls, hasNulls, scale } = buffer.columns[position];
  return withScale(createVector({ layout, data, nulls: hasNulls ? nulls : NULL_ADDRESS }), scale);
}

/** All the rows, however many. */
export function bufferRows(buffer: RowBuffer): Batch {
  const vectors = buffer.columns.map((_, position) => bufferVector(buffer, position));
  return createBatch(vectors, buffer.rowCount);
}

export function bufferBlocks({ block, payloads }: RowBuffer): readonly Address[] {
  return block === NULL_ADDRESS ? payloads.chunks : [block, ...payloads.chunks];
}

export function releaseBuffer(buffer: RowBuffer, allocator: Allocator): void {
  for (const address of bufferBlocks(buffer)) allocator.release(address);
}

/** If it runs out of memory, the buffer is lost: the allocator's owner frees the blocks. */
export function appendRows(buffer: RowBuffer, batch: Batch, allocator: Allocator): RowBuffer {
  const rowCount = buffer.rowCount + batch.count;
  const { capacity, block, columns } = reserveRows(buffer, rowCount, allocator);
  let { payloads } = buffer;
  const extended = columns.map((column, position) => {
    const rows = columnRows(batch.vectors[position], column.type, batch.count, batch.selection);
    const bytes = payloadBytes(rows);
    if (bytes > 0) payloads = takeBytes(payloads, bytes, allocator);
    return extendColumn(column, buffer.rowCount, rows, payloads.next - bytes);
  });
  return { rowCount, capacity, block, columns: extended, payloads };
}

function extendColumn(
  { type, layout, data, nulls, hasNulls, scale }: BufferColumn,
  first: number,
  rows: ColumnRows,
  payloads: Address,
): BufferColumn {
  const width = FULL_WIDTHS[layout];
  const form = layout === 'numeric' ? 'packed' : 'plain';
  const start = data + first * width;
  const nullCount = copyColumn(rows, { form, width, data: start, nulls: nulls + first, payloads });
  if (nullCount < rows.batch.count) scale = mergeScales(scale, sharedScale(rows));
  return { type, layout, data, nulls, hasNulls: hasNulls || nullCount > 0, scale };
}

/** Appends one row, for which there must be room. `columns` is replaced only if an encoding is. */
export function appendValues(
  buffer: RowBuffer,
  values: readonly Value[],
  allocator: Allocator,
): RowBuffer {
  const { rowCount, capacity, block } = buffer;
  let { columns, payloads } = buffer;
  const space = {
    allocateUnaligned(bytes: number): Address {
      payloads = takeBytes(payloads, bytes, allocator);
      return payloads.next - bytes;
    },
  };
  try {
    for (let position = 0; position < columns.length; position++) {
      const column = writeValue(columns[position], rowCount, values[position], space);
      if (column !== columns[position]) columns = columns.with(position, column);
    }
  } catch (error) {
    for (const chunk of payloads.chunks.slice(buffer.payloads.chunks.length)) {
      allocator.release(chunk);
    }
    throw error;
  }
  return { rowCount: rowCount + 1, capacity, block, columns, payloads };
}

function writeValue(column: BufferColumn, row: number, value: Value, space: PayloadSpace) {
  const width = FULL_WIDTHS[column.layout];
  const item = column.data + row * width;
  heapBytes[column.nulls + row] = value === null ? 1 : 0;
  if (value === null) {
    for (let offset = 0; offset < width; offset++) heapBytes[item + offset] = 0;
    return column.hasNulls ? column : { ...column, hasNulls: true };
  }
  writeItem(item, value, definitionOf(column.type), space);
  const ownScale = !isNumeric(value) ? 0 : isDirect(value) ? value.scale : VARYING_SCALE;
  const scale = mergeScales(column.scale, ownScale);
  return scale === column.scale ? column : { ...column, scale };
}

/** The bytes taken are those just before the result's `next`. */
function takeBytes(payloads: Payloads, bytes: number, allocator: Allocator): Payloads {
  let { chunks, next, room } = payloads;
  if (bytes + COPY_STEP > room) {
    const usual = Math.min(powerOfTwoAtLeast(payloads.totalBytes), LARGEST_CHUNK);
    room = Math.max(bytes + COPY_STEP, usual, SMALLEST_CHUNK);
    next = allocator.allocate(room);
    chunks = [...chunks, next];
  }
  return {
    chunks,
    next: next + bytes,
    room: room - bytes,
    totalBytes: payloads.totalBytes + bytes,
  };
}

/** The same rows, with room for this many in all. */
export function reserveRows(
  buffer: RowBuffer,
  neededRows: number,
  allocator: Allocator,
): RowBuffer {
  if (neededRows <= buffer.capacity) return buffer;
  const capacity = Math.max(SMALLEST_CAPACITY, powerOfTwoAtLeast(neededRows));
  const rowBytes = buffer.columns.reduce((total, { layout }) => total + FULL_WIDTHS[layout] + 1, 0);
  const block = allocator.allocate(capacity * rowBytes);
  let next = block;
  const move = (source: Address, width: number) => {
    const target = next;
    if (buffer.rowCount > 0) heapBytes.copyWithin(target, source, source + buffer.rowCount * width);
    next += capacity * width;
    return target;
  };
  const columns = buffer.columns.map((column) => ({
    ...column,
    data: move(column.data, FULL_WIDTHS[column.layout]),
    nulls: move(column.nulls, 1),
  }));
  if (buffer.block !== NULL_ADDRESS) allocator.release(buffer.block);
  return { ...buffer, capacity, block, columns };
}
