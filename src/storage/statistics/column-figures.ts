/** The figures of a column that need no file: from its groups' summaries, and from its tails. */
import type { Arena } from '../../memory/arena.ts';
import { Workspace } from '../../memory/workspace.ts';
import { definitionOf } from '../../types/registry.ts';
import type { Datum, Value } from '../../types/value.ts';
import { FULL_WIDTHS } from '../../vectors/vector.ts';
import { columnRows } from '../encoding/column-kernel.ts';
import { holdsBytes } from '../encoding/measure.ts';
import { summarize } from '../encoding/summary.ts';
import type { GroupSummary } from '../groups/row-group.ts';
import { ABSENT, columnSlot, type WantedColumn } from '../tables/columns.ts';
import type { Segment } from '../tables/segment.ts';

/** Of all the stored rows, dead ones too. */
export interface ColumnFigures {
  readonly rowCount: number;
  readonly nullCount: number;
  readonly averageWidth: number;
  readonly minimum: Value;
  readonly maximum: Value;
  readonly tailSketches: readonly Uint8Array[];
}

type Summary = GroupSummary & { readonly sketch?: Uint8Array };

export function figuresOf(
  segments: readonly Segment[],
  column: WantedColumn,
  arena: Arena,
): ColumnFigures {
  const definition = definitionOf(column.type);
  const summaries = segments.map((segment) => summaryOf(segment, column, arena));
  const rowCount = sum(segments.map((segment) => segment.rowCount));
  const nullCount = sum(summaries.map((summary) => summary.nullCount));
  const extremes = summaries
    .flatMap(({ minimum, maximum }) => [minimum, maximum])
    .filter((value): value is Datum => value !== null && value !== undefined)
    .sort((left, right) => definition.compare?.(left, right) ?? 0);
  return {
    rowCount,
    nullCount,
    averageWidth:
      holdsBytes(definition) && nullCount < rowCount
        ? sum(summaries.map(({ payloadBytes }) => payloadBytes)) / (rowCount - nullCount)
        : FULL_WIDTHS[definition.layout],
    minimum: extremes.at(0) ?? null,
    maximum: extremes.at(-1) ?? null,
    tailSketches: summaries.flatMap(({ sketch }) => (sketch ? [sketch] : [])),
  };
}

function sum(numbers: readonly number[]): number {
  return numbers.reduce((total, number) => total + number, 0);
}

function summaryOf(segment: Segment, column: WantedColumn, arena: Arena): Summary {
  const slot = columnSlot(segment.columns, column);
  if (slot === ABSENT) return summaryOfConstant(column.missingValue ?? null, segment.rowCount);
  if (segment.kind === 'group') return segment.group.summaries[slot];
  const workspace = new Workspace(arena);
  try {
    return summarize(columnRows(segment.data[slot], column.type, segment.rowCount), workspace);
  } finally {
    workspace.dispose();
  }
}

function summaryOfConstant(value: Value, rowCount: number): Summary {
  const width = typeof value === 'string' || value instanceof Uint8Array ? value.length : 0;
  const nullCount = value === null ? rowCount : 0;
  return { nullCount, payloadBytes: width * rowCount, minimum: value, maximum: value };
}
