/** A table's statistics, put together from the summaries that sealing left and from its tail. */
import type { ColumnStatistics } from '../catalog/statistics.ts';
import type { Arena } from '../memory/arena.ts';
import { Workspace } from '../memory/workspace.ts';
import type { TypeDefinition } from '../types/definition.ts';
import { definitionOf } from '../types/registry.ts';
import type { SqlType } from '../types/sql-type.ts';
import type { Datum, Value } from '../types/value.ts';
import { valueReader } from '../vectors/values.ts';
import { FULL_WIDTHS, type Vector } from '../vectors/vector.ts';
import type { Contents } from './contents.ts';
import { columnRows } from './encoding/column-kernel.ts';
import { holdsBytes } from './encoding/measure.ts';
import { estimateDistinct } from './encoding/sketch.ts';
import { type ColumnSummary, summarize } from './encoding/summary.ts';
import { bufferVector } from './row-buffer.ts';
import { groupVector } from './row-group.ts';

const SAMPLE_SIZE = 2000;
/** Of a long value, the sample keeps only the start, as it lives on the JavaScript heap. */
const LONGEST_SAMPLED_VALUE = 1024;
/** Statistics are kept until the table has grown by this factor. */
const TOLERATED_GROWTH = 1.1;

/** A column of one row group or tail. */
interface Piece {
  readonly rowCount: number;
  readonly vector: Vector;
  readonly summary: ColumnSummary;
}

let cachesMade = 0;

/** The statistics of every version of a table that starts with the same `sampledRows` rows. */
export class StatisticsCache {
  readonly version = cachesMade++;
  private readonly columns = new Map<number, ColumnStatistics>();

  constructor(private readonly sampledRows: number) {}

  isFreshFor(rowCount: number): boolean {
    return rowCount <= this.sampledRows * TOLERATED_GROWTH;
  }

  column(parts: readonly Contents[], position: number, type: SqlType, arena: Arena) {
    let statistics = this.columns.get(position);
    if (!statistics) {
      const pieces = parts.flatMap((part) => piecesOf(part, position, type, arena));
      const sample = drawSample(pieces, this.sampledRows, type);
      statistics = { ...combine(pieces, definitionOf(type)), sample };
      this.columns.set(position, statistics);
    }
    return statistics;
  }
}

function piecesOf({ groups, tail }: Contents, position: number, type: SqlType, arena: Arena) {
  const pieces = groups.map(({ address, rowCount, summaries }): Piece => {
    return { rowCount, vector: groupVector(address, position), summary: summaries[position] };
  });
  if (!tail) return pieces;
  const workspace = new Workspace(arena);
  try {
    const vector = bufferVector(tail, position);
    const summary = summarize(columnRows(vector, type, tail.rowCount), workspace);
    return [...pieces, { rowCount: tail.rowCount, vector, summary }];
  } finally {
    workspace.dispose();
  }
}

function combine(pieces: readonly Piece[], definition: TypeDefinition) {
  const total = (part: (piece: Piece) => number) =>
    pieces.reduce((sum, piece) => sum + part(piece), 0);
  const rowCount = total((piece) => piece.rowCount);
  const valueCount = rowCount - total(({ summary }) => summary.nullCount);
  const summaries = pieces.map(({ summary }) => summary);
  const extremes = summaries
    .flatMap(({ minimum, maximum }) => [minimum, maximum])
    .filter((value): value is Datum => value !== null)
    .sort((left, right) => definition.compare?.(left, right) ?? 0);
  return {
    nullFraction: rowCount === 0 ? 0 : 1 - valueCount / rowCount,
    distinctCount: Math.min(valueCount, estimateDistinct(summaries.map(({ sketch }) => sketch))),
    averageWidth:
      holdsBytes(definition) && valueCount > 0
        ? total(({ summary }) => summary.payloadBytes) / valueCount
        : FULL_WIDTHS[definition.layout],
    minimum: extremes.at(0) ?? null,
    maximum: extremes.at(-1) ?? null,
  };
}

/** A number in [0, 1) that depends on the index alone, but shows no pattern. */
function jitter(index: number): number {
  let bits = Math.imul(index + 1, 0x9e3779b1);
  bits = Math.imul(bits ^ (bits >>> 15), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return ((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32;
}

/** One row from each of `SAMPLE_SIZE` nearly equal stretches of the table, in ascending order. */
function sampleRows(rowCount: number): number[] {
  const size = Math.min(rowCount, SAMPLE_SIZE);
  const startOf = (stretch: number) => Math.floor((stretch * rowCount) / size);
  return Array.from({ length: size }, (_, stretch) => {
    const length = startOf(stretch + 1) - startOf(stretch);
    return startOf(stretch) + Math.floor(jitter(stretch) * length);
  });
}

function drawSample(pieces: readonly Piece[], sampledRows: number, type: SqlType): Value[] {
  const rows = sampleRows(sampledRows);
  const sample: Value[] = [];
  let first = 0;
  for (const { rowCount, vector } of pieces) {
    const read = valueReader(vector, type);
    while (sample.length < rows.length && rows[sample.length] < first + rowCount) {
      sample.push(shortened(read(rows[sample.length] - first)));
    }
    first += rowCount;
  }
  return sample;
}

/** Copies, since a slice would keep the whole value alive. */
function shortened(value: Value): Value {
  const isSequence = typeof value === 'string' || value instanceof Uint8Array;
  if (!isSequence || value.length <= LONGEST_SAMPLED_VALUE) return value;
  if (typeof value !== 'string') return Uint8Array.from(value.subarray(0, LONGEST_SAMPLED_VALUE));
  return Buffer.from(value.slice(0, LONGEST_SAMPLED_VALUE)).toString();
}
