/** Chooses a column's encoding, and writes its image. */
import type { Address } from '../../memory/heap.ts';
import type { Workspace } from '../../memory/workspace.ts';
import { INTEGER } from '../../types/sql-type.ts';
import { isNumeric, type Value } from '../../types/value.ts';
import { signedBits } from '../../vectors/values.ts';
import { createVector, FULL_WIDTHS, VARYING_SCALE, widthForBits } from '../../vectors/vector.ts';
import { type ImageFormat, layOutImage, partsOf, writeHeader } from './column-image.ts';
import { type ColumnRows, columnRows } from './column-kernel.ts';
import { type ColumnTarget, copyColumn, OFFSET_SIZE } from './copy-column.ts';
import { buildDictionary, type Coding, WIDE_CODE_SIZE } from './dictionary.ts';
import { holdsBytes, payloadBytes, sharedScale, withScale } from './measure.ts';
import { type ColumnSummary, summarize } from './summary.ts';

export interface PlannedImage {
  readonly size: number;
  readonly write: (image: Address) => void;
}

export interface PlannedColumn extends PlannedImage {
  readonly summary: ColumnSummary;
}

const LARGEST_NARROW_DICTIONARY = 256;

/** The rows are dense and not coded. They and the workspace must last until the image is written. */
export function planColumn(source: ColumnRows, workspace: Workspace): PlannedColumn {
  const vector = withScale(source.batch.vectors[0], sharedScale(source));
  const rows = columnRows(vector, source.type, source.batch.count);
  const coding = holdsBytes(vector) ? buildDictionary(rows, workspace) : undefined;
  const summary = summarize(rows, workspace, coding?.dictionary);
  const { layout, scale } = vector;
  const format = { layout, scale, rowCount: rows.batch.count, hasNulls: summary.nullCount > 0 };
  const image = coding ? planCoded(rows, format, coding) : planUncoded(rows, format, summary);
  return { ...image, summary };
}

type CommonFormat = Omit<ImageFormat, 'width'>;

function planImage(
  rows: ColumnRows,
  format: ImageFormat,
  form: ColumnTarget['form'],
): PlannedImage {
  const layout = layOutImage(format);
  return {
    size: layout.size,
    write(image) {
      writeHeader(image, layout);
      copyColumn(rows, { form, width: format.width, ...partsOf(image) });
    },
  };
}

function planUncoded(rows: ColumnRows, format: CommonFormat, summary: ColumnSummary): PlannedImage {
  const { payloadBytes, minimum, maximum } = summary;
  if (holdsBytes(format)) {
    return planImage(rows, { ...format, width: OFFSET_SIZE, payloadBytes }, 'offsets');
  }
  const fullWidth = FULL_WIDTHS[format.layout];
  if (format.scale === VARYING_SCALE) {
    return planImage(rows, { ...format, width: fullWidth, payloadBytes }, 'packed');
  }
  const isExact = format.layout !== 'boolean' && format.layout !== 'float64';
  const width = isExact ? widthForBits(Math.max(bitsOf(minimum), bitsOf(maximum))) : fullWidth;
  return planImage(rows, { ...format, width }, 'plain');
}

function bitsOf(value: Value): number {
  if (isNumeric(value)) return signedBits(value.unscaled);
  return typeof value === 'number' || typeof value === 'bigint' ? signedBits(BigInt(value)) : 0;
}

function planCoded(rows: ColumnRows, format: CommonFormat, coding: Coding): PlannedImage {
  const { values, size } = coding.dictionary;
  const { nulls, nullStride } = rows.batch.vectors[0];
  const wideCodes = { layout: 'int32', data: coding.codes, width: WIDE_CODE_SIZE } as const;
  const codes = planImage(
    columnRows(createVector({ ...wideCodes, nulls, nullStride }), INTEGER, format.rowCount),
    { ...format, width: size <= LARGEST_NARROW_DICTIONARY ? 1 : WIDE_CODE_SIZE, isCoded: true },
    'plain',
  );
  const entryRows = columnRows(values, rows.type, size);
  const entryFormat = { rowCount: size, hasNulls: false, payloadBytes: payloadBytes(entryRows) };
  const entries = planImage(
    entryRows,
    { ...format, ...entryFormat, width: OFFSET_SIZE },
    'offsets',
  );
  return {
    size: codes.size + entries.size,
    write(image) {
      codes.write(image);
      entries.write(image + codes.size);
    },
  };
}
