import type { TableStatistics } from '../../catalog/statistics.ts';
import { required } from '../../errors/invariant.ts';
import { aggregateFunction, tableFunction } from '../../functions/registry.ts';
import { singleRow } from '../../functions/single-row.ts';
import { referencedColumns } from '../../plan/expression-analysis.ts';
import { conjunctsOf } from '../../plan/expression-builders.ts';
import type { Column, Expression } from '../../plan/expression.ts';
import { outputColumns } from '../../plan/logical-structure.ts';
import {
  type Aggregate,
  type Contenders,
  type LogicalPlan,
  type Repeat,
  ROW_ID_POSITION,
  type Scan,
  type SharedScan,
} from '../../plan/logical.ts';
import { type SetCall, setOutputsOf } from '../../plan/set-calls.ts';
import type { PlanningEnvironment } from '../environment.ts';
import { clampRows, countGroups, growthOf } from './cardinality.ts';
import { ColumnEstimates } from './columns.ts';
import { distributionOfResults } from './group-results.ts';
import { conjunctionSelectivity } from './selectivity.ts';

const USUAL_ARRAY_SIZE = 10;
const DEFAULT_FUNCTION_ROWS = 1000;
/** For each input row, whose arguments are mostly short lists. */
const EXPANDED_ROWS = 10;
/** Nothing is known of a recursion: neither the rows of a round, nor how many rounds it takes. */
const WORK_ROWS = 100;
export const ASSUMED_ROUNDS = 10;
/** The part of its input that a limit of unknown size is taken to keep. */
const UNKNOWN_LIMIT = 0.1;

/** Estimates a statement's operators from the leaves up, and learns their columns on the way. */
export class Estimator {
  readonly columns: ColumnEstimates;
  private readonly shared = new Map<number, { rows: number; columns: readonly Column[] }>();

  /** Without `detailed`, all that is asked of a table is its number of rows. */
  constructor(
    readonly environment: PlanningEnvironment,
    private readonly detailed: boolean,
  ) {
    this.columns = new ColumnEstimates(environment.context);
  }

  defineShared(id: number, rows: number, columns: readonly Column[]): void {
    this.shared.set(id, { rows, columns });
  }

  /** Call it once for each operator, after its inputs. Joins that can be reordered go elsewhere. */
  rowsOf(plan: LogicalPlan, inputRows: readonly number[]): number {
    return clampRows(this.estimate(plan, inputRows));
  }

  private estimate(plan: LogicalPlan, inputRows: readonly number[]): number {
    const [rows] = inputRows;
    switch (plan.kind) {
      case 'scan':
        return this.scanRows(plan, this.environment.statistics(plan.table.oid));
      case 'shared-scan':
        return this.sharedRows(plan);
      case 'values':
        return this.opaque(plan.columns, plan.rows.length);
      case 'function-scan':
        return this.opaque(outputColumns(plan), functionRows(plan));
      case 'expand': {
        const each = Math.max(...plan.calls.map((call) => functionRows(call, EXPANDED_ROWS)));
        return this.opaque(setOutputsOf(plan), rows * each);
      }
      case 'work-scan':
        return this.opaque(outputColumns(plan), WORK_ROWS);
      case 'recursive-union':
        return this.opaque(plan.columns, rows + ASSUMED_ROUNDS * inputRows[1]);
      case 'union-all':
        return this.opaque(
          plan.columns,
          inputRows.reduce((sum, each) => sum + each, 0),
        );
      case 'filter':
        return rows * this.selectivityOf(plan.predicate);
      case 'project':
        for (const { column, expression } of plan.assignments) {
          if (expression.kind === 'column' && expression.id === column.id) continue;
          this.columns.defineComputed(column, expression);
        }
        return rows;
      case 'join': {
        const matches = inputRows[1] * this.selectivityOf(plan.condition);
        return rows * growthOf(plan.type, matches, Math.min(0.5, matches));
      }
      case 'aggregate':
        return this.groupRows(plan, rows);
      case 'distinct-on':
        return countGroups(plan.keys, rows, this.columns);
      case 'window':
        return this.opaque(
          plan.calls.map(({ column }) => column),
          rows,
        );
      case 'contenders':
        return this.contendingRows(plan, rows);
      case 'repeat':
        return this.repeatedRows(plan, rows);
      case 'sort':
        return rows;
      case 'limit': {
        const rest = rows - (knownCount(plan.offset) ?? 0);
        return plan.count ? Math.min(rest, knownCount(plan.count) ?? rows * UNKNOWN_LIMIT) : rest;
      }
    }
  }

