/** Generated columns and checks for a batch at a time, through the engine's kernels. */
import { required } from '../../errors/invariant.ts';
import type { Workspace } from '../../memory/workspace.ts';
import type { Column } from '../../plan/expression.ts';
import { BOOLEAN } from '../../types/sql-type.ts';
import type { Value } from '../../types/value.ts';
import { type Batch, rowAt, withVectors } from '../../vectors/batch.ts';
import { valueReader } from '../../vectors/values.ts';
import { Projector } from '../../workers/expressions/projector.ts';
import type { CompiledRules } from './compiled-rules.ts';
import { rowReader } from './scans.ts';
import { checkViolation } from './violations.ts';
import type { WriteHost } from './write-host.ts';

/** The result lives in the workspace. An error may be about any row that has a fault. */
export function completeBatch(
  { table, columns, generated, checks }: CompiledRules,
  batch: Batch,
  { context, kernels }: WriteHost,
  workspace: Workspace,
): Batch {
  const outerValue = ({ name }: Column) => required<Value>(undefined, `column ${name}`);
  const runtime = { workspace, context, kernels, parameters: [], outerValue };
  const values = generated.map(({ value }) => value.expression);
  const computed = new Projector(values, columns, runtime).project(batch);
  const vectors = [...batch.vectors];
  generated.forEach(({ position }, at) => (vectors[position] = computed.vectors[at]));
  const complete = withVectors(batch, vectors);
  const tests = checks.map(({ test }) => test.expression);
  const verdicts = new Projector(tests, columns, runtime).project(complete);
  checks.forEach(({ constraint }, at) => {
    const read = valueReader(verdicts.vectors[at], BOOLEAN);
    for (let index = 0; index < batch.count; index++) {
      if (read(rowAt(batch, index)) !== false) continue;
      throw checkViolation(table, constraint, rowReader(complete, columns)(index), context);
    }
  });
  return complete;
}
