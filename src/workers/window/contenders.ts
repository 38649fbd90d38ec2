/**
 * Each partition keeps the best sort prefixes that it has seen, in ascending order. A row whose
 * prefix is above them all has that many rows before it.
 */
import { columnReader } from '../../kernels/item.ts';
import { KernelCache, KernelSite, selectRows } from '../../kernels/kernel.ts';
import { type Address, heapView } from '../../memory/heap.ts';
import type { ContenderRows } from '../../plan/physical.ts';
import { BIGINT } from '../../types/sql-type.ts';
import type { Batch } from '../../vectors/batch.ts';
import { i32, i64 } from '../../wasm/instructions.ts';
import { GroupTable } from '../aggregate/group-table.ts';
import type { Runtime } from '../runtime.ts';
import { SelectionBuffer, wordAt } from '../selection.ts';
import { type OrderKey, prefixOf } from '../sort/order.ts';
import { picker, type Stream, transform } from '../stream.ts';

const PREFIX_SIZE = 8;
const WORST_PREFIX = 2n ** 63n - 1n;
/** With a table beyond this, partitions are too small for many rows to drop, and all pass. */
const MOST_TABLE_BYTES = 8 * 2 ** 20;

export function contenders(plan: ContenderRows, runtime: Runtime): Stream {
  const { partition, key, places, input } = plan;
  const keyTypes = partition.map(({ type }) => type);
  const table = new GroupTable(
    keyTypes,
    Array.from({ length: places }, () => BIGINT),
    runtime.workspace,
  );
  const best = table.layout.fields.slice(partition.length);
  for (const { offset } of best) heapView.setBigInt64(table.template + offset, WORST_PREFIX, true);
  if (partition.length === 0) table.addOnlyGroup();
  const { column, descending, nullsFirst } = key;
  const site = contendSite({ field: 0, type: column.type, descending, nullsFirst });
  const [pickPartition, pickKey, pickOutput] = [partition, [column], plan.columns].map((wanted) =>
    picker(input.columns, wanted),
  );
  const selection = new SelectionBuffer(runtime.workspace);
  const standings = { groups: table.groups, first: best[0].offset, last: best[places - 1].offset };
  return transform(runtime.open(input, runtime), (batch) => {
    if (table.size * table.layout.size > MOST_TABLE_BYTES) return pickOutput(batch);
    if (partition.length > 0) table.add(pickPartition(batch));
    const kept = site.run({ ...standings, batch: pickKey(batch), output: selection.address });
    return pickOutput(selection.narrow(batch, kept));
  });
}

/** The batch is the sort key. `first` and `last` are the offsets of prefixes in a group's row. */
interface ContendInput {
  readonly batch: Batch;
  readonly groups: Address;
  readonly first: number;
  readonly last: number;
  readonly output: Address;
}

const kernels = new KernelCache<ContendInput>();

function contendSite(key: OrderKey): KernelSite<ContendInput> {
  return new KernelSite(kernels, JSON.stringify(key), (code, example) => {
    const read = columnReader(code, example, 0, key.type);
    const groups = code.argument((input) => input.groups);
    const first = code.argument((input) => input.first);
    const last = code.argument((input) => input.last);
    selectRows(code, example, (row) => {
      const prefix = code.let(prefixOf(code, read(row), key));
      const group = code.let(wordAt(groups, row));
      const hole = code.let(i32.add(group, last));
      const worst = code.let(i64.load(hole));
      code.if(i64.less(prefix, worst), () => {
        code.while(i32.greaterUnsigned(hole, i32.add(group, first)), (found) => {
          const before = code.let(i64.load(i32.subtract(hole, PREFIX_SIZE)));
          code.jump(found, i64.atMost(before, prefix));
          code.emit(i64.store(hole, before));
          code.increment(hole, -PREFIX_SIZE);
        });
        code.emit(i64.store(hole, prefix));
      });
      return i64.atMost(prefix, worst);
    });
  });
}
