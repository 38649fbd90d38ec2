/** Generated code that finds a key's place in a table's filter and directory. */
import { hashItems } from '../../kernels/hash.ts';
import { anyNull, columnReader, expectForm, type Item } from '../../kernels/item.ts';
import type { KernelBuilder } from '../../kernels/kernel.ts';
import { POINTER_SIZE } from '../../memory/heap.ts';
import { plainType } from '../../types/sql-type.ts';
import type { Batch } from '../../vectors/batch.ts';
import type { I32, I64 } from '../../wasm/code.ts';
import { element, i32, i64 } from '../../wasm/instructions.ts';
import { type JoinTable, MINIMUM_KEY } from './table.ts';
import { keyFields } from './shape.ts';

export interface TableInput {
  /** Its first vectors are the keys. */
  readonly batch: Batch;
  readonly table: JoinTable;
}

/** For the keys of kernels. */
export function tableKey({ shape, addressing }: JoinTable): string {
  return `${addressing}${shape.layout.key}${shape.keys.map((key) => JSON.stringify(key)).join()}`;
}

export interface KeyPlace {
  readonly keys: readonly Item[];
  /** A key is NULL, and so matches nothing. */
  readonly isNull: I32 | undefined;
  /** The address of the filter's word, and the bits that the key sets in it. */
  filter(): { word: I32; bits: I32 };
  /** The address of the directory's slot. */
  slot(): I32;
}

/** Reads keys without their modifiers, which the two sides need not share. */
export function keyPlaces<Input extends TableInput>(
  code: KernelBuilder<Input>,
  example: Batch,
  { shape, addressing }: JoinTable,
): (row: I32) => KeyPlace {
  const readers = keyFields(shape).map(({ type }, position) =>
    columnReader(code, example, position, plainType(type)),
  );
  const argument = (
    name: 'record' | 'span' | 'filter' | 'filterShift' | 'slotShift' | 'directory',
  ) => code.argument(({ table }) => table[name]);
  const [filter, directory] = [argument('filter'), argument('directory')];
  const [filterShift, slotShift] = [argument('filterShift'), argument('slotShift')];
  const span = code.let(i64.extendUnsigned(argument('span')));
  const minimum = code.let(i64.load(argument('record'), MINIMUM_KEY));

  const offsetOf = ([key]: readonly Item[]): I32 => {
    const offset = code.let(i64.subtract(expectForm(key, 'exact').value, minimum));
    return code.let(i32.wrap(i64.select(i64.lessUnsigned(offset, span), offset, span)));
  };
  const topOf = (hash: I64, shift: I32) =>
    i32.shiftRightUnsigned(i32.wrap(i64.shiftRightUnsigned(hash, 32)), shift);
  const bitAt = (hash: I64, shift: number) =>
    i32.shiftLeft(1, i32.wrap(i64.shiftRightUnsigned(hash, shift)));

  return (row) => {
    const keys = readers.map((read) => read(row));
    const strictKeys = keys.filter((_, index) => !shape.keys[index].nullsMatch);
    return {
      keys,
      isNull: anyNull(code, strictKeys),
      filter() {
        if (addressing !== 'hashed') {
          const offset = offsetOf(keys);
          const word = element(filter, i32.shiftRightUnsigned(offset, 5), 4);
          return { word, bits: code.let(i32.shiftLeft(1, offset)) };
        }
        const hash = hashItems(code, keys);
        const bits = i32.or(i32.or(bitAt(hash, 17), bitAt(hash, 22)), bitAt(hash, 27));
        return { word: element(filter, topOf(hash, filterShift), 4), bits: code.let(bits) };
      },
      slot() {
        const slot =
          addressing === 'direct' ? offsetOf(keys) : topOf(hashItems(code, keys), slotShift);
        return code.let(element(directory, slot, POINTER_SIZE));
      },
    };
  };
}