  private selectivityOf(predicate: Expression): number {
    return conjunctionSelectivity(conjunctsOf(predicate), this.columns);
  }

  private scanRows({ sources }: Scan, table: TableStatistics): number {
    const origin = { rows: clampRows(table.rowCount), table: this.detailed ? table : undefined };
    for (const { column, position } of sources) {
      if (position === ROW_ID_POSITION) this.columns.defineOpaque([column], origin.rows);
      else this.columns.defineStored(column, origin, position);
    }
    return origin.rows;
  }

  private groupRows({ keys, aggregates }: Aggregate, inputRows: number): number {
    const groups = countGroups(keys, inputRows, this.columns);
    const grouping = { keys, inputRows, groups };
    // Groups of n different sizes take about n * n / 2 rows.
    const sizes = Math.min(groups, Math.sqrt(2 * inputRows));
    const origin = { rows: groups };
    for (const call of aggregates) {
      const isCount = aggregateFunction(call.function).kernel === 'count';
      const domain = isCount ? sizes : groups;
      const distribution = (asMean: boolean) =>
        distributionOfResults(call, grouping, this.columns, asMean);
      this.columns.defineResult(call.column, { origin, domain, isCount, distribution });
    }
    return groups;
  }

  /** Of n rows in random order, about k * (1 + ln(n / k)) are among the best k when they come. */
  private contendingRows({ partition, places }: Contenders, inputRows: number): number {
    const best = Math.min(inputRows, places * countGroups(partition, inputRows, this.columns));
    return best * (1 + Math.log(inputRows / best));
  }

  /** The added columns have as many combinations as the copies have groups between them. */
  private repeatedRows({ added, copies }: Repeat, inputRows: number): number {
    const groupsOf = (copy: readonly Expression[]) =>
      countGroups(referencedColumns(copy), inputRows, this.columns);
    this.opaque(
      added,
      copies.reduce((sum, copy) => sum + groupsOf(copy), 0),
    );
    return inputRows * copies.length;
  }

  private sharedRows({ shared, sources }: SharedScan): number {
    const { rows, columns } = required(this.shared.get(shared), 'shared plan');
    for (const { column, position } of sources) {
      this.columns.defineComputed(column, columns[position]);
    }
    return rows;
  }

  private opaque(columns: readonly Column[], rows: number): number {
    this.columns.defineOpaque(columns, clampRows(rows));
    return rows;
  }
}

export function functionRows(
  { function: id, operands }: SetCall,
  otherwise = DEFAULT_FUNCTION_ROWS,
): number {
  const values = operands.flatMap((operand) =>
    operand.kind === 'constant' ? [operand.value] : [],
  );
  if (id === singleRow.id) return 1;
  if (values.includes(null)) return 0;
  if (values.length < operands.length && tableFunction(id).walksArray) return USUAL_ARRAY_SIZE;
  const known = values.length === operands.length && tableFunction(id).estimateRows?.(values);
  return typeof known === 'number' && !Number.isNaN(known) ? known : otherwise;
}

/** The value of a limit's count or offset, if it is a constant that the limit will accept. */
export function knownCount(bound: Expression | undefined): number | undefined {
  if (bound?.kind !== 'constant' || typeof bound.value !== 'bigint') return undefined;
  return bound.value >= 0n ? Number(bound.value) : undefined;
}
