import { Gatherer } from '../../kernels/gather.ts';
import { fixedKernel } from '../../kernels/kernel.ts';
import { ALL_ROWS } from '../../kernels/tables.ts';
import { type Address, NULL_ADDRESS, readWord, writeWord } from '../../memory/heap.ts';
import type { Column } from '../../plan/expression.ts';
import type { HashJoin } from '../../plan/physical.ts';
import {
  type Batch,
  createBatch,
  ROW_NUMBER_SIZE,
  SELECTION_BYTES,
  withVectors,
} from '../../vectors/batch.ts';
import type { Vector } from '../../vectors/vector.ts';
import { element, i32 } from '../../wasm/instructions.ts';
import { Filter } from '../expressions/filter.ts';
import { Projector } from '../expressions/projector.ts';
import { pointedFields } from '../rows/row-layout.ts';
import type { ExpressionRuntime } from '../runtime.ts';
import { forEachSelected, wordAt } from '../selection.ts';
import { picker } from '../stream.ts';
import { KeyFilter } from './key-filter.ts';
import {
  CURSOR_INDEX,
  CURSOR_REPEATS,
  CURSOR_ROW,
  CURSOR_SIZE,
  type MatchMode,
  matchSite,
} from './match-kernel.ts';
import { pairTestsOf, usedColumns } from './shape.ts';
import type { JoinTable } from './table.ts';

/** Matching rows, side by side. */
export interface Pairs {
  /** Of the prober's `pairColumns`. It may have no rows. */
  readonly batch: Batch;
  /** For each row number of the batch: that of its probe row, and its build row's address. */
  readonly probeRows: Address;
  readonly buildRows: Address;
}

/** Moves the batch's i-th word to the place of its i-th row. */
const spread = fixedKernel<{ batch: Batch; words: Address; output: Address }>((code) => {
  const words = code.argument((input) => input.words);
  const output = code.argument((input) => input.output);
  forEachSelected(code, (row, index) =>
    code.emit(i32.store(element(output, row, ROW_NUMBER_SIZE), wordAt(words, index))),
  );
});

function modeOf(join: HashJoin, table: JoinTable): MatchMode {
  if (table.shape.testsPresence) return 'first';
  const onlyFlags = join.type === 'right-semi' || join.type === 'right-anti';
  return onlyFlags && pairTestsOf(join).length === 0 ? 'unmatched' : 'all';
}

/** Finds the pairs that match, whatever the join's type then makes of them. */
export class Prober {
  readonly probeColumns: readonly Column[];
  readonly pairColumns: readonly Column[];
  /** Keeps the `probeColumns` of a probe batch. */
  readonly pickProbeColumns: (batch: Batch) => Batch;
  private readonly keys: Projector;
  private readonly keyFilter: KeyFilter;
  private readonly residual: Filter;
  private readonly match: ReturnType<typeof matchSite>;
  private readonly keyFields: readonly Vector[];
  private readonly columnFields: readonly Vector[];
  private readonly probeGatherer: Gatherer;
  private readonly buildGatherer: Gatherer;
  private readonly cursor: Address;
  private readonly probeRows: Address;
  private readonly buildRows: Address;
  private readonly spreadRows: Address;

  constructor(
    join: HashJoin,
    private readonly table: JoinTable,
    runtime: ExpressionRuntime,
  ) {
    const { workspace } = runtime;
    const { shape } = table;
    const typesOf = (columns: readonly Column[]) => columns.map(({ type }) => type);
    this.probeColumns = usedColumns(join, join.probe.columns);
    this.pairColumns = [...this.probeColumns, ...shape.columns];
    this.pickProbeColumns = picker(join.probe.columns, this.probeColumns);
    const keys = join.keys.map(({ probe }) => probe);
    this.keys = new Projector(keys, join.probe.columns, runtime);
    this.keyFilter = new KeyFilter(table, workspace);
    this.residual = new Filter(join.residual, this.pairColumns, runtime);
    this.match = matchSite(table, modeOf(join, table));
    const fields = pointedFields(shape.layout.fields, table.rows.facts);
    this.keyFields = shape.keys.map(({ field }) => fields[field]);
    this.columnFields = fields.slice(0, shape.columns.length);
    this.probeGatherer = new Gatherer(typesOf(this.probeColumns), workspace);
    this.buildGatherer = new Gatherer(typesOf(shape.columns), workspace);
    this.cursor = workspace.region.allocate(CURSOR_SIZE);
    [this.probeRows, this.buildRows, this.spreadRows] = [0, 1, 2].map(() =>
      workspace.region.allocate(SELECTION_BYTES),
    );
  }

  *pairs(input: Batch): Generator<Pairs> {
    const { table, cursor, probeRows, buildRows } = this;
    if (table.rowCount === 0) return;
    const keys = this.keys.project(input).vectors;
    const probe = this.pickProbeColumns(input);
    if (table.addressing === 'set') {
      yield { batch: this.keyFilter.select(probe, keys), probeRows: ALL_ROWS, buildRows };
      return;
    }
    const candidates = this.keyFilter.selectIfUseful(probe, keys);
    const batch = withVectors(candidates, [...keys, ...this.keyFields]);
    writeWord(cursor + CURSOR_INDEX, 0);
    writeWord(cursor + CURSOR_ROW, 0);
    while (readWord(cursor + CURSOR_INDEX) < batch.count) {
      const count = this.match.run({ batch, table, cursor, probeRows, buildRows });
      if (count === 0) return;
      const repeats = readWord(cursor + CURSOR_REPEATS) !== 0;
      const pairs = repeats ? this.compacted(probe, count) : this.inPlace(probe, count);
      yield { ...pairs, batch: this.residual.select(pairs.batch) };
    }
  }

  /** With one match at most for each probe row, as along a foreign key, its columns stay put. */
  private inPlace(probe: Batch, count: number): Pairs {
    const { probeRows, buildRows, spreadRows } = this;
    const rows = count === probe.count ? probe : createBatch(probe.vectors, count, probeRows);
    const isDense = rows.selection === NULL_ADDRESS;
    if (!isDense) spread({ batch: rows, words: buildRows, output: spreadRows });
    return this.withBuildColumns(rows, ALL_ROWS, isDense ? buildRows : spreadRows);
  }

  private compacted(probe: Batch, count: number): Pairs {
    const vectors = this.probeGatherer.gather(
      probe.vectors,
      this.probeRows,
      createBatch([], count),
    );
    return this.withBuildColumns(createBatch(vectors, count), this.probeRows, this.buildRows);
  }

  private withBuildColumns(rows: Batch, probeRows: Address, buildRows: Address): Pairs {
    const built = this.buildGatherer.gather(this.columnFields, buildRows, rows);
    return { batch: withVectors(rows, [...rows.vectors, ...built]), probeRows, buildRows };
  }
}
