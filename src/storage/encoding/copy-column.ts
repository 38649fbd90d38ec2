/** Copies a column's rows, with all that they point to, from any encoding into a dense one. */
import { isIndirect, packedWord } from '../../kernels/decimal.ts';
import { type Item, storeInteger, storeItem } from '../../kernels/item.ts';
import { forEachRow } from '../../kernels/kernel.ts';
import { type Address, NULL_ADDRESS } from '../../memory/heap.ts';
import { INDIRECT_TAG } from '../../vectors/decimal.ts';
import type { I32 } from '../../wasm/code.ts';
import type { FunctionBuilder, Local } from '../../wasm/function-builder.ts';
import { element, i32, i64, v128 } from '../../wasm/instructions.ts';
import { columnKernel, type ColumnRows } from './column-kernel.ts';
import { type Span, withPayload } from './measure.ts';

/** Payloads are copied in steps of this size, so their target needs as much to spare. */
export const COPY_STEP = 16;
export const OFFSET_SIZE = 4;

const FORMS = ['plain', 'packed', 'offsets'] as const;

export interface ColumnTarget {
  /** `plain` keeps the items' form, and `offsets` has one more item than there are rows. */
  readonly form: (typeof FORMS)[number];
  readonly width: number;
  readonly data: Address;
  /** The null address when no flags are wanted. */
  readonly nulls: Address;
  readonly payloads: Address;
}

interface CopyInput extends ColumnRows {
  readonly target: ColumnTarget;
}

function copyPayload(code: FunctionBuilder, { address, length }: Span, next: Local<'i32'>): void {
  const copyStep = (offset: I32) =>
    code.emit(v128.store(i32.add(next, offset), v128.load(i32.add(address, offset))));
  code.for(0, length, copyStep, COPY_STEP);
  code.increment(next, length);
}

/** The item as it is once its payload lies at `payload`. */
function relocated(code: FunctionBuilder, item: Item, payload: I32): Item {
  if (item.form === 'bytes') return { ...item, address: payload };
  if (item.form !== 'packed') return item;
  const moved = i64.or(i64.shiftLeft(i64.extendUnsigned(payload), 32), INDIRECT_TAG);
  return { ...item, value: code.let(i64.select(isIndirect(item.value), moved, item.value)) };
}

function store(code: FunctionBuilder, slot: I32, item: Item, { form, width }: ColumnTarget): void {
  const storeValue = () =>
    code.emit(
      form === 'packed' ? i64.store(slot, packedWord(code, item)) : storeItem(slot, item, width),
    );
  if (!item.isNull) return storeValue();
  code.if(item.isNull, () => code.emit(storeInteger(slot, i64.constant(0), width)), storeValue);
}

const copy = columnKernel<CopyInput>(
  (code, read, { batch, target }) => {
    const data = code.argument((input) => input.target.data);
    const nulls = code.argument((input) => input.target.nulls);
    const payloads = code.argument((input) => input.target.payloads);
    const next = code.let(payloads);
    const nullCount = code.let(i32.constant(0));
    if (target.form === 'offsets') code.emit(i32.store(data, 0));
    forEachRow(code, batch, (row, index) => {
      const item = read(row);
      const slot = code.let(element(data, index, target.width));
      if (target.form !== 'offsets') store(code, slot, relocated(code, item, next), target);
      withPayload(code, item, (payload) => copyPayload(code, payload, next));
      if (target.form === 'offsets') {
        code.emit(i32.store(slot, i32.subtract(next, payloads), OFFSET_SIZE));
      }
      if (target.nulls !== NULL_ADDRESS) {
        code.emit(i32.store8(i32.add(nulls, index), item.isNull ?? 0));
      }
      if (item.isNull) code.increment(nullCount, item.isNull);
    });
    code.return(nullCount);
  },
  ({ target: { width, form, nulls } }) =>
    2 * (width * FORMS.length + FORMS.indexOf(form)) + Number(nulls === NULL_ADDRESS),
);

/** Gives the number of NULLs, under each of which it leaves a zero. */
export function copyColumn({ type, batch }: ColumnRows, target: ColumnTarget): number {
  return copy({ type, batch, target });
}
