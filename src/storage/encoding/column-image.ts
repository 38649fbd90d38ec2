/**
 * One column of a row group as contiguous bytes, which scans read in place:
 *
 *     | header | items | NULL flags | payloads | the dictionary's own image |
 *
 * Parts that a column doesn't need are left out, and the header gives the others by offset. Only
 * an indirect numeric holds an address, which whoever moves the image must shift with it.
 */
import { type Address, alignUp, heapView, NULL_ADDRESS } from '../../memory/heap.ts';
import type { Layout } from '../../types/definition.ts';
import { createVector, type Vector } from '../../vectors/vector.ts';
import { COPY_STEP, OFFSET_SIZE } from './copy-column.ts';
import { holdsBytes } from './measure.ts';

/** A layout's code is its place here. Files store it, so a new one goes at the end. */
export const LAYOUTS = ['boolean', 'int32', 'int64', 'float64', 'numeric', 'text', 'blob'] as const;

/** The header's fields, each a signed word. An offset of zero stands for an absent part. */
const FIELDS = [
  'layout',
  'width',
  'scale',
  'rowCount',
  'nulls',
  'payloads',
  'payloadBytes',
  'dictionary',
] as const;
const HEADER_SIZE = 32;
const IMAGE_ALIGNMENT = 16;

type Field = (typeof FIELDS)[number];

export interface ImageFormat {
  readonly layout: Layout;
  readonly width: number;
  readonly scale: number;
  readonly rowCount: number;
  readonly hasNulls: boolean;
  /** Absent when the items point to nothing. */
  readonly payloadBytes?: number;
  readonly isCoded?: boolean;
}

export interface ImageLayout {
  readonly header: Readonly<Record<Field, number>>;
  /** Without the dictionary's image, which follows. */
  readonly size: number;
}

export function layOutImage(format: ImageFormat): ImageLayout {
  const { width, scale, rowCount, payloadBytes } = format;
  let size = HEADER_SIZE;
  const reserve = (bytes: number) => {
    const offset = size;
    size += alignUp(bytes, IMAGE_ALIGNMENT);
    return offset;
  };
  reserve(rowCount * width + (payloadBytes === undefined ? 0 : OFFSET_SIZE));
  const nulls = format.hasNulls ? reserve(rowCount) : 0;
  const payloads = payloadBytes === undefined ? 0 : reserve(payloadBytes + COPY_STEP);
  const dictionary = format.isCoded ? size : 0;
  const layout = LAYOUTS.indexOf(format.layout);
  const parts = { nulls, payloads, payloadBytes: payloadBytes ?? 0, dictionary };
  return { header: { layout, width, scale, rowCount, ...parts }, size };
}

export function writeHeader(image: Address, { header }: ImageLayout): void {
  FIELDS.forEach((field, index) => heapView.setInt32(image + 4 * index, header[field], true));
}

function readField(image: Address, field: Field): number {
  return heapView.getInt32(image + 4 * FIELDS.indexOf(field), true);
}

function addressOf(image: Address, field: Field): Address {
  const offset = readField(image, field) >>> 0;
  return offset === 0 ? NULL_ADDRESS : image + offset;
}

export function partsOf(image: Address): { data: Address; nulls: Address; payloads: Address } {
  const [nulls, payloads] = [addressOf(image, 'nulls'), addressOf(image, 'payloads')];
  return { data: image + HEADER_SIZE, nulls, payloads };
}

export function formatOf(image: Address): ImageFormat {
  const field = (name: Field) => readField(image, name);
  return {
    layout: LAYOUTS[field('layout')],
    width: field('width'),
    scale: field('scale'),
    rowCount: field('rowCount'),
    hasNulls: field('nulls') !== 0,
    payloadBytes: field('payloads') === 0 ? undefined : field('payloadBytes') >>> 0,
    isCoded: field('dictionary') !== 0,
  };
}

/** All the image's rows, where they lie. */
export function imageVector(image: Address): Vector {
  const layout = LAYOUTS[readField(image, 'layout')];
  const { data, nulls, payloads } = partsOf(image);
  const entries = addressOf(image, 'dictionary');
  return createVector({
    layout,
    data,
    nulls,
    width: readField(image, 'width'),
    scale: readField(image, 'scale'),
    bytes: holdsBytes({ layout }) ? payloads : NULL_ADDRESS,
    dictionary:
      entries === NULL_ADDRESS
        ? undefined
        : { values: imageVector(entries), size: readField(entries, 'rowCount') },
  });
}
