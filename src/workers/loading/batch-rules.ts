/** A table's row rules for a batch at a time, through the engine's kernels. */
import { required } from '../../errors/invariant.ts';
import { SqlError } from '../../errors/sql-error.ts';
import type { CallContext } from '../../functions/declaration.ts';
import type { Workspace } from '../../memory/workspace.ts';
import type { Column, Expression } from '../../plan/expression.ts';
import { columnRows } from '../../storage/encoding/column-kernel.ts';
import { countNulls } from '../../storage/encoding/measure.ts';
import type { RowRules } from '../../storage/row-rules/row-rules.ts';
import { BOOLEAN } from '../../types/sql-type.ts';
import type { Value } from '../../types/value.ts';
import { type Batch, rowAt, withVectors } from '../../vectors/batch.ts';
import { valueReader } from '../../vectors/values.ts';
import { Projector } from '../expressions/projector.ts';

export interface RuleRuntime {
  readonly workspace: Workspace;
  readonly context: CallContext;
  readonly kernels: boolean;
}

/** For batches that have all of the table's columns. */
export function rowProjector(
  expressions: readonly Expression[],
  { columns }: RowRules,
  runtime: RuleRuntime,
): Projector {
  const outerValue = ({ name }: Column) => required<Value>(undefined, `column ${name}`);
  return new Projector(expressions, columns, { ...runtime, parameters: [], outerValue });
}

export class BatchRules {
  private readonly generator: Projector;
  private readonly tester: Projector;

  constructor(
    private readonly rules: RowRules,
    runtime: RuleRuntime,
  ) {
    const values = rules.generated.map(({ expression }) => expression);
    const tests = rules.checks.map(({ expression }) => expression);
    this.generator = rowProjector(values, rules, runtime);
    this.tester = rowProjector(tests, rules, runtime);
  }

  /**
   * Gives the batch with its generated columns, valid until the next call. Kernels don't go in the
   * order of the rows, so a batch with any fault goes through `checkRow`, which throws for the first.
   */
  complete(batch: Batch, checkRow: (index: number) => void): Batch {
    let failure: unknown;
    try {
      const complete = this.generate(batch);
      if (!this.hasForbiddenNull(complete) && !this.failsCheck(complete)) return complete;
    } catch (error) {
      if (!(error instanceof SqlError)) throw error;
      failure = error;
    }
    for (let index = 0; index < batch.count; index++) checkRow(index);
    throw failure instanceof SqlError ? failure : new Error('a row broke a rule only in its batch');
  }

  private generate(batch: Batch): Batch {
    const computed = this.generator.project(batch);
    const vectors = [...batch.vectors];
    this.rules.generated.forEach(({ position }, at) => (vectors[position] = computed.vectors[at]));
    return withVectors(batch, vectors);
  }

  private hasForbiddenNull({ vectors, count, selection }: Batch): boolean {
    return this.rules.table.columns.some(
      ({ notNull, type }, position) =>
        notNull && countNulls(columnRows(vectors[position], type, count, selection)) > 0,
    );
  }

  private failsCheck(batch: Batch): boolean {
    return this.tester.project(batch).vectors.some((verdicts) => {
      const read = valueReader(verdicts, BOOLEAN);
      for (let index = 0; index < batch.count; index++) {
        if (read(rowAt(batch, index)) === false) return true;
      }
      return false;
    });
  }
}
