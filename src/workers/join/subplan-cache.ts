import type { Workspace } from '../../memory/workspace.ts';
import type { Column, Expression } from '../../plan/expression.ts';
import { isVolatile, referencedColumns, valueKey } from '../../plan/expression-analysis.ts';
import type { PhysicalPlan } from '../../plan/physical.ts';
import { childrenOf, operatorExpressions } from '../../plan/physical-structure.ts';
import { hasVolatileSetCall } from '../../plan/set-calls.ts';
import { layoutOfColumns } from '../rows/row-layout.ts';
import { readRows, type RowSet } from '../rows/row-set.ts';
import { RowWriter } from '../rows/row-writer.ts';
import type { Runtime } from '../runtime.ts';
import { sliceBatch } from '../selection.ts';
import type { Stream } from '../stream.ts';

const MOST_ROWS = 100_000;
const MOST_ENTRIES = 20_000;

function operatorsOf(plan: PhysicalPlan): PhysicalPlan[] {
  return [plan, ...childrenOf(plan).flatMap(operatorsOf)];
}

/** Remembers a subplan's rows by the values of its outer references, until it is full. */
export class SubplanCache {
  private readonly entries = new Map<string, RowSet>();
  private readonly references: readonly Column[];
  private readonly writer: RowWriter | undefined;
  private rowsWritten = 0;

  constructor(
    private readonly plan: PhysicalPlan,
    outerColumns: readonly Column[],
    private readonly needsOneRow: boolean,
    workspace: Workspace,
  ) {
    const operators = operatorsOf(plan);
    const expressions: Expression[] = operators.flatMap(operatorExpressions);
    this.references = referencedColumns(expressions).filter((column) =>
      outerColumns.some(({ id }) => id === column.id),
    );
    if (operators.some(hasVolatileSetCall) || expressions.some(isVolatile)) return;
    this.writer = new RowWriter(layoutOfColumns(plan.columns), workspace.createRegion());
  }

  *rows(runtime: Runtime): Stream {
    const { writer } = this;
    if (!writer) return yield* this.compute(runtime);
    const key = this.references.map((column) => valueKey(runtime.outerValue(column))).join();
    const known = this.entries.get(key);
    if (known) return yield* readRows(known, writer.layout);

    // Rows of a run that its reader abandoned are still in the writer.
    writer.take();
    let complete = this.entries.size < MOST_ENTRIES;
    for (const batch of this.compute(runtime)) {
      complete &&= (this.rowsWritten += batch.count) <= MOST_ROWS;
      if (complete && batch.count > 0) writer.append(batch);
      // The reader stops at this row, so it is the last chance.
      if (complete && batch.count > 0 && this.needsOneRow) this.entries.set(key, writer.take()[0]);
      yield batch;
    }
    if (complete && !this.entries.has(key)) this.entries.set(key, writer.take()[0]);
  }

  private *compute(runtime: Runtime): Stream {
    for (const batch of runtime.open(this.plan, runtime)) {
      const isLast = this.needsOneRow && batch.count > 0;
      yield isLast ? sliceBatch(batch, 0, 1) : batch;
      if (isLast) return;
    }
  }
}
