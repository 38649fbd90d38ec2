import { KernelCache, selectRows } from '../../kernels/kernel.ts';
import type { Address } from '../../memory/heap.ts';
import type { Region } from '../../memory/region.ts';
import type { Column, Expression } from '../../plan/expression.ts';
import { isVolatile } from '../../plan/expression-analysis.ts';
import type { Batch } from '../../vectors/batch.ts';
import type { ExpressionRuntime } from '../runtime.ts';
import { SelectionBuffer } from '../selection.ts';
import { isTrueItem, KERNEL_FAILED } from './generation.ts';
import { ExpressionGenerator } from './generator.ts';
import { unlessError } from './program.ts';
import { ProgramCache, type ProgramKernels } from './program-cache.ts';
import { ScalarExpression } from './scalar.ts';

interface SelectionInput {
  readonly batch: Batch;
  readonly output: Address;
}

const selectionKernels: ProgramKernels<SelectionInput, void> = {
  cache: new KernelCache(),
  generate: (code, example, { expressions, readers }) =>
    selectRows(code, example, (row) =>
      isTrueItem(new ExpressionGenerator(code, readers, row).generate(expressions[0])),
    ),
};

/** Keeps the rows for which one expression is true. */
export class Predicate {
  private readonly programs: ProgramCache<SelectionInput, void> | undefined;
  private readonly selection: SelectionBuffer;
  private scalar: ScalarExpression | undefined;
  private scratch: Region | undefined;

  constructor(
    private readonly expression: Expression,
    private readonly columns: readonly Column[],
    private readonly runtime: ExpressionRuntime,
  ) {
    this.selection = new SelectionBuffer(runtime.workspace);
    this.programs = isVolatile(expression)
      ? undefined
      : new ProgramCache(selectionKernels, [expression], columns, runtime);
  }

  select(batch: Batch): Batch {
    let kept = this.byKernel(batch);
    if (kept === KERNEL_FAILED) {
      this.scalar ??= new ScalarExpression(this.expression, this.columns, this.runtime);
      kept = this.scalar.select(batch, this.selection.address);
    }
    return this.selection.narrow(batch, kept);
  }

  private byKernel(source: Batch): number {
    const prepared = this.programs?.programFor(source);
    if (!prepared) return KERNEL_FAILED;
    const scratch = (this.scratch ??= this.runtime.workspace.createRegion());
    scratch.reset();
    const batch = unlessError(() => prepared.program.inputsFor(source, scratch));
    return batch ? prepared.site.run({ batch, output: this.selection.address }) : KERNEL_FAILED;
  }
}
