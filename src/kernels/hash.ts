/** Generated hashing. Items that compare equal hash alike, whatever their encodings. */
import { bytesAt, toAddress } from '../memory/heap.ts';
import { definitionOf } from '../types/registry.ts';
import type { I32, I64 } from '../wasm/code.ts';
import { type FunctionBuilder, hostRoutine, routine } from '../wasm/function-builder.ts';
import { i32, i64 } from '../wasm/instructions.ts';
import { loadPartialWord, significantBytes } from './bytes.ts';
import { orderedBits } from './compare.ts';
import { nearestFloatOf } from './decimal.ts';
import { type BytesItem, type Item, unlessNull } from './item.ts';

const MULTIPLIER = 0x9e3779b97f4a7c15n;
const FINISHER = 0xd6e8feb86659fd93n;
const NULL_WORD = 0x5851f42d4c957f2dn;

/** A product spreads bits only upwards, so the top half is folded down again. */
function mix(code: FunctionBuilder, hash: I64, word: I64): I64 {
  const product = code.let(i64.multiply(i64.xor(hash, word), MULTIPLIER));
  return i64.xor(product, i64.shiftRightUnsigned(product, 32));
}

const hashBytes = routine(['i32', 'i32'], 'i64', (code) => {
  const [address, length] = [code.parameter('i32'), code.parameter('i32')];
  const hash = code.let(i64.extendUnsigned(length));
  code.while(i32.greaterUnsigned(length, 8), () => {
    code.set(hash, mix(code, hash, i64.load(address)));
    code.increment(address, 8);
    code.increment(length, -8);
  });
  code.return(i64.xor(i64.rotateLeft(hash, 59), loadPartialWord(address, length)));
});

function bytesWord(code: FunctionBuilder, item: BytesItem): I64 {
  const codec = definitionOf(item.type).blob;
  if (!codec || codec.isCanonical) {
    const { address, length } = significantBytes(code, item);
    return code.call(hashBytes, address, length);
  }
  const onHost = hostRoutine(['i32', 'i32'], 'i32', (address, length) =>
    codec.hash(codec.unpack(bytesAt(toAddress(address), length))),
  );
  const hash = code.let(i32.constant(0));
  unlessNull(code, item.isNull, () => code.set(hash, code.call(onHost, item.address, item.length)));
  return i64.extendUnsigned(hash);
}

/** A float's variety lies in its top bits, which a product would lose. */
const floatWord = (bits: I64): I64 => i64.xor(bits, i64.shiftRightUnsigned(bits, 32));

function wordOf(code: FunctionBuilder, item: Item): I64 {
  if (item.form === 'boolean') return i64.extendUnsigned(item.value);
  if (item.form === 'bytes') return bytesWord(code, item);
  if (item.form === 'float') return floatWord(orderedBits(code, item.value));
  if (definitionOf(item.type).layout !== 'numeric') return item.value;
  return floatWord(code.let(i64.reinterpret(nearestFloatOf(code, item))));
}

/** 64 bits, of which the top 32 are the best mixed. */
export function hashItems(code: FunctionBuilder, items: readonly Item[]): I64 {
  let hash = i64.constant(0);
  for (const item of items) {
    const word = wordOf(code, item);
    hash = mix(code, hash, item.isNull ? i64.select(item.isNull, NULL_WORD, word) : word);
  }
  return code.let(i64.multiply(hash, FINISHER));
}

export function hashItem(code: FunctionBuilder, item: Item): I64 {
  return hashItems(code, [item]);
}

/**
 * The 32 bits that hash tables use, top first. Partitioning uses the low ones of these, so that the
 * rows of one partition still spread over a whole table.
 */
export function shortHash(code: FunctionBuilder, items: readonly Item[]): I32 {
  return code.let(i32.wrap(i64.shiftRightUnsigned(hashItems(code, items), 32)));
}
