/** Generated code for an order of rows. */
import { loadPartialWord, significantBytes, smaller } from '../../kernels/bytes.ts';
import { compareItems, orderedBits } from '../../kernels/compare.ts';
import { nearestFloatOf } from '../../kernels/decimal.ts';
import { anyNull, type Item, type ItemReader } from '../../kernels/item.ts';
import { definitionOf } from '../../types/registry.ts';
import type { SqlType } from '../../types/sql-type.ts';
import type { I32, I64 } from '../../wasm/code.ts';
import type { FunctionBuilder } from '../../wasm/function-builder.ts';
import { i32, i64 } from '../../wasm/instructions.ts';

export interface OrderKey {
  /** The position of the field. */
  readonly field: number;
  readonly type: SqlType;
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}

const LEAST = -(2n ** 63n);
const GREATEST = 2n ** 63n - 1n;

function reverseBytes(code: FunctionBuilder, word: I64): I64 {
  const swap = (value: I64, bits: number, mask: bigint) =>
    code.let(
      i64.or(
        i64.shiftLeft(i64.and(value, mask), bits),
        i64.and(i64.shiftRightUnsigned(value, bits), mask),
      ),
    );
  const pairs = swap(code.let(word), 8, 0x00ff00ff00ff00ffn);
  return i64.rotateLeft(swap(pairs, 16, 0x0000ffff0000ffffn), 32);
}

function ascendingPrefix(code: FunctionBuilder, item: Item): I64 {
  const { layout } = definitionOf(item.type);
  if (layout === 'numeric') return orderedBits(code, nearestFloatOf(code, item));
  if (layout === 'blob') return i64.constant(0);
  if (item.form === 'boolean') return i64.extendUnsigned(item.value);
  if (item.form === 'float') return orderedBits(code, item.value);
  if (item.form !== 'bytes') return item.value;
  const { address, length } = significantBytes(code, item);
  return i64.xor(reverseBytes(code, loadPartialWord(address, smaller(length, 8))), LEAST);
}

/** An integer that never contradicts the order of the first key. Equal ones decide nothing. */
export function prefixOf(code: FunctionBuilder, item: Item, key: OrderKey): I64 {
  const ascending = ascendingPrefix(code, item);
  const prefix = key.descending ? i64.xor(ascending, -1) : ascending;
  return item.isNull ? i64.select(item.isNull, key.nullsFirst ? LEAST : GREATEST, prefix) : prefix;
}

/** Negative when the left row comes first, and zero for a tie. There is a reader for each key. */
export function compareRows(
  code: FunctionBuilder,
  keys: readonly OrderKey[],
  readers: readonly ItemReader[],
  rows: readonly [left: I32, right: I32],
): I32 {
  const order = code.declare('i32');
  code.block((decided) => {
    keys.forEach(({ descending, nullsFirst }, at) => {
      const [left, right] = rows.map(readers[at]);
      code.set(
        order,
        descending ? compareItems(code, right, left) : compareItems(code, left, right),
      );
      const isNull = anyNull(code, [left, right]);
      if (isNull) {
        const [last, first] = nullsFirst ? [right, left] : [left, right];
        code.set(
          order,
          i32.select(isNull, i32.subtract(last.isNull ?? 0, first.isNull ?? 0), order),
        );
      }
      code.jump(decided, order);
    });
  });
  return order;
}
