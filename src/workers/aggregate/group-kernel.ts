/** The kernels of a table of groups: open addressing, with a hash and a row's address in each slot. */
import { notDistinct } from '../../kernels/compare.ts';
import { shortHash } from '../../kernels/hash.ts';
import { columnReader, loadCode } from '../../kernels/item.ts';
import {
  fixedKernel,
  forEachRow,
  type KernelBuilder,
  KernelCache,
  KernelSite,
} from '../../kernels/kernel.ts';
import { type Address, POINTER_SIZE } from '../../memory/heap.ts';
import { type Batch, ROW_NUMBER_SIZE } from '../../vectors/batch.ts';
import { isNullable, type Vector } from '../../vectors/vector.ts';
import type { I32 } from '../../wasm/code.ts';
import type { Local } from '../../wasm/function-builder.ts';
import { element, i32, i64 } from '../../wasm/instructions.ts';
import { type RowLayout, storeField } from '../rows/row-layout.ts';

export const SLOT_SIZE = 4 + POINTER_SIZE;
const SLOT_ROW = 4;

export interface Directory {
  readonly address: Address;
  /** It has 2 ** bits slots, and the top bits of a hash pick one. */
  readonly bits: number;
}

/** The batch's vectors are the keys and then the table's key fields. */
export interface LookupInput {
  readonly batch: Batch;
  readonly directory: Directory;
  /** Room for new groups, and the row that they start as. */
  readonly newRows: Address;
  readonly template: Address;
  readonly region: Address;
  /** Gets each row's group, at the row's number. */
  readonly groups: Address;
  /** Gets the selection of the rows that made a new group. The kernel returns their number. */
  readonly founders: Address;
  /** For keys that are all coded: the group of each combination of codes that has been seen. */
  readonly codeCache: Address;
}

/** The combinations that these keys' codes can have, if all are coded. */
export function codeCombinations(keys: readonly Vector[]): number {
  return keys.reduce(
    (product, key) =>
      product * (key.dictionary && !isNullable(key) ? key.dictionary.size : Infinity),
    1,
  );
}

const kernels = new KernelCache<LookupInput>();

/**
 * With fewer `leading` keys than `count`, only those are hashed. The first group to have a hash
 * keeps it, and any other goes by the hash of all its keys, so a wrong hint makes no long chains.
 * The lowest bit tells the two kinds of hash apart.
 */
interface KeyCounts {
  readonly count: number;
  readonly leading: number;
}

export function lookupSite(layout: RowLayout, keys: KeyCounts, cachesCodes: boolean) {
  const key = `${layout.key}|${keys.count}/${keys.leading}${cachesCodes}`;
  return new KernelSite(kernels, key, (code, example) => {
    const founded = code.let(i32.constant(0));
    const groups = code.argument((input) => input.groups);
    const findOrAdd = groupFinder(code, example, layout, keys, founded);
    const cacheEntryOf = cachesCodes ? codeCacheEntries(code, example, keys.count) : undefined;
    forEachRow(code, example, (row) => {
      const group = code.declare('i32');
      if (cacheEntryOf) {
        const entry = cacheEntryOf(row);
        code.set(group, i32.load(entry));
        code.if(i32.isZero(group), () => {
          findOrAdd(row, group);
          code.emit(i32.store(entry, group));
        });
      } else findOrAdd(row, group);
      code.emit(i32.store(element(groups, row, POINTER_SIZE), group));
    });
    code.return(founded);
  });
}

function codeCacheEntries(code: KernelBuilder<LookupInput>, example: Batch, keyCount: number) {
  const cache = code.argument((input) => input.codeCache);
  const keys = example.vectors.slice(0, keyCount).map(({ width, stride }, at) => {
    const data = code.argument(({ batch }) => batch.vectors[at].data);
    const size = code.argument(({ batch }) => batch.vectors[at].dictionary?.size ?? 0);
    return { size, codeAt: (row: I32) => loadCode(element(data, row, stride), width) };
  });
  return (row: I32): I32 => {
    const combined = keys.reduce(
      (soFar, { size, codeAt }) => i32.add(i32.multiply(soFar, size), codeAt(row)),
      i32.constant(0),
    );
    return code.let(element(cache, combined, POINTER_SIZE));
  };
}

