/** The steps of the operators that have just one implementation. */
import { scalarFunction } from '../../functions/registry.ts';
import { contains, isVolatile } from '../../plan/expression-analysis.ts';
import { conjunctsOf } from '../../plan/expression-builders.ts';
import type { Assignment, Expression, SortKey } from '../../plan/expression.ts';
import type { Aggregate, Join, Limit, LogicalPlan, Scan, Sort } from '../../plan/logical.ts';
import type { HashAggregate, PhysicalPlan } from '../../plan/physical.ts';
import { COST } from '../cost/constants.ts';
import { expressionWork, scanPredicateWork } from '../cost/expression-work.ts';
import { aggregateWork, sortWork, windowWork } from '../cost/operator-work.ts';
import { clampRows } from '../estimation/cardinality.ts';
import type { ColumnEstimates } from '../estimation/columns.ts';
import { determiningKeys } from '../estimation/dependencies.ts';
import { ASSUMED_ROUNDS, knownCount } from '../estimation/estimator.ts';
import { estimateTablePredicates } from '../estimation/table-predicates.ts';
import { makeStep, type Step, totalWork, UNFINISHED, type Volume } from '../step.ts';
import { streamingStep } from './recursion.ts';

export type PlainOperator =
  | Exclude<LogicalPlan, Scan | Sort | Aggregate>
  | (Aggregate & Pick<HashAggregate, 'leadingKeys' | 'sortedBy'>);

/** A step is made from its input's step, and never looks at the logical input. */
export const NO_INPUT = { kind: 'values', columns: [], rows: [] } as const;

export interface FilteredScan {
  readonly scan: Scan;
  readonly predicates: readonly Expression[];
}

const INFALLIBLE_KERNELS = ['like', 'not-like', 'character-length', 'trim-padding'];
const FEWEST_SPARED_BYTES = 16;
/** A higher bound could never take effect. */
const LARGEST_BOUND = 2 ** 31 - 1;

const { id, columns, estimate } = UNFINISHED;

export function asFilteredScan(plan: LogicalPlan): FilteredScan | undefined {
  if (plan.kind === 'scan') return { scan: plan, predicates: [] };
  if (plan.kind !== 'filter') return undefined;
  const below = asFilteredScan(plan.input);
  return below && { ...below, predicates: [...below.predicates, ...conjunctsOf(plan.predicate)] };
}

export function computes({ column, expression }: Assignment): boolean {
  return expression.kind !== 'column' || expression.id !== column.id;
}

export function scanStep(
  { scan, predicates }: FilteredScan,
  tableRows: number,
  estimates: ColumnEstimates,
  volumeOf: (rows: number) => Volume,
): Step {
  const { all, each } = estimateTablePredicates(predicates, tableRows, estimates);
  const tests = predicates.map((predicate, index) => {
    const work = scanPredicateWork(predicate, estimates);
    return { predicate, work, kept: each[index], rank: rankOf(predicate, work, each[index]) };
  });
  tests.sort((first, second) => first.rank - second.rank);
  const rowWork = tests.reduceRight((later, { work, kept }) => work + kept * later, 0);
  const operator: PhysicalPlan = {
    kind: 'table-scan',
    id,
    columns,
    estimate,
    table: scan.table,
    sources: scan.sources,
    predicates: tests.map(({ predicate }) => predicate),
    joinFilters: [],
    parallel: false,
  };
  const volume = volumeOf(clampRows(tableRows * all));
  const work = tableRows * (COST.scan + rowWork);
  return { ...makeStep(operator, [], volume, work), sourceRows: tableRows };
}

/**
 * The work for each row dropped. A predicate that might fail or has effects keeps its place behind
 * all others, since one written before it may be its guard, as in `b <> 0 AND a / b > 1`.
 */
function rankOf(predicate: Expression, work: number, kept: number): number {
  if (isVolatile(predicate) || mayFail(predicate)) return Number.MAX_VALUE;
  return work / Math.max(1 - kept, 1e-6);
}

function mayFail(predicate: Expression): boolean {
  return contains(predicate, (part) => {
    if (part.kind === 'cast') return part.method !== 'relabel';
    if (part.kind !== 'call') return false;
    const { comparison, kernel = '' } = scalarFunction(part.function);
    return !comparison && !INFALLIBLE_KERNELS.includes(kernel);
  });
}

/** Puts first the keys that tell the groups apart, if that spares hashing wide ones. */
export function withLeadingKeys(plan: Aggregate, estimates: ColumnEstimates): PlainOperator {
  const leading = determiningKeys(plan.keys, estimates);
  const others = plan.keys.filter((key) => !leading.includes(key));
  if (estimates.volumeOf(1, others).width < FEWEST_SPARED_BYTES) return plan;
  return { ...plan, keys: [...leading, ...others], leadingKeys: leading.length };
}

export function sortStep(keys: readonly SortKey[], bound: number | undefined, input: Step): Step {
  const { rows } = input.volume;
  return makeStep(
    { kind: 'sort', id, columns, estimate, input: input.operator, keys, bound },
    [input],
    { ...input.volume, rows: clampRows(Math.min(rows, bound ?? rows)) },
    sortWork(rows, bound),
  );
}

