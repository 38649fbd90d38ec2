/** Statements that leave nothing to decide are translated operator by operator, with no search. */
import { hasParameter } from '../../plan/expression-analysis.ts';
import { inputsOf, outputColumns } from '../../plan/logical-structure.ts';
import type { LogicalPlan } from '../../plan/logical.ts';
import type { PlanningEnvironment } from '../environment.ts';
import { type Estimator, functionRows } from '../estimation/estimator.ts';
import { IndexPaths } from '../indexes/index-paths.ts';
import { isUniqueMatch, keyRangeOf, probesOf } from '../indexes/key-range.ts';
import { restrictionsOf } from '../indexes/restrictions.ts';
import { usableIndexes } from '../indexes/usable.ts';
import type { Step } from '../step.ts';
import {
  asFilteredScan,
  type FilteredScan,
  inputBound,
  plainStep,
  scanStep,
  sortStep,
} from './operators.ts';

/** Reading this many rows takes less time than looking at their statistics. */
const TRIVIAL_ROWS = 1000;

export function isTrivial(plan: LogicalPlan, environment: PlanningEnvironment): boolean {
  const filteredScan = asFilteredScan(plan);
  if (filteredScan) return isTrivialScan(filteredScan, environment);
  switch (plan.kind) {
    case 'join':
    case 'shared-scan':
      return false;
    case 'function-scan':
      return !plan.operands.some(hasParameter) && functionRows(plan) <= TRIVIAL_ROWS;
    default:
      return inputsOf(plan).every((input) => isTrivial(input, environment));
  }
}

function isTrivialScan(filteredScan: FilteredScan, environment: PlanningEnvironment): boolean {
  const { scan, predicates } = filteredScan;
  if (keyIndexOf(filteredScan, environment)) return true;
  const avoidsScans = environment.options.tableScans === false;
  if (avoidsScans && usableIndexes(scan, predicates, environment).length > 0) return false;
  return environment.statistics(scan.table.oid).rowCount <= TRIVIAL_ROWS;
}

/** An index that finds the scan's one row by its key, which no other plan can beat. */
function keyIndexOf({ scan, predicates }: FilteredScan, environment: PlanningEnvironment) {
  if (predicates.length === 0) return undefined;
  const indexes = usableIndexes(scan, predicates, environment).filter(({ index }) => index.unique);
  if (indexes.length === 0) return undefined;
  const restrictions = restrictionsOf(predicates, scan);
  return indexes.find((usable) => {
    const range = keyRangeOf(usable, restrictions);
    return isUniqueMatch(usable, range) && probesOf(range.prefix) === 1;
  });
}

export function translate(plan: LogicalPlan, estimator: Estimator, bound?: number): Step {
  const volumeOf = (rows: number) => estimator.columns.volumeOf(rows, outputColumns(plan));
  const filteredScan = asFilteredScan(plan);
  if (filteredScan) {
    const tableRows = estimator.rowsOf(filteredScan.scan, []);
    const index = keyIndexOf(filteredScan, estimator.environment);
    if (!index) return scanStep(filteredScan, tableRows, estimator.columns, volumeOf);
    const { scan, predicates } = filteredScan;
    const paths = new IndexPaths(scan, predicates, [index], tableRows, estimator.columns);
    return paths.stepOf(paths.restricted()[0], volumeOf(1));
  }
  if (plan.kind === 'scan') throw new Error('a scan is translated with its predicates');
  const inputs = inputsOf(plan).map((each) => translate(each, estimator, inputBound(plan, bound)));
  if (plan.kind === 'sort') return sortStep(plan.keys, bound, inputs[0]);
  const inputRows = inputs.map(({ volume }) => volume.rows);
  return plainStep(plan, inputs, volumeOf(estimator.rowsOf(plan, inputRows)));
}
