/** The aggregates whose state is a field of the group's row, all updated by one kernel. */
import { SqlError } from '../../errors/sql-error.ts';
import { compareItems } from '../../kernels/compare.ts';
import { columnReader, expectForm, type Item, loadItem, unlessNull } from '../../kernels/item.ts';
import { forEachRow, type KernelBuilder, KernelCache, KernelSite } from '../../kernels/kernel.ts';
import { type Address, heapBytes, heapView } from '../../memory/heap.ts';
import type { SqlType } from '../../types/sql-type.ts';
import type { Batch } from '../../vectors/batch.ts';
import { commonScale, FULL_WIDTHS, VARYING_SCALE } from '../../vectors/vector.ts';
import type { F64, I32, I64 } from '../../wasm/code.ts';
import { hostRoutine } from '../../wasm/function-builder.ts';
import { f64, i32, i64 } from '../../wasm/instructions.ts';
import { type Field, type FieldFacts, mergeFacts, storeField } from '../rows/row-layout.ts';
import { wordAt } from '../selection.ts';
import { addToDecimalSum, Carries, EMPTY_SUM } from './decimal-sum.ts';
import type { GroupTable } from './group-table.ts';

export interface KernelState {
  /** `total` adds up partial counts: it is a sum that starts at zero, not at NULL. */
  readonly update: 'count' | 'total' | 'sum' | 'min' | 'max';
  readonly field: Field;
  /** Its position in the batches of operands. Absent for `count(*)`. */
  readonly operand?: number;
}

interface UpdateInput {
  readonly batch: Batch;
  readonly groups: Address;
  readonly region: Address;
  readonly carries: Carries;
}

type Code = KernelBuilder<UpdateInput>;

const kernels = new KernelCache<UpdateInput>();

const startsAtZero = ({ update }: KernelState) => update === 'count' || update === 'total';

export class KernelStates {
  private readonly site: KernelSite<UpdateInput>;
  private readonly carries = new Carries();
  private readonly facts: FieldFacts[];

  constructor(
    private readonly states: readonly KernelState[],
    operandTypes: readonly SqlType[],
    private readonly table: GroupTable,
  ) {
    this.facts = states.map((state) => ({ nullable: !startsAtZero(state) }));
    for (const { field, update } of states.filter((state) => !startsAtZero(state))) {
      heapBytes[table.template + field.nullOffset] = 1;
      if (update === 'sum' && field.layout === 'numeric') {
        heapView.setBigInt64(table.template + field.offset, EMPTY_SUM, true);
      }
    }
    this.site = new KernelSite(kernels, JSON.stringify([states, operandTypes]), (code, example) =>
      generateUpdates(code, example, states, operandTypes),
    );
  }

  update(batch: Batch): void {
    const { table, carries, facts } = this;
    this.site.run({ batch, groups: table.groups, region: table.region.handle, carries });
    this.states.forEach(({ operand, field }, index) => {
      if (operand === undefined || field.layout !== 'numeric') return;
      const scale = commonScale(batch.vectors[operand]);
      facts[index] = mergeFacts(facts[index], { nullable: true, scale });
    });
  }

  /** Makes the fields the results, and says how to read them. */
  finish(): readonly FieldFacts[] {
    if (!this.carries.settle(this.table.region)) return this.facts;
    return this.facts.map(({ nullable }) => ({ nullable, scale: VARYING_SCALE }));
  }
}

function generateUpdates(
  code: Code,
  example: Batch,
  states: readonly KernelState[],
  operandTypes: readonly SqlType[],
): void {
  const groups = code.argument((input) => input.groups);
  const region = code.argument((input) => input.region);
  const readers = operandTypes.map((type, at) => columnReader(code, example, at, type));
  forEachRow(code, example, (row) => {
    const group = code.let(wordAt(groups, row));
    const items = readers.map((read) => read(row));
    for (const { update, field, operand } of states) {
      const item = operand === undefined ? undefined : items[operand];
      unlessNull(code, item?.isNull, () => {
        if (!item || update === 'count') addInteger(code, group, field, i64.constant(1));
        else if (update === 'min' || update === 'max') {
          keepExtreme(code, group, field, { ...item, isNull: undefined }, update, region);
        } else addToSum(code, group, field, item);
      });
    }
  });
}

function addInteger(code: Code, group: I32, { offset }: Field, amount: I64): void {
  code.emit(i64.store(group, i64.add(i64.load(group, offset), amount), offset));
}

const failOnOverflow = hostRoutine([], 'i32', () => {
  throw new SqlError('numericValueOutOfRange', 'value out of range: overflow');
});

function addToSum(code: Code, group: I32, field: Field, item: Item): void {
  if (field.layout === 'numeric') return addToDecimalSum(code, group, field, item);
  if (item.form === 'float') addFloat(code, group, field, item.value);
  else addInteger(code, group, field, expectForm(item, 'exact').value);
  code.emit(i32.store8(group, 0, field.nullOffset));
}

function addFloat(code: Code, group: I32, { offset, nullOffset }: Field, value: F64): void {
  const isInfinite = (number: F64) => f64.equal(f64.absolute(number), Infinity);
  // Adding to negative zero changes nothing, not even a zero's sign.
  const current = code.let(
    f64.select(i32.load8Unsigned(group, nullOffset), -0, f64.load(group, offset)),
  );
  const sum = code.let(f64.add(current, value));
  code.if(isInfinite(sum), () =>
    code.if(i32.isZero(i32.or(isInfinite(current), isInfinite(value))), () =>
      code.discard(code.call(failOnOverflow)),
    ),
  );
  code.emit(f64.store(group, sum, offset));
}

function keepExtreme(
  code: Code,
  group: I32,
  field: Field,
  item: Item,
  kept: 'min' | 'max',
  region: I32,
): void {
  const { layout, offset, nullOffset } = field;
  const scale = layout === 'numeric' ? VARYING_SCALE : 0;
  const encoding = { layout, width: FULL_WIDTHS[layout], scale };
  // Of equal numerics such as 1.0 and 1.00, PostgreSQL keeps the later.
  const [below, above] = layout === 'numeric' ? [i32.less, i32.greater] : [i32.atMost, i32.atLeast];
  code.block((unchanged) => {
    code.if(i32.isZero(i32.load8Unsigned(group, nullOffset)), () => {
      const current = loadItem(code, i32.add(group, offset), encoding, item.type);
      const order = compareItems(code, current, item);
      code.jump(unchanged, (kept === 'min' ? below : above)(order, 0));
    });
    storeField(code, group, field, item, region);
  });
}
