/** What each type of join makes of a probe batch's pairs. */
import { required } from '../../errors/invariant.ts';
import { SqlError } from '../../errors/sql-error.ts';
import { fillWords } from '../../kernels/fill.ts';
import { Gatherer } from '../../kernels/gather.ts';
import { fixedKernel } from '../../kernels/kernel.ts';
import { type Address, heapBytes, readWord } from '../../memory/heap.ts';
import type { Column } from '../../plan/expression.ts';
import { isNull } from '../../plan/expression-builders.ts';
import type { HashJoin } from '../../plan/physical.ts';
import { type Batch, BATCH_SIZE, ROW_NUMBER_SIZE, withVectors } from '../../vectors/batch.ts';
import { constantVector } from '../../vectors/values.ts';
import { createVector, type Vector } from '../../vectors/vector.ts';
import { element, i32 } from '../../wasm/instructions.ts';
import { Predicate } from '../expressions/predicate.ts';
import { pointedFields } from '../rows/row-layout.ts';
import type { ExpressionRuntime } from '../runtime.ts';
import { forEachSelected, setFlags, wordAt } from '../selection.ts';
import { PAUSE, picker, type Stream } from '../stream.ts';
import { ProbeFlags } from './probe-flags.ts';
import { type Pairs, Prober } from './prober.ts';
import { markTestOf, MATCHED_OFFSET, tracksBuildMatches } from './shape.ts';
import { HAS_NULL_KEY, type JoinTable } from './table.ts';

/** Gives batches of the join's columns. */
export type BatchJoiner = (probe: Batch) => Stream;

interface Probing {
  readonly join: HashJoin;
  readonly table: JoinTable;
  readonly prober: Prober;
  readonly runtime: ExpressionRuntime;
}

export function batchJoiner(join: HashJoin, table: JoinTable, runtime: ExpressionRuntime) {
  const probing = { join, table, runtime, prober: new Prober(join, table, runtime) };
  switch (join.type) {
    case 'inner':
    case 'left':
    case 'right':
    case 'full':
      return pairJoiner(probing);
    case 'semi':
    case 'anti':
      return presenceJoiner(probing);
    case 'right-semi':
    case 'right-anti':
      return flaggingJoiner(probing);
    case 'single':
      return singleJoiner(probing);
    case 'mark':
      return markJoiner(probing);
  }
}

export function nullVectors(columns: readonly Column[], runtime: ExpressionRuntime): Vector[] {
  return columns.map(({ type }) => constantVector(null, type, runtime.workspace.region));
}

export function tooManyRows(): SqlError {
  const message = 'more than one row returned by a subquery used as an expression';
  return new SqlError('cardinalityViolation', message);
}

function flagBuildRows({ batch, buildRows }: Pairs): void {
  setFlags({ batch, flags: MATCHED_OFFSET, indexes: buildRows, value: 1 });
}

function pairJoiner({ join, table, prober, runtime }: Probing): BatchJoiner {
  const output = picker(prober.pairColumns, join.columns);
  const keepsProbeRows = join.type === 'left' || join.type === 'full';
  const matched = keepsProbeRows ? new ProbeFlags(runtime.workspace) : undefined;
  const nulls = keepsProbeRows ? nullVectors(table.shape.columns, runtime) : [];
  const flagsBuildRows = tracksBuildMatches(join);
  return function* (probe) {
    matched?.fill(0);
    for (const pairs of prober.pairs(probe)) {
      matched?.set(pairs.batch, 1, pairs.probeRows);
      if (flagsBuildRows) flagBuildRows(pairs);
      yield output(pairs.batch);
    }
    if (!matched) return;
    const unmatched = matched.select(prober.pickProbeColumns(probe), 0);
    yield output(withVectors(unmatched, [...unmatched.vectors, ...nulls]));
  };
}