/** How many first rows the operator reads of its input, when `bound` of its own are wanted. */
export function inputBound(plan: LogicalPlan, bound: number | undefined): number | undefined {
  if (plan.kind === 'project') return bound;
  return plan.kind === 'limit' && !plan.ties ? limitBound(plan) : undefined;
}

function limitBound({ count, offset }: Limit): number | undefined {
  const bound = (knownCount(count) ?? Infinity) + (offset ? (knownCount(offset) ?? Infinity) : 0);
  return bound > 0 && bound <= LARGEST_BOUND ? bound : undefined;
}

export function plainStep(plan: PlainOperator, planned: readonly Step[], volume: Volume): Step {
  const inputs =
    plan.kind === 'recursive-union'
      ? [planned[0], streamingStep(planned[1], plan.recursion) ?? planned[1]]
      : planned;
  if (plan.kind === 'project' && !plan.assignments.some(computes)) return inputs[0];
  const children = inputs.map(({ operator }) => operator);
  const rows = plan.kind === 'project' ? inputs[0].volume.rows : volume.rows;
  const work = localWork(plan, inputs, volume);
  return makeStep(physicalOperator(plan, children), inputs, { ...volume, rows }, work);
}

export function filterStep(predicates: readonly Expression[], input: Step, volume: Volume): Step {
  return makeStep(
    { kind: 'filter', id, columns, estimate, input: input.operator, predicates },
    [input],
    volume,
    input.volume.rows * expressionWork(predicates),
  );
}

function physicalOperator(plan: PlainOperator, inputs: readonly PhysicalPlan[]): PhysicalPlan {
  const [input] = inputs;
  const parallel = false;
  switch (plan.kind) {
    case 'values':
      return {
        kind: 'values-scan',
        id,
        columns: plan.columns,
        estimate,
        rows: plan.rows,
        parallel,
      };
    case 'function-scan':
    case 'shared-scan':
      return { id, columns, estimate, parallel, ...plan };
    case 'work-scan':
      return { id, columns, estimate, ...plan };
    case 'expand':
      return { ...plan, id, columns, estimate, input };
    case 'recursive-union':
      return { ...plan, id, columns, estimate, inputs, working: plan.columns };
    case 'filter':
      return {
        kind: 'filter',
        id,
        columns,
        estimate,
        input,
        predicates: conjunctsOf(plan.predicate),
      };
    case 'project': {
      const assignments = plan.assignments.filter(computes);
      return { kind: 'project', id, columns, estimate, input, assignments };
    }
    case 'aggregate': {
      const { keys, leadingKeys, sortedBy, aggregates } = plan;
      const phase = 'complete';
      return {
        kind: 'hash-aggregate',
        id,
        columns,
        estimate,
        phase,
        input,
        keys,
        leadingKeys,
        sortedBy,
        aggregates,
      };
    }
    case 'limit': {
      const { count, offset, ties } = plan;
      return { kind: 'limit', id, columns, estimate, input, count, offset, ties };
    }
    case 'window':
    case 'contenders':
    case 'repeat':
      return { ...plan, id, columns, estimate, input };
    case 'distinct-on':
      return { kind: 'first-of-group', id, columns, estimate, input, keys: plan.keys };
    case 'union-all': {
      const { inputColumns } = plan;
      return { kind: 'append', id, columns: plan.columns, estimate, inputs, inputColumns };
    }
    case 'join':
      return dependentJoin(plan, input, inputs[1]);
  }
}

function dependentJoin(join: Join, left: PhysicalPlan, right: PhysicalPlan): PhysicalPlan {
  const { type, condition, mark } = join;
  if (type === 'full') throw new Error('a full join is never dependent');
  return { kind: 'dependent-join', id, columns, estimate, type, left, right, condition, mark };
}

function localWork(plan: PlainOperator, inputs: readonly Step[], volume: Volume): number {
  const inputRows = inputs[0]?.volume.rows ?? 0;
  switch (plan.kind) {
    case 'values':
    case 'function-scan':
    case 'expand':
      return volume.rows * COST.scalarCall;
    case 'recursive-union':
      return ASSUMED_ROUNDS * (COST.rerun + totalWork(inputs[1]));
    case 'work-scan':
    case 'shared-scan':
    case 'limit':
    case 'union-all':
    case 'repeat':
      return volume.rows * COST.scan;
    case 'contenders':
      return inputRows * COST.aggregateRow;
    case 'window':
      return windowWork(plan, volume);
    case 'filter':
      return inputRows * expressionWork([plan.predicate]);
    case 'project':
      return inputRows * expressionWork(plan.assignments.map(({ expression }) => expression));
    case 'aggregate':
      return aggregateWork(plan.aggregates, inputRows, volume);
    case 'distinct-on':
      return aggregateWork([], inputRows, volume);
    case 'join':
      return inputRows * (COST.rerun + totalWork(inputs[1]));
  }
}
