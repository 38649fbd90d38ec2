/** Reads a composite's blob (`types/records/codec.ts`) where it lies. */
import { definitionOf } from '../types/registry.ts';
import type { Field } from '../types/sql-type.ts';
import { FULL_WIDTHS } from '../vectors/vector.ts';
import type { FunctionBuilder } from '../wasm/function-builder.ts';
import { i32 } from '../wasm/instructions.ts';
import { takeCount } from './arrays.ts';
import { expectForm, type Item, loadItem, unlessNull } from './item.ts';

/** A numeric is packed in a form that no vector has. */
export function canReadField({ type }: Field): boolean {
  return definitionOf(type).layout !== 'numeric';
}

/** NULL if the record is, or doesn't hold the field. */
export function fieldOf(code: FunctionBuilder, record: Item, { number, type }: Field): Item {
  const { address, length, isNull: isAbsent } = expectForm(record, 'bytes');
  const cursor = code.let(address);
  const isNull = code.let(i32.constant(1));
  unlessNull(code, isAbsent, () => {
    const end = code.let(i32.add(address, length));
    code.loop((done) => {
      code.jump(done, i32.atLeastUnsigned(cursor, end));
      const found = takeCount(code, cursor);
      const size = takeCount(code, cursor);
      code.set(isNull, i32.notEqual(found, number));
      code.jump(done, i32.isZero(isNull));
      code.increment(cursor, size);
    });
  });
  const { layout } = definitionOf(type);
  if (layout === 'text' || layout === 'blob') {
    const size = code.let(i32.constant(0));
    unlessNull(code, isNull, () => code.set(size, takeCount(code, cursor)));
    return { form: 'bytes', type, address: cursor, length: size, isNull };
  }
  // Under a NULL it reads the heap's first bytes, which are always there.
  const source = code.let(i32.select(isNull, 0, cursor));
  const item = loadItem(code, source, { layout, width: FULL_WIDTHS[layout], scale: 0 }, type);
  if (item.form !== 'boolean') return { ...item, isNull };
  return { ...item, value: code.let(i32.and(item.value, 1)), isNull };
}
