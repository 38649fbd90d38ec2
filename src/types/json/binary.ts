/**
 * The bytes of a jsonb value. Tables store them, so they never change.
 *
 * | Tag | Value             | Then                                                               |
 * | --- | ----------------- | ------------------------------------------------------------------ |
 * | 0-2 | null, false, true | Nothing                                                            |
 * | 3   | A number          | A count, and so many bytes of its text as a numeric                |
 * | 4   | A string          | A count, and so many bytes of UTF-8                                |
 * | 5   | An array          | A count, and so many bytes of values                               |
 * | 6   | An object         | A count, and so many bytes of strings and values in turn           |
 *
 * Counts are those of `packing.ts`. Keys are distinct, and sorted by length and then by bytes. Any
 * part is a whole value by itself, so reading one decodes nothing else.
 */
import { compareText } from '../characters.ts';
import { bufferOf } from '../utf8.ts';
import { Packer } from '../packing.ts';
import type { JsonKind } from './reader.ts';

export type Jsonb = Uint8Array;

const [NULL, FALSE, TRUE, NUMBER, STRING, ARRAY, OBJECT] = [0, 1, 2, 3, 4, 5, 6];
const KINDS: readonly JsonKind[] = [
  'null',
  'boolean',
  'boolean',
  'number',
  'string',
  'array',
  'object',
];

export const JSONB_NULL: Jsonb = Uint8Array.of(NULL);

export function kindOf(value: Jsonb): JsonKind {
  return KINDS[value[0]];
}

export function isContainer(value: Jsonb): boolean {
  return value[0] >= ARRAY;
}

/** Where the bytes of the value at `start` begin, after its tag and count. */
function contentsAt(bytes: Jsonb, start: number): number {
  let at = start + 1;
  while (bytes[at] & 0x80) at++;
  return at + 1;
}

function endOf(bytes: Jsonb, start: number): number {
  if (bytes[start] < NUMBER) return start + 1;
  let size = 0;
  for (let at = start + 1, shift = 0; ; at++, shift += 7) {
    size |= (bytes[at] & 0x7f) << shift;
    if (!(bytes[at] & 0x80)) return at + 1 + size;
  }
}

/** A string itself, or any other scalar as JSON spells it. */
export function scalarText(value: Jsonb): string {
  if (value[0] < NUMBER) return ['null', 'false', 'true'][value[0]];
  return bufferOf(value).toString('utf8', contentsAt(value, 0));
}

/** An array's elements, or an object's keys and values in turn. */
export function partsOf(container: Jsonb): Jsonb[] {
  const parts: Jsonb[] = [];
  for (let at = contentsAt(container, 0); at < container.length;) {
    parts.push(container.subarray(at, (at = endOf(container, at))));
  }
  return parts;
}

export function membersOf(object: Jsonb): [string, Jsonb][] {
  const parts = partsOf(object);
  return Array.from({ length: parts.length / 2 }, (_, at) => [
    scalarText(parts[2 * at]),
    parts[2 * at + 1],
  ]);
}

/** Most calls ask for the key that the last one did. */
let lastKey: { readonly text: string; readonly encoded: Jsonb } | undefined;

export function fieldOf(object: Jsonb, key: string): Jsonb | undefined {
  if (lastKey?.text !== key) lastKey = { text: key, encoded: encodeJsonb(key) };
  const { encoded } = lastKey;
  for (let at = contentsAt(object, 0); at < object.length;) {
    let same = 0;
    while (same < encoded.length && object[at + same] === encoded[same]) same++;
    const start = endOf(object, at);
    at = endOf(object, start);
    if (same === encoded.length) return object.subarray(start, at);
  }
  return undefined;
}

/** A value to be encoded. Its parts may be encoded already. */
export type JsonTree =
  | null
  | boolean
  | string
  | { readonly numeric: string }
  | JsonTree[]
  | Map<string, JsonTree>
  | Jsonb;

export function encodeJsonb(tree: JsonTree): Jsonb {
  const packer = new Packer();
  write(measure(tree), packer);
  return packer.finish();
}

/** A tree in its final order, in which each part knows the size of its contents. */
interface Measured {
  readonly tag: number;
  readonly size: number;
  readonly contents: string | readonly (Measured | Jsonb)[];
}

function measure(tree: JsonTree): Measured | Jsonb {
  if (tree instanceof Uint8Array) return tree;
  if (tree === null) return JSONB_NULL;
  if (typeof tree === 'boolean') return Uint8Array.of(tree ? TRUE : FALSE);
  if (typeof tree === 'string') return measureText(STRING, tree);
  if (Array.isArray(tree)) return measureContainer(ARRAY, tree.map(measure));
  if (!(tree instanceof Map)) return measureText(NUMBER, tree.numeric);
  const members = [...tree].map(
    ([key, value]) => [measureText(STRING, key), measure(value)] as const,
  );
  members.sort(
    ([left], [right]) => left.size - right.size || compareText(left.contents, right.contents),
  );
  return measureContainer(OBJECT, members.flat());
}

function measureText(tag: number, contents: string) {
  return { tag, size: Buffer.byteLength(contents), contents };
}

function measureContainer(tag: number, contents: readonly (Measured | Jsonb)[]): Measured {
  return { tag, size: contents.reduce((total, part) => total + wholeSize(part), 0), contents };
}

function wholeSize(part: Measured | Jsonb): number {
  if (part instanceof Uint8Array) return part.length;
  return 1 + Math.max(1, Math.ceil((32 - Math.clz32(part.size)) / 7)) + part.size;
}

function write(part: Measured | Jsonb, packer: Packer): void {
  if (part instanceof Uint8Array) return packer.raw(part);
  packer.byte(part.tag);
  if (typeof part.contents === 'string') return packer.text(part.contents);
  packer.count(part.size);
  for (const inner of part.contents) write(inner, packer);
}
