import { equalBytes } from '../../kernels/bytes.ts';
import { shortHash } from '../../kernels/hash.ts';
import { type BytesItem, expectForm, loadItem, storeItem, unlessNull } from '../../kernels/item.ts';
import { forEachRow, type KernelBuilder } from '../../kernels/kernel.ts';
import { type Address, heapBytes } from '../../memory/heap.ts';
import type { Workspace } from '../../memory/workspace.ts';
import { TEXT } from '../../types/sql-type.ts';
import { createVector, type Dictionary, REFERENCE_SIZE } from '../../vectors/vector.ts';
import type { I32 } from '../../wasm/code.ts';
import type { Local } from '../../wasm/function-builder.ts';
import { element, i32 } from '../../wasm/instructions.ts';
import { columnKernel, type ColumnRows } from './column-kernel.ts';

export const WIDE_CODE_SIZE = 2;

/** With fewer rows for each entry, work done once for each entry saves too little. */
const ROWS_PER_ENTRY = 4;

/** A slot holds a code plus one, or zero. A full row group fills a quarter of them at most. */
const SLOT_BITS = 16;
const TABLE_BYTES = WIDE_CODE_SIZE * 2 ** SLOT_BITS;

const ENTRY = { layout: 'text', width: REFERENCE_SIZE, scale: 0 } as const;

interface BuildInput extends ColumnRows {
  readonly table: Address;
  readonly entries: Address;
  readonly codes: Address;
  readonly limit: number;
}

/** Gives the item's code, adding an entry if need be. Past the limit, the kernel returns zero. */
function intern(code: KernelBuilder<BuildInput>, item: BytesItem, size: Local<'i32'>): I32 {
  const table = code.argument((input) => input.table);
  const entries = code.argument((input) => input.entries);
  const limit = code.argument((input) => input.limit);
  const slot = code.let(i32.shiftRightUnsigned(shortHash(code, [item]), 32 - SLOT_BITS));
  const found = code.declare('i32');
  code.loop((end) => {
    const slotAddress = element(table, slot, WIDE_CODE_SIZE);
    code.set(found, i32.subtract(i32.load16Unsigned(slotAddress), 1));
    code.if(i32.less(found, 0), () => {
      code.if(i32.equal(size, limit), () => code.return(i32.constant(0)));
      code.set(found, size);
      code.increment(size);
      code.emit(i32.store16(slotAddress, size));
      code.emit(storeItem(element(entries, found, REFERENCE_SIZE), item, REFERENCE_SIZE));
      code.jump(end);
    });
    const entry = loadItem(code, element(entries, found, REFERENCE_SIZE), ENTRY, TEXT);
    code.jump(end, equalBytes(code, item, expectForm(entry, 'bytes')));
    code.set(slot, i32.and(i32.add(slot, 1), 2 ** SLOT_BITS - 1));
  });
  return found;
}

const build = columnKernel<BuildInput>((code, read, { batch }) => {
  const codes = code.argument((input) => input.codes);
  const size = code.let(i32.constant(0));
  forEachRow(code, batch, (row, index) => {
    const { isNull, ...item } = expectForm(read(row), 'bytes');
    const entry = code.let(i32.constant(0));
    unlessNull(code, isNull, () => code.set(entry, intern(code, item, size)));
    code.emit(i32.store16(element(codes, index, WIDE_CODE_SIZE), entry));
  });
  code.return(size);
});

export interface Coding {
  /** Its entries point to the bytes of the rows it was built from. */
  readonly dictionary: Dictionary;
  /** One wide code for each row; zero for NULL. */
  readonly codes: Address;
}

/** Codes the text or blobs of up to a row group's rows, unless too many of them differ. */
export function buildDictionary({ batch }: ColumnRows, workspace: Workspace): Coding | undefined {
  const limit = Math.floor(batch.count / ROWS_PER_ENTRY);
  const entries = workspace.region.allocate(limit * REFERENCE_SIZE);
  const codes = workspace.region.allocate(batch.count * WIDE_CODE_SIZE);
  const table = workspace.allocate(TABLE_BYTES);
  heapBytes.fill(0, table, table + TABLE_BYTES);
  // Read as text: values that their own type calls equal may still be shown differently.
  const size = build({ type: TEXT, batch, table, entries, codes, limit });
  workspace.free(table);
  if (size === 0) return undefined;
  const values = createVector({ layout: batch.vectors[0].layout, data: entries });
  return { dictionary: { values, size }, codes };
}
