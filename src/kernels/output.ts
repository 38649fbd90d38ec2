/** Writes the items that a kernel computes to vectors. */
import { type Address, NULL_ADDRESS } from '../memory/heap.ts';
import type { Workspace } from '../memory/workspace.ts';
import { definitionOf } from '../types/registry.ts';
import { BATCH_SIZE } from '../vectors/batch.ts';
import {
  createVector,
  FULL_WIDTHS,
  moveVector,
  type Vector,
  widthForBits,
} from '../vectors/vector.ts';
import type { I32 } from '../wasm/code.ts';
import { element, i32 } from '../wasm/instructions.ts';
import { type Item, storeItem } from './item.ts';
import type { KernelBuilder } from './kernel.ts';

const NULLS_OFFSET = 8 * BATCH_SIZE;
const OUTPUT_SIZE = NULLS_OFFSET + BATCH_SIZE;

export interface OutputInput {
  /** From `allocateOutputs`. */
  readonly outputs: Address;
}

export function allocateOutputs(workspace: Workspace, count: number): Address {
  return workspace.region.allocate(count * OUTPUT_SIZE);
}

/** Writes items to the output vectors of their positions, and gives those vectors' encodings. */
export function writeOutputs<Input extends OutputInput>(
  code: KernelBuilder<Input>,
  row: I32,
  items: readonly Item[],
): Vector[] {
  const outputs = code.argument((input) => input.outputs);
  return items.map((item, position) => {
    const { layout } = definitionOf(item.type);
    const exact = item.form === 'exact' ? item : undefined;
    const width = Math.min(FULL_WIDTHS[layout], exact ? widthForBits(exact.bits) : 8);
    const data = position * OUTPUT_SIZE;
    const nulls = item.isNull ? data + NULLS_OFFSET : NULL_ADDRESS;
    code.emit(storeItem(element(outputs, row, width), item, width, data));
    if (item.isNull) code.emit(i32.store8(i32.add(outputs, row), item.isNull, nulls));
    return createVector({ layout, data, width, nulls, scale: exact?.scale });
  });
}

/** The vectors that `writeOutputs` described, at one caller's outputs. */
export function placeOutputs(encodings: readonly Vector[], outputs: Address): Vector[] {
  return encodings.map((vector) =>
    moveVector(vector, outputs + vector.data, outputs + vector.nulls),
  );
}
