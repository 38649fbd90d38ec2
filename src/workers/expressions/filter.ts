import { type Address, NULL_ADDRESS } from '../../memory/heap.ts';
import type { Column, Expression } from '../../plan/expression.ts';
import type { Batch } from '../../vectors/batch.ts';
import type { ExpressionRuntime } from '../runtime.ts';
import { SelectionBuffer } from '../selection.ts';
import { LaneSite, type LaneTest } from './lane-kernel.ts';
import { type LaneTester, laneTesterOf } from './lane-tests.ts';
import { Predicate } from './predicate.ts';

const FEWEST_ROWS_FOR_LANES = 64;

function isZero(data: Address): LaneTest {
  return { data, width: 1, test: 'equal', negated: false, against: 'constant', operand: 0 };
}

/**
 * Keeps the rows that satisfy all of some predicates. Those that suit SIMD, which can't raise an
 * error, go first and together. Each of the others sees only the rows that are left.
 */
export class Filter {
  private readonly predicates: readonly Predicate[];
  private readonly selection: SelectionBuffer;
  private readonly lanes = new LaneSite();
  private testers: readonly (LaneTester | undefined)[] | undefined;

  constructor(
    private readonly expressions: readonly Expression[],
    private readonly columns: readonly Column[],
    private readonly runtime: ExpressionRuntime,
  ) {
    this.predicates = expressions.map((expression) => new Predicate(expression, columns, runtime));
    this.selection = new SelectionBuffer(runtime.workspace);
  }

  /**
   * `between` may drop more rows after the SIMD kernel, before the costlier predicates. `hidden` has
   * a byte for each row of a batch without a selection, 1 for one that no predicate may fail on.
   */
  select(batch: Batch, between?: (batch: Batch) => Batch, hidden = NULL_ADDRESS): Batch {
    const tests: LaneTest[] = hidden === NULL_ADDRESS ? [] : [isZero(hidden)];
    const others = this.takeLaneTests(batch, tests);
    if (tests.length > 0) {
      const kept = this.lanes.select({ tests, count: batch.count, output: this.selection.address });
      batch = this.selection.narrow(batch, kept);
    }
    if (between && batch.count > 0) batch = between(batch);
    for (const predicate of others) {
      if (batch.count > 0) batch = predicate.select(batch);
    }
    return batch;
  }

  /** Gives the predicates that remain. */
  private takeLaneTests(batch: Batch, tests: LaneTest[]): readonly Predicate[] {
    const { expressions, columns, runtime } = this;
    const isDense = batch.selection === NULL_ADDRESS && batch.count >= FEWEST_ROWS_FOR_LANES;
    if (!runtime.kernels || !isDense) return this.predicates;
    const testers = (this.testers ??= expressions.map((expression) =>
      laneTesterOf(expression, columns, runtime),
    ));
    return this.predicates.filter((_, index) => {
      const found = testers[index]?.(batch);
      if (found) tests.push(...found);
      return !found;
    });
  }
}
