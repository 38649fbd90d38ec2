/**
 * A column's image as a block of its group's file, and back. The block holds no address, padding or
 * offset of the image, so images may change while files stay readable.
 *
 *     | format | the dictionary's format | NULL flags | items | payloads | the dictionary's sections |
 */
import { isIndirect } from '../../kernels/decimal.ts';
import { fixedKernel } from '../../kernels/kernel.ts';
import { withScratch } from '../../memory/buffer-pool.ts';
import { type Address, bytesAt, heapBytes } from '../../memory/heap.ts';
import { i64 } from '../../wasm/instructions.ts';
import {
  formatOf,
  type ImageFormat,
  LAYOUTS,
  layOutImage,
  partsOf,
  writeHeader,
} from '../encoding/column-image.ts';
import type { PlannedImage } from '../encoding/encode.ts';
import { holdsBytes } from '../encoding/measure.ts';
import type { Integers } from './bit-packing.ts';
import { SectionReader, SectionWriter } from './sections.ts';

// A format's fields.
const LAYOUT = 0;
const WIDTH = 1;
const FLAGS = 2;
const SCALE = 4;
const ROW_COUNT = 8;
const PAYLOAD_BYTES = 12;
const FORMAT_SIZE = 16;

const HAS_NULLS = 1;
const HAS_PAYLOADS = 2;
const IS_CODED = 4;

const WIDTHS = [1, 2, 4, 8];
const NUMERIC_SIZE = 8;

function formatBytes(format: ImageFormat): Buffer {
  const { layout, width, scale, rowCount, hasNulls, payloadBytes, isCoded } = format;
  const bytes = Buffer.alloc(FORMAT_SIZE);
  const payloadFlag = payloadBytes === undefined ? 0 : HAS_PAYLOADS;
  bytes[LAYOUT] = LAYOUTS.indexOf(layout);
  bytes[WIDTH] = width;
  bytes[FLAGS] = (hasNulls ? HAS_NULLS : 0) | payloadFlag | (isCoded ? IS_CODED : 0);
  bytes.writeInt32LE(scale, SCALE);
  bytes.writeUInt32LE(rowCount, ROW_COUNT);
  bytes.writeUInt32LE(payloadBytes ?? 0, PAYLOAD_BYTES);
  return bytes;
}

function readFormat(reader: SectionReader): ImageFormat {
  const bytes = bytesAt(reader.take(FORMAT_SIZE), FORMAT_SIZE);
  const [layout, width, flags] = [LAYOUTS.at(bytes[LAYOUT]), bytes[WIDTH], bytes[FLAGS]];
  if (!layout || !WIDTHS.includes(width)) throw new Error('its encoding is unknown');
  return {
    layout,
    width,
    scale: bytes.readInt32LE(SCALE),
    rowCount: bytes.readUInt32LE(ROW_COUNT),
    hasNulls: (flags & HAS_NULLS) !== 0,
    payloadBytes: flags & HAS_PAYLOADS ? bytes.readUInt32LE(PAYLOAD_BYTES) : undefined,
    isCoded: (flags & IS_CODED) !== 0,
  };
}

function itemsOf(format: ImageFormat, data: Address): Integers {
  const hasOffsets = holdsBytes(format) && format.payloadBytes !== undefined;
  return { data, count: format.rowCount + Number(hasOffsets), width: format.width };
}

/** A long numeric's word holds its record's address, and in a file its offset in the payloads. */
function hasLongNumerics({ layout, width, payloadBytes = 0 }: ImageFormat): boolean {
  return layout === 'numeric' && width === NUMERIC_SIZE && payloadBytes > 0;
}

const shiftRecords = fixedKernel<Integers & { readonly distance: number }>((code) => {
  const data = code.argument((input) => input.data);
  const end = code.argument((input) => input.data + input.count * NUMERIC_SIZE);
  const distance = i64.extendUnsigned(code.argument((input) => input.distance));
  code.for(
    data,
    end,
    (item) => {
      const word = code.let(i64.load(item));
      const shifted = i64.add(word, i64.shiftLeft(distance, 32));
      code.if(isIndirect(word), () => code.emit(i64.store(item, shifted)));
    },
    NUMERIC_SIZE,
  );
});

function writeSections(writer: SectionWriter, image: Address, budget: Address): void {
  const format = formatOf(image);
  const { data, nulls, payloads } = partsOf(image);
  const items = itemsOf(format, data);
  if (format.hasNulls) writer.writeIntegers({ data: nulls, count: format.rowCount, width: 1 });
  if (hasLongNumerics(format)) {
    const size = items.count * NUMERIC_SIZE;
    withScratch(budget, size, (copy) => {
      heapBytes.copyWithin(copy, data, data + size);
      shiftRecords({ ...items, data: copy, distance: -payloads });
      writer.writeIntegers({ ...items, data: copy });
    });
  } else {
    writer.writeIntegers(items);
  }
  if (format.payloadBytes !== undefined) writer.writeBytes(payloads, format.payloadBytes);
}

function readSections(reader: SectionReader, image: Address, format: ImageFormat): void {
  const { data, nulls, payloads } = partsOf(image);
  const items = itemsOf(format, data);
  if (format.hasNulls) reader.readIntegers({ data: nulls, count: format.rowCount, width: 1 });
  reader.readIntegers(items);
  if (hasLongNumerics(format)) shiftRecords({ ...items, distance: payloads });
  if (format.payloadBytes !== undefined) reader.readBytes(payloads, format.payloadBytes);
}

/** The block, in pieces. */
export function encodeColumn(image: Address, budget: Address): Uint8Array[] {
  const format = formatOf(image);
  const images = format.isCoded ? [image, image + layOutImage(format).size] : [image];
  const writer = new SectionWriter(budget);
  for (const each of images) writeSections(writer, each, budget);
  return [...images.map(formatOf).map(formatBytes), ...writer.pieces];
}

/** The block must stay where it is until the image has been written. */
export function decodeColumn(block: Address, length: number, budget: Address): PlannedImage {
  const reader = new SectionReader(budget, block, block + length);
  const format = readFormat(reader);
  const formats = format.isCoded ? [format, readFormat(reader)] : [format];
  const layouts = formats.map(layOutImage);
  return {
    size: layouts.reduce((total, { size }) => total + size, 0),
    write(image) {
      layouts.forEach((layout, index) => {
        writeHeader(image, layout);
        readSections(reader, image, formats[index]);
        image += layout.size;
      });
    },
  };
}
