/** Statements that leave nothing to decide are translated operator by operator, with no search. */
import { hasParameter } from '../../plan/expression-analysis.ts';
import { inputsOf, outputColumns } from '../../plan/logical-structure.ts';
import type { LogicalPlan } from '../../plan/logical.ts';
import type { PlanningEnvironment } from '../environment.ts';
import { type Estimator, functionRows } from '../estimation/estimator.ts';
import type { Step } from '../step.ts';
import { asFilteredScan, inputBound, plainStep, scanStep, sortStep } from './operators.ts';

/** Reading this many rows takes less time than looking at their statistics. */
const TRIVIAL_ROWS = 1000;

export function isTrivial(plan: LogicalPlan, environment: PlanningEnvironment): boolean {
  switch (plan.kind) {
    case 'join':
    case 'shared-scan':
      return false;
    case 'scan':
      return environment.statistics(plan.table.oid).rowCount <= TRIVIAL_ROWS;
    case 'function-scan':
      return !plan.operands.some(hasParameter) && functionRows(plan) <= TRIVIAL_ROWS;
    default:
      return inputsOf(plan).every((input) => isTrivial(input, environment));
  }
}

export function translate(plan: LogicalPlan, estimator: Estimator, bound?: number): Step {
  const volumeOf = (rows: number) => estimator.columns.volumeOf(rows, outputColumns(plan));
  const filteredScan = asFilteredScan(plan);
  if (filteredScan) {
    const tableRows = estimator.rowsOf(filteredScan.scan, []);
    return scanStep(filteredScan, tableRows, estimator.columns, volumeOf);
  }
  if (plan.kind === 'scan') throw new Error('a scan is translated with its predicates');
  const inputs = inputsOf(plan).map((each) => translate(each, estimator, inputBound(plan, bound)));
  if (plan.kind === 'sort') return sortStep(plan.keys, bound, inputs[0]);
  const inputRows = inputs.map(({ volume }) => volume.rows);
  return plainStep(plan, inputs, volumeOf(estimator.rowsOf(plan, inputRows)));
}