function groupFinder(
  code: KernelBuilder<LookupInput>,
  example: Batch,
  layout: RowLayout,
  { count: keyCount, leading }: KeyCounts,
  founded: Local<'i32'>,
) {
  const fields = layout.fields.slice(0, keyCount);
  const readers = fields.map(({ type }, at) => columnReader(code, example, at, type));
  const stored = fields.map(({ type }, at) => columnReader(code, example, keyCount + at, type));
  const slots = code.argument(({ directory }) => directory.address);
  const shift = code.argument(({ directory }) => 32 - directory.bits);
  const mask = code.argument(({ directory }) => 2 ** directory.bits - 1);
  const newRows = code.argument((input) => input.newRows);
  const template = code.argument((input) => input.template);
  const region = code.argument((input) => input.region);
  const founders = code.argument((input) => input.founders);

  return (row: I32, group: Local<'i32'>): void => {
    const keys = readers.map((read) => read(row));
    const hash = code.let(shortHash(code, keys.slice(0, leading)));
    if (leading < keyCount) code.set(hash, i32.and(hash, ~1));
    const index = code.let(i32.shiftRightUnsigned(hash, shift));
    const addGroup = (slot: I32) => {
      code.set(group, element(newRows, founded, layout.size));
      for (let offset = 0; layout.fields.length > keyCount && offset < layout.size; offset += 8) {
        code.emit(i64.store(group, i64.load(template, offset), offset));
      }
      fields.forEach((field, at) => storeField(code, group, field, keys[at], region));
      code.emit(i32.store(slot, hash));
      code.emit(i32.store(slot, group, SLOT_ROW));
      code.emit(i32.store(element(founders, founded, ROW_NUMBER_SIZE), row));
      code.increment(founded);
    };
    code.loop((found, again) => {
      const slot = code.let(element(slots, index, SLOT_SIZE));
      code.set(group, i32.load(slot, SLOT_ROW));
      code.if(i32.isZero(group), () => {
        addGroup(slot);
        code.jump(found);
      });
      code.block((differs) => {
        code.jump(differs, i32.notEqual(i32.load(slot), hash));
        for (const [at, key] of keys.entries()) {
          code.jump(differs, i32.isZero(notDistinct(code, key, stored[at](group))));
        }
        code.jump(found);
      });
      if (leading < keyCount) {
        code.if(i32.and(i32.equal(i32.load(slot), hash), i32.isZero(i32.and(hash, 1))), () => {
          code.set(hash, i32.or(shortHash(code, keys), 1));
          code.set(index, i32.shiftRightUnsigned(hash, shift));
          code.jump(again);
        });
      }
      code.set(index, i32.and(i32.add(index, 1), mask));
    });
  };
}

/** Slots are nearly in the order of their hashes, so this reads and writes in sequence. */
export const moveSlots = fixedKernel<{ from: Directory; to: Directory }>((code) => {
  const source = code.argument(({ from }) => from.address);
  const count = code.argument(({ from }) => 2 ** from.bits);
  const target = code.argument(({ to }) => to.address);
  const shift = code.argument(({ to }) => 32 - to.bits);
  const mask = code.argument(({ to }) => 2 ** to.bits - 1);
  code.for(0, count, (position) => {
    const slot = code.let(element(source, position, SLOT_SIZE));
    code.if(i32.load(slot, SLOT_ROW), () => {
      const index = code.let(i32.shiftRightUnsigned(i32.load(slot), shift));
      code.while(i32.load(element(target, index, SLOT_SIZE), SLOT_ROW), () =>
        code.set(index, i32.and(i32.add(index, 1), mask)),
      );
      code.emit(i64.store(element(target, index, SLOT_SIZE), i64.load(slot)));
    });
  });
});