function presenceJoiner({ join, prober, runtime }: Probing): BatchJoiner {
  const output = picker(join.probe.columns, join.columns);
  const matched = new ProbeFlags(runtime.workspace);
  return function* (probe) {
    matched.fill(0);
    for (const { batch, probeRows } of prober.pairs(probe)) {
      matched.set(batch, 1, probeRows);
      yield PAUSE;
    }
    yield output(matched.select(probe, join.type === 'semi' ? 1 : 0));
  };
}

function flaggingJoiner({ prober }: Probing): BatchJoiner {
  return function* (probe) {
    for (const pairs of prober.pairs(probe)) {
      flagBuildRows(pairs);
      yield PAUSE;
    }
  };
}

/** Notes each probe row's build row in `partners`. Gives 1 if one already had another than `none`. */
const notePartners = fixedKernel<Pairs & { partners: Address; none: Address }>((code) => {
  const probeRows = code.argument((input) => input.probeRows);
  const buildRows = code.argument((input) => input.buildRows);
  const partners = code.argument((input) => input.partners);
  const none = code.argument((input) => input.none);
  forEachSelected(code, (row) => {
    const partner = code.let(element(partners, wordAt(probeRows, row), ROW_NUMBER_SIZE));
    code.if(i32.notEqual(i32.load(partner), none), () => code.return(i32.constant(1)));
    code.emit(i32.store(partner, wordAt(buildRows, row)));
  });
});

/** A probe row with no match gets a row of NULLs as its partner, which keeps the batch whole. */
function singleJoiner({ join, table, prober, runtime }: Probing): BatchJoiner {
  const { workspace } = runtime;
  const { columns, layout } = table.shape;
  const output = picker([...join.probe.columns, ...columns], join.columns);
  const none = workspace.region.allocateZeroed(layout.size);
  for (const { nullOffset } of layout.fields) heapBytes[none + nullOffset] = 1;
  const facts = table.rows.facts.map((known) => ({ ...known, nullable: true }));
  const fields = pointedFields(layout.fields.slice(0, columns.length), facts);
  const types = columns.map(({ type }) => type);
  const gatherer = new Gatherer(types, workspace);
  const partners = workspace.region.allocate(BATCH_SIZE * ROW_NUMBER_SIZE);
  return function* (probe) {
    fillWords({ address: partners, count: BATCH_SIZE, word: none });
    for (const pairs of prober.pairs(probe)) {
      if (notePartners({ ...pairs, partners, none }) !== 0) throw tooManyRows();
      yield PAUSE;
    }
    const built = gatherer.gather(fields, partners, probe);
    yield output(withVectors(probe, [...probe.vectors, ...built]));
  };
}

function markJoiner({ join, table, prober, runtime }: Probing): BatchJoiner {
  const output = picker([...join.probe.columns, required(join.mark, 'mark').column], join.columns);
  const [holds, unknown] = [0, 1].map(() => new ProbeFlags(runtime.workspace));
  const test = markTestOf(join);
  const passes = test && new Predicate(test, prober.pairColumns, runtime);
  const testIsNull = test && new Predicate(isNull(test), prober.pairColumns, runtime);
  // With the key as the test, a NULL on either side leaves it open against every row of the other.
  const byKey = !test && table.rowCount > 0;
  const keyIsNull = byKey && new Predicate(isNull(join.keys[0].probe), join.probe.columns, runtime);
  const buildHasNull = byKey && readWord(table.record + HAS_NULL_KEY) !== 0;
  return function* (probe) {
    holds.fill(0);
    unknown.fill(buildHasNull ? 1 : 0);
    if (keyIsNull) unknown.set(keyIsNull.select(probe), 1);
    for (const { batch, probeRows } of prober.pairs(probe)) {
      if (batch.count > 0) {
        holds.set(passes?.select(batch) ?? batch, 1, probeRows);
        if (testIsNull) unknown.set(testIsNull.select(batch), 1, probeRows);
      }
      yield PAUSE;
    }
    unknown.set(holds.select(probe, 1), 0);
    const mark = createVector({ layout: 'boolean', data: holds.address, nulls: unknown.address });
    yield output(withVectors(probe, [...probe.vectors, mark]));
  };
}
