import { forEachRow, KernelCache } from '../../kernels/kernel.ts';
import { allocateOutputs, placeOutputs, writeOutputs } from '../../kernels/output.ts';
import type { Address } from '../../memory/heap.ts';
import type { Region } from '../../memory/region.ts';
import type { Column, Expression } from '../../plan/expression.ts';
import { isVolatile } from '../../plan/expression-analysis.ts';
import { type Batch, withVectors } from '../../vectors/batch.ts';
import type { Vector } from '../../vectors/vector.ts';
import type { ExpressionRuntime } from '../runtime.ts';
import { KERNEL_FAILED } from './generation.ts';
import { ExpressionGenerator } from './generator.ts';
import { unlessError } from './program.ts';
import { ProgramCache, type ProgramKernels } from './program-cache.ts';
import { ScalarExpression } from './scalar.ts';

interface ProjectionInput {
  readonly batch: Batch;
  readonly outputs: Address;
}

const needsKernel = (expression: Expression) => expression.kind !== 'column';

const projectionKernels: ProgramKernels<ProjectionInput, Vector[]> = {
  cache: new KernelCache(),
  generate: (code, example, { expressions, readers }) =>
    forEachRow(code, example, (row) => {
      const generator = new ExpressionGenerator(code, readers, row);
      const items = expressions.filter(needsKernel).map((part) => generator.generate(part));
      return writeOutputs(code, row, items);
    }),
};

/** Where one of a projection's results comes from. */
type Origin =
  | { readonly kind: 'input'; readonly position: number }
  | { readonly kind: 'fused'; readonly index: number }
  | { readonly kind: 'volatile'; readonly scalar: ScalarExpression };

/** Computes expressions over batches, all in one kernel. The results keep the batch's selection. */
export class Projector {
  private readonly origins: readonly Origin[];
  private readonly fused: Expression[] = [];
  private readonly programs: ProgramCache<ProjectionInput, Vector[]>;
  private scalars: ScalarExpression[] | undefined;
  private scratch: Region | undefined;
  private outputs: Address | undefined;

  constructor(
    expressions: readonly Expression[],
    private readonly columns: readonly Column[],
    private readonly runtime: ExpressionRuntime,
  ) {
    this.origins = expressions.map((expression) => this.originOf(expression));
    this.programs = new ProgramCache(projectionKernels, this.fused, columns, runtime);
  }

  project(batch: Batch): Batch {
    this.scratch?.reset();
    const fused = this.fused.length === 0 ? [] : (this.byKernel(batch) ?? this.byScalars(batch));
    const vectors = this.origins.map((origin) => {
      if (origin.kind === 'input') return batch.vectors[origin.position];
      return origin.kind === 'fused'
        ? fused[origin.index]
        : origin.scalar.project(batch, this.scratchRegion());
    });
    return withVectors(batch, vectors);
  }

  private originOf(expression: Expression): Origin {
    const position =
      expression.kind === 'column' ? this.columns.findIndex(({ id }) => id === expression.id) : -1;
    if (position >= 0) return { kind: 'input', position };
    // A kernel that fails computes its rows again, which a volatile function would notice.
    if (!isVolatile(expression)) return { kind: 'fused', index: this.fused.push(expression) - 1 };
    const scalar = new ScalarExpression(expression, this.columns, this.runtime);
    return { kind: 'volatile', scalar };
  }

  private scratchRegion(): Region {
    return (this.scratch ??= this.runtime.workspace.createRegion());
  }

  private byKernel(source: Batch): Vector[] | undefined {
    const prepared = this.programs.programFor(source);
    if (!prepared) return undefined;
    const { program, site } = prepared;
    const batch = unlessError(() => program.inputsFor(source, this.scratchRegion()));
    if (!batch) return undefined;
    let computed: Vector[] = [];
    if (program.expressions.some(needsKernel)) {
      const outputs = (this.outputs ??= allocateOutputs(this.runtime.workspace, this.fused.length));
      const kernel = site.kernelFor(batch);
      if (kernel.run({ batch, outputs }) === KERNEL_FAILED) return undefined;
      computed = placeOutputs(kernel.facts, outputs);
    }
    let next = 0;
    return program.expressions.map((expression) =>
      expression.kind === 'column' ? batch.vectors[expression.id] : computed[next++],
    );
  }

  private byScalars(batch: Batch): Vector[] {
    const { columns, runtime } = this;
    this.scalars ??= this.fused.map((part) => new ScalarExpression(part, columns, runtime));
    return this.scalars.map((scalar) => scalar.project(batch, this.scratchRegion()));
  }
}
