import { columnReader, type ItemReader } from '../../kernels/item.ts';
import {
  type BatchInput,
  type KernelBuilder,
  type KernelCache,
  KernelSite,
} from '../../kernels/kernel.ts';
import type { Column, Expression } from '../../plan/expression.ts';
import { referencedColumns } from '../../plan/expression-analysis.ts';
import type { Batch } from '../../vectors/batch.ts';
import type { ExpressionRuntime } from '../runtime.ts';
import { codingOf } from './dictionary.ts';
import { Program, unlessError } from './program.ts';

/** Until it has seen this many rows, an operator is quicker without a kernel. */
const ROWS_BEFORE_KERNEL = 32;

/** One kind of kernel over a program's expressions, such as a filter or a projection. */
export interface ProgramKernels<Input, Facts> {
  readonly cache: KernelCache<Input, Facts>;
  generate(
    code: KernelBuilder<Input>,
    example: Batch,
    program: { readonly expressions: readonly Expression[]; readonly readers: ItemReader[] },
  ): Facts;
}

export interface Prepared<Input extends BatchInput, Facts> {
  readonly program: Program;
  readonly site: KernelSite<Input, Facts>;
}

/** An operator's programs: one for each way in which its columns turn out to be coded. */
export class ProgramCache<Input extends BatchInput, Facts> {
  private readonly programs = new Map<string, Prepared<Input, Facts> | undefined>();
  private positions: readonly number[] | undefined;
  private rowsSeen = 0;

  constructor(
    private readonly kernels: ProgramKernels<Input, Facts>,
    private readonly expressions: readonly Expression[],
    private readonly columns: readonly Column[],
    private readonly runtime: ExpressionRuntime,
  ) {}

  /** Gives nothing when the batch is for the scalar implementations. */
  programFor(batch: Batch): Prepared<Input, Facts> | undefined {
    this.rowsSeen += batch.count;
    if (!this.runtime.kernels || this.rowsSeen < ROWS_BEFORE_KERNEL) return undefined;
    this.positions ??= referencedColumns(this.expressions)
      .map((column) => this.columns.findIndex(({ id }) => id === column.id))
      .filter((position) => position >= 0);
    let codings = '';
    for (const position of this.positions) codings += `${codingOf(batch.vectors[position])},`;
    if (!this.programs.has(codings)) this.programs.set(codings, this.prepare(batch));
    return this.programs.get(codings);
  }

  private prepare(batch: Batch): Prepared<Input, Facts> | undefined {
    const { kernels, expressions, columns, runtime } = this;
    const program = unlessError(() => new Program(expressions, columns, batch, runtime));
    if (!program) return undefined;
    const site = new KernelSite(kernels.cache, program.key, (code, example) => {
      const readers = program.inputTypes.map((type, at) => columnReader(code, example, at, type));
      return kernels.generate(code, example, { expressions: program.expressions, readers });
    });
    return { program, site };
  }
}
