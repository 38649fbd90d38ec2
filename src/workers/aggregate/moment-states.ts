/** Variances and regressions of floats. The kernel rounds exactly as `moments.ts` does. */
import { serialize } from 'node:v8';
import { type Moments, noMoments } from '../../functions/aggregates/moments.ts';
import { copyToRegion } from '../../kernels/bytes.ts';
import { anyNull, columnReader, expectForm, unlessNull } from '../../kernels/item.ts';
import { forEachRow, type KernelBuilder, KernelCache, KernelSite } from '../../kernels/kernel.ts';
import { type Address, heapView, NULL_ADDRESS, toAddress } from '../../memory/heap.ts';
import type { Region } from '../../memory/region.ts';
import type { Workspace } from '../../memory/workspace.ts';
import { type Batch, withVectors } from '../../vectors/batch.ts';
import { VectorWriter } from '../../vectors/values.ts';
import type { Vector } from '../../vectors/vector.ts';
import type { F64, I32 } from '../../wasm/code.ts';
import { f64, i32 } from '../../wasm/instructions.ts';
import type { Field } from '../rows/row-layout.ts';
import type { Chunk } from '../rows/row-set.ts';
import { wordAt } from '../selection.ts';
import type { GroupTable } from './group-table.ts';
import type { ScalarCall } from './scalar-states.ts';

/** A state in the heap is these floats. A group's field has its address once it has a row. */
const PARTS = ['count', 'sumX', 'sumY', 'productsXX', 'productsYY', 'productsXY'] as const;
const PART_SIZE = 8;
const STATE_SIZE = PARTS.length * PART_SIZE;

type Part = keyof Moments;
const offsetOf = (part: Part) => PARTS.indexOf(part) * PART_SIZE;

interface UpdateInput {
  readonly batch: Batch;
  readonly states: MomentStates;
}

const kernels = new KernelCache<UpdateInput>();

export class MomentStates {
  readonly emptyState: Address;
  private readonly site: KernelSite<UpdateInput>;

  constructor(
    private readonly call: ScalarCall,
    readonly field: Field,
    readonly table: GroupTable,
    workspace: Workspace,
  ) {
    this.emptyState = workspace.region.allocateZeroed(STATE_SIZE);
    this.site = new KernelSite(kernels, '', (code, example) => generateUpdate(code, example, call));
  }

  update(operands: Batch): void {
    const vectors = this.call.operands.map(({ position }) => operands.vectors[position]);
    this.site.run({ batch: withVectors(operands, vectors), states: this });
  }

  /** For a row that makes some part infinite or NaN, which may be an error. */
  updateByScalar(state: Address, y: number, x: number): void {
    const { declared, operands, context } = this.call;
    const moments = momentsAt(state);
    declared.update(moments, [y, x].slice(0, operands.length), declared.parameters, context);
    for (const part of PARTS) heapView.setFloat64(state + offsetOf(part), moments[part], true);
  }

  results({ address, count }: Chunk, region: Region): Vector {
    const { declared, phase, resultType } = this.call;
    const writer = new VectorWriter(resultType, count, region);
    for (let row = 0; row < count; row++) {
      const field = address + row * this.table.layout.size + this.field.offset;
      const moments = momentsAt(heapView.getUint32(field, true));
      writer.set(row, phase === 'partial' ? serialize(moments) : declared.finish(moments));
    }
    return writer.finish();
  }
}

function momentsAt(state: Address): Moments {
  const moments = noMoments();
  if (state === NULL_ADDRESS) return moments;
  for (const part of PARTS) moments[part] = heapView.getFloat64(state + offsetOf(part), true);
  return moments;
}

type Code = KernelBuilder<UpdateInput>;

function generateUpdate(code: Code, example: Batch, { operands }: ScalarCall): void {
  const groups = code.argument(({ states }) => states.table.groups);
  const region = code.argument(({ states }) => states.table.region.handle);
  const offset = code.argument(({ states }) => states.field.offset);
  const emptyState = code.argument(({ states }) => states.emptyState);
  const readers = operands.map(({ type }, at) => columnReader(code, example, at, type));
  const byScalar = code.callback(['i32', 'f64', 'f64'], 'i32', ({ states }, state, y, x) => {
    states.updateByScalar(toAddress(state), y, x);
    return 0;
  });
  forEachRow(code, example, (row) => {
    const items = readers.map((read) => expectForm(read(row), 'float'));
    unlessNull(code, anyNull(code, items), () => {
      const field = code.let(i32.add(wordAt(groups, row), offset));
      code.if(i32.isZero(i32.load(field)), () =>
        code.emit(i32.store(field, code.call(copyToRegion, region, emptyState, STATE_SIZE))),
      );
      const state = code.let(i32.load(field));
      const [y, x] = [items[0].value, items.at(1)?.value];
      const parts = x ? withPair(code, state, x, y) : withValue(code, state, y);
      const total = code.let(
        parts.map(([, value]) => value).reduce((sum, each) => f64.add(sum, each)),
      );
      code.if(
        f64.less(f64.absolute(total), Infinity),
        () => parts.forEach(([part, value]) => code.emit(f64.store(state, value, offsetOf(part)))),
        () => code.discard(code.call(byScalar, state, y, x ?? y)),
      );
    });
  });
}

function adder(code: Code, state: I32) {
  const add = (part: Part, amount: F64 | number): [Part, F64] => [
    part,
    code.let(f64.add(f64.load(state, offsetOf(part)), amount)),
  ];
  const counted = add('count', 1);
  const [, count] = counted;
  const pairs = code.let(f64.multiply(count, f64.subtract(count, 1)));
  return {
    add,
    counted,
    divisor: code.let(f64.select(f64.less(pairs, 1), 1, pairs)),
    distance: (value: F64, [, sum]: [Part, F64]) =>
      code.let(f64.subtract(f64.multiply(value, count), sum)),
  };
}

function withValue(code: Code, state: I32, x: F64): [Part, F64][] {
  const { add, counted, divisor, distance } = adder(code, state);
  const sum = add('sumX', x);
  const gap = distance(x, sum);
  return [counted, sum, add('productsXX', f64.divide(f64.multiply(gap, gap), divisor))];
}

function withPair(code: Code, state: I32, x: F64, y: F64): [Part, F64][] {
  const { add, counted, divisor, distance } = adder(code, state);
  const [sumX, sumY] = [add('sumX', x), add('sumY', y)];
  const [gapX, gapY] = [distance(x, sumX), distance(y, sumY)];
  const weight = code.let(f64.divide(1, divisor));
  const product = (first: F64, second: F64) => f64.multiply(f64.multiply(first, second), weight);
  return [
    counted,
    sumX,
    sumY,
    add('productsXX', product(gapX, gapX)),
    add('productsYY', product(gapY, gapY)),
    add('productsXY', product(gapX, gapY)),
  ];
}
