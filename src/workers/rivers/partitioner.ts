import { shortHash } from '../../kernels/hash.ts';
import { columnReader, expectForm, type Item } from '../../kernels/item.ts';
import { forEachRow, KernelCache, KernelSite } from '../../kernels/kernel.ts';
import { heapBytes } from '../../memory/heap.ts';
import type { Column } from '../../plan/expression.ts';
import { typeKey } from '../../types/registry.ts';
import { type Batch, SELECTION_BYTES } from '../../vectors/batch.ts';
import type { I32 } from '../../wasm/code.ts';
import type { FunctionBuilder } from '../../wasm/function-builder.ts';
import { element, i32, i64 } from '../../wasm/instructions.ts';
import { Projector } from '../expressions/projector.ts';
import type { SendRows } from '../protocol.ts';
import type { Routing } from '../rows/row-writer.ts';
import type { ExpressionRuntime } from '../runtime.ts';

interface RoutingInput extends Routing {
  readonly batch: Batch;
  readonly partitions: number;
}

const kernels = new KernelCache<RoutingInput>();

/** The low bits of a hash that choose a partition. Tables use the bits above them. */
const PARTITION_BITS = 10;

function byHash(code: FunctionBuilder, items: readonly Item[], count: I32): I32 {
  const bits = i32.and(shortHash(code, items), 2 ** PARTITION_BITS - 1);
  return i32.shiftRightUnsigned(i32.multiply(bits, count), PARTITION_BITS);
}

/** NULL goes with 0. */
function byNumber(code: FunctionBuilder, [item]: readonly Item[], count: I32): I32 {
  const { value, isNull } = expectForm(item, 'exact');
  const signed = i32.wrap(i64.remainder(value, i64.extendUnsigned(count)));
  const part = code.let(i32.remainderUnsigned(i32.add(signed, count), count));
  return isNull ? i32.select(isNull, 0, part) : part;
}

/** Gives the function that picks each row's partition by its keys. */
export function partitioner(
  { keys, parts: partitions, isUserDefined = false }: SendRows,
  columns: readonly Column[],
  runtime: ExpressionRuntime,
): (batch: Batch) => Routing {
  const projector = new Projector(keys, columns, runtime);
  const parts = runtime.workspace.region.allocate(SELECTION_BYTES);
  const counts = runtime.workspace.region.allocate(4 * partitions);
  const site = new KernelSite(
    kernels,
    `${keys.map(({ type }) => typeKey(type)).join()}${isUserDefined}`,
    (code, example) => {
      const readers = keys.map(({ type }, at) => columnReader(code, example, at, type));
      const [partsAt, countsAt, count] = (['parts', 'counts', 'partitions'] as const).map((name) =>
        code.argument((input) => input[name]),
      );
      forEachRow(code, example, (row, index) => {
        const items = readers.map((read) => read(row));
        const part = code.let((isUserDefined ? byNumber : byHash)(code, items, count));
        const counter = code.let(element(countsAt, part, 4));
        code.emit(i32.store(element(partsAt, index, 4), part));
        code.emit(i32.store(counter, i32.add(i32.load(counter), 1)));
      });
    },
  );
  return (batch) => {
    heapBytes.fill(0, counts, counts + 4 * partitions);
    site.run({ batch: projector.project(batch), parts, counts, partitions });
    return { parts, counts };
  };
}
