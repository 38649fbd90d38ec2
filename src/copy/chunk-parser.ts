/**
 * Turns a chunk into columns, a slice of rows at a time: one pass splits the lines into fields,
 * and then one for each column converts them. That isn't the order of the data, so its errors
 * only say that there is a fault: `row-reader.ts` finds the first, and words it.
 */
import { alignUp, bytesAt, heapBytes, NULL_ADDRESS } from '../memory/heap.ts';
import type { Region } from '../memory/region.ts';
import type { Workspace } from '../memory/workspace.ts';
import { evaluateConstant } from '../plan/evaluate.ts';
import { isVolatile } from '../plan/expression-analysis.ts';
import type { TypeDefinition } from '../types/definition.ts';
import { definitionOf, parseValue } from '../types/registry.ts';
import { type SqlType, TEXT } from '../types/sql-type.ts';
import type { Value } from '../types/value.ts';
import { bytesOf, writeItem } from '../vectors/values.ts';
import { createVector, REFERENCE_SIZE, type Vector } from '../vectors/vector.ts';
import { type Chunk, readRecord } from './chunk.ts';
import { badFormat } from './copy-errors.ts';
import { isValidText } from './encoding.ts';
import { forced, splitFields } from './fields.ts';
import { convertFields } from './kernels/convert.ts';
import { planSplit, splitLines, type SplitPlan } from './kernels/split.ts';
import type { CopyTarget } from './options.ts';

/** The lines and fields of this many rows stay in the processor's cache between passes. */
const SLICE_ROWS = 1024;
/** Columns start on different cache lines of a page, since they are written side by side. */
const CACHE_LINE = 64;

/** A vector for each column of the table. They point into the chunk and the workspace. */
export function parseChunk(target: CopyTarget, chunk: Chunk, workspace: Workspace): Vector[] {
  const parser = new ChunkParser(target, chunk, workspace);
  for (let first = 0; first < chunk.rowCount; first += SLICE_ROWS) {
    parser.parseSlice(first, Math.min(SLICE_ROWS, chunk.rowCount - first));
  }
  return parser.columns.map((vector) => {
    const hasNulls = bytesAt(vector.nulls, chunk.rowCount).includes(1);
    return hasNulls ? vector : createVector({ ...vector, nulls: NULL_ADDRESS });
  });
}

/** Every slot has room for a reference, so that a field can be converted where it is. */
function allocateColumns(types: readonly SqlType[], rowCount: number, workspace: Workspace) {
  const capacity = alignUp(rowCount, CACHE_LINE);
  const size = capacity * (REFERENCE_SIZE + 1) + CACHE_LINE;
  const block = workspace.allocate(types.length * size);
  return types.map((type, position) => {
    const data = block + position * size;
    const nulls = data + capacity * REFERENCE_SIZE;
    return createVector({ layout: definitionOf(type).layout, data, stride: REFERENCE_SIZE, nulls });
  });
}

class ChunkParser {
  readonly columns: readonly Vector[];
  private readonly data: Buffer;
  private readonly region: Region;
  private readonly plan: SplitPlan;

  constructor(
    private readonly target: CopyTarget,
    private readonly chunk: Chunk,
    workspace: Workspace,
  ) {
    const types = target.table.columns.map(({ type }) => type);
    this.columns = allocateColumns(types, chunk.rowCount, workspace);
    this.data = bytesAt(chunk.bytes, chunk.length);
    this.region = workspace.region;
    const fields = target.positions.map((position) => this.columns[position]);
    this.plan = planSplit(fields, target.options, this.region);
    this.fillOtherColumns();
    this.fillDrawnColumns();
  }

  parseSlice(first: number, count: number): void {
    this.split(first, count);
    for (const position of this.target.positions) this.convert(position, first, count);
    this.evaluateVolatileDefaults(first, count);
  }

  private split(first: number, count: number): void {
    const { plan, chunk } = this;
    const { start } = readRecord(chunk.records, first);
    const { end } = readRecord(chunk.records, first + count - 1);
    if (!isValidText(this.data.subarray(start, end))) throw badFormat('invalid encoding');
    splitLines({ plan, chunk, first, count, splitOnHost: (row) => this.splitOnHost(row) });
  }

  private splitOnHost(row: number): void {
    const { positions, options } = this.target;
    const { start, end } = readRecord(this.chunk.records, row);
    if (positions.length === 0 && start === end) return;
    const fields = splitFields(this.data.subarray(start, end), this.plan.dialect);
    if (fields.length !== positions.length) throw badFormat('wrong number of fields');
    const text = definitionOf(TEXT);
    fields.forEach((field, index) =>
      this.write(positions[index], row, forced(field, index, options), text),
    );
  }

  private convert(position: number, first: number, count: number): void {
    const { type } = this.target.table.columns[position];
    const slots = this.columns[position];
    const definition = definitionOf(type);
    const convertOnHost = (row: number) => {
      const value = parseValue(bytesOf(slots, row).toString(), type, this.target.context);
      this.write(position, row, value, definition);
    };
    convertFields({ type, slots, first, count, region: this.region.handle, convertOnHost });
  }

  /** With what is the same in every row. */
  private fillOtherColumns(): void {
    const { table, positions, defaults, context } = this.target;
    const { rowCount } = this.chunk;
    const copied = new Set(positions);
    table.columns.forEach(({ type }, position) => {
      if (copied.has(position)) return;
      const expression = defaults.find((entry) => entry.position === position)?.expression;
      if (expression && isVolatile(expression)) return;
      const value = expression ? evaluateConstant(expression, context) : null;
      const { data, nulls } = this.columns[position];
      this.write(position, 0, value, definitionOf(type));
      bytesAt(data, rowCount * REFERENCE_SIZE).fill(heapBytes.slice(data, data + REFERENCE_SIZE));
      heapBytes.fill(heapBytes[nulls], nulls, nulls + rowCount);
    });
  }

  private fillDrawnColumns(): void {
    for (const { position, values } of this.chunk.drawn ?? []) {
      const definition = definitionOf(this.target.table.columns[position].type);
      values.forEach((value, row) => this.write(position, row, value, definition));
    }
  }

  private evaluateVolatileDefaults(first: number, count: number): void {
    for (const { position, expression } of this.target.defaults) {
      if (!isVolatile(expression)) continue;
      const definition = definitionOf(this.target.table.columns[position].type);
      for (let row = first; row < first + count; row++) {
        this.write(position, row, evaluateConstant(expression, this.target.context), definition);
      }
    }
  }

  private write(position: number, row: number, value: Value, definition: TypeDefinition): void {
    const { data, nulls } = this.columns[position];
    const slot = data + row * REFERENCE_SIZE;
    heapBytes[nulls + row] = Number(value === null);
    if (value === null) heapBytes.fill(0, slot, slot + REFERENCE_SIZE);
    else writeItem(slot, value, definition, this.region);
  }
}
