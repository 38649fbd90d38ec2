import type { InsertStep, ModifyStep } from '../../binder/changes/bound-write.ts';
import { required } from '../../errors/invariant.ts';
import { SqlError } from '../../errors/sql-error.ts';
import { andThen, type MaybePromise } from '../../storage/maybe-promise.ts';
import { failingRow } from '../../storage/row-rules/violations.ts';
import type { Value } from '../../types/value.ts';
import type { HeldRows } from './held-rows.ts';
import type { StatementRun } from './statement-run.ts';

/** What follows the change of each row: it is counted, checked against its views, and returned. */
export class ChangedRows {
  private readonly returned: HeldRows | undefined;
  private readonly changes: HeldRows | undefined;

  constructor(
    private readonly step: InsertStep | ModifyStep,
    private readonly run: StatementRun,
    private readonly outcome: { rowCount: number },
  ) {
    this.returned = step.result && run.held.create(step.result);
    this.changes = step.returning?.changes && run.held.create(step.returning.changes);
  }

  noteStored(fields: readonly Value[], values: readonly Value[]): MaybePromise<void> {
    const checks = this.step.target.viewChecks;
    if (!checks) return this.note(fields, values);
    return andThen(this.run.ask(checks.test, values), (results = []) => {
      const view = checks.views.find((_, index) => results[index] !== true);
      if (!view) return this.note(fields, values);
      const message = `new row violates check option for view "${view.name}"`;
      const detail = failingRow(this.step.target.table, values, this.run.host.context);
      throw new SqlError('withCheckOptionViolation', message, { detail });
    });
  }

  /** `values` are read only by RETURNING. */
  note(fields: readonly Value[], values: readonly Value[]): MaybePromise<void> {
    const { returned, changes, step } = this;
    const ordinal = this.outcome.rowCount++;
    if (!returned || !step.returning) return undefined;
    if (changes) return changes.add([...fields, ...values, BigInt(ordinal)]);
    return andThen(this.run.ask(step.returning.query, fields.concat(values)), (row) =>
      returned.add(required(row, 'row of RETURNING')),
    );
  }

  /** After the step's last row. */
  finish(): MaybePromise<void> {
    const { returned, changes, step } = this;
    if (!returned || !step.returning || !changes?.rowCount) return undefined;
    return this.run.forEachRow(
      { query: step.returning.query() },
      { take: (row) => returned.add(row) },
    );
  }
}

/** `old`, with the fields from `firstField` on at these positions. */
export function withAssigned(
  old: readonly Value[],
  positions: readonly number[],
  fields: readonly Value[],
  firstField = 0,
): Value[] {
  const values = old.slice();
  for (let at = 0; at < positions.length; at++) values[positions[at]] = fields[firstField + at];
  return values;
}
