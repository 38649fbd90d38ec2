/**
 * When READ COMMITTED has waited for a row that was then updated, the statement goes on with the
 * new version if that still qualifies. The test is the statement's own plan, cut down to one row:
 * each locked table gives its new version, and every other source the row that it gave before.
 * So the query has to carry those other rows along, as far as the plan uses them.
 */
import { passThrough } from '../../plan/expression-builders.ts';
import type { Column, ColumnId } from '../../plan/expression.ts';
import { inputsOf, outputColumns, withInputs } from '../../plan/logical-structure.ts';
import {
  type LogicalPlan,
  type LogicalQuery,
  ROW_ID_POSITION,
  type Scan,
} from '../../plan/logical.ts';
import { BIGINT } from '../../types/sql-type.ts';
import type { Projection } from '../queries/plans.ts';
import { finishQuery } from '../queries/query.ts';
import type { StatementState } from '../scope.ts';
import type { RowQuery } from './bound-write.ts';
import { noteAllUses, noteOwnUses } from './column-uses.ts';
import { type Input, inputRow, inputsFrom, rowQuery } from './row-query.ts';

/** A scan of all of a table's columns, and the column that is to identify its rows. */
export interface TracedScan {
  readonly scan: Scan;
  readonly rowId: Column;
}

export interface TracedQuery {
  /** Its fields are the identifiers, the columns asked for, and what the re-check needs. */
  readonly query: LogicalQuery;
  readonly recheck: RowQuery;
  readonly inRowOrder: RowQuery;
  /** Nothing but the traced scans gives it rows. */
  readonly isOfScansOnly: boolean;
}

export function traceScan(scan: Scan, { columns }: StatementState): TracedScan {
  return { scan, rowId: columns.create('ctid', BIGINT, scan.table.alias) };
}

export function traceRows(
  root: Projection,
  scans: readonly TracedScan[],
  statement: StatementState,
): TracedQuery {
  const tracer = new Tracer(root, scans);
  const traced = tracer.visit(root.plan).plan;
  const fields = [...scans.map(({ rowId }) => rowId), ...root.columns, ...tracer.carried];
  const recheck = rowQuery(statement, () => ({
    plan: withOneRowEach(traced, tracer.inputsOfLeaves(fields), statement),
    columns: fields,
  }));
  const inRowOrder = rowQuery(statement, () => {
    const keys = scans.map(({ rowId }) => ({
      column: rowId,
      descending: false,
      nullsFirst: false,
    }));
    return { plan: { kind: 'sort', input: traced, keys }, columns: fields };
  });
  const query = finishQuery(traced, fields, statement);
  return { query, recheck, inRowOrder, isOfScansOnly: tracer.otherSources.size === 0 };
}

interface Traced {
  readonly plan: LogicalPlan;
  /** What the operators above must pass on. */
  readonly passed: readonly Column[];
}

class Tracer {
  /** The largest parts of the plan that hold no traced scan, and their columns that it uses. */
  readonly otherSources = new Map<LogicalPlan, readonly Column[]>();
  private readonly identifiedScans = new Map<Scan, Scan>();
  private used: ReadonlySet<ColumnId> | undefined;

  constructor(
    private readonly root: Projection,
    private readonly scans: readonly TracedScan[],
  ) {}

  get carried(): Column[] {
    return [...this.otherSources.values()].flat();
  }

  /** Where each leaf finds its values: in the fields, or in the versions that follow them. */
  inputsOfLeaves(fields: readonly Column[]): Map<LogicalPlan, Input[]> {
    const fromField = (column: Column): Input => [column, fields.lastIndexOf(column)];
    const leaves = new Map<LogicalPlan, Input[]>();
    for (const [source, columns] of this.otherSources) leaves.set(source, columns.map(fromField));
    let next = fields.length;
    for (const { scan, rowId } of this.scans) {
      const version = inputsFrom(next, outputColumns(scan));
      leaves.set(this.identifiedScans.get(scan) ?? scan, [...version, fromField(rowId)]);
      next += version.length;
    }
    return leaves;
  }

  /** Makes the plan give the identifiers and the carried columns too. */
  visit(plan: LogicalPlan): Traced {
    const traced = this.scans.find(({ scan }) => scan === plan);
    if (traced) return this.identify(traced);
    if (!this.holdsScan(plan)) return this.carry(plan);
    const inputs = inputsOf(plan).map((input) =>
      input === rowSubqueryOf(plan) ? { plan: input, passed: [] } : this.visit(input),
    );
    const passed = inputs.flatMap((input) => input.passed);
    const rebuilt = withInputs(
      plan,
      inputs.map((input) => input.plan),
    );
    if (rebuilt.kind !== 'project') return { plan: rebuilt, passed };
    const given = outputColumns(rebuilt);
    const added = passed.filter((column) => !given.includes(column)).map(passThrough);
    return { plan: { ...rebuilt, assignments: [...rebuilt.assignments, ...added] }, passed };
  }

  private holdsScan(plan: LogicalPlan): boolean {
    const isTraced = this.scans.some(({ scan }) => scan === plan);
    return isTraced || inputsOf(plan).some((input) => this.holdsScan(input));
  }

  private identify({ scan, rowId }: TracedScan): Traced {
    const source = { column: rowId, position: ROW_ID_POSITION, notNull: true };
    const plan = { ...scan, sources: [...scan.sources, source] };
    this.identifiedScans.set(scan, plan);
    return { plan, passed: [rowId] };
  }

  private carry(plan: LogicalPlan): Traced {
    const used = (this.used ??= this.usedAboveSources());
    const passed = outputColumns(plan).filter(({ id }) => used.has(id));
    this.otherSources.set(plan, passed);
    return { plan, passed };
  }

  private usedAboveSources(): Set<ColumnId> {
    const used = new Set(this.root.columns.map(({ id }) => id));
    const visit = (plan: LogicalPlan): void => {
      if (!this.holdsScan(plan)) return;
      noteOwnUses(plan, used);
      const subquery = rowSubqueryOf(plan);
      if (subquery) noteAllUses(subquery, used);
      inputsOf(plan).forEach(visit);
    };
    visit(this.root.plan);
    return used;
  }
}

/** That of `SET (a, b) = (SELECT ...)`, which runs again like any other subquery. */
function rowSubqueryOf(plan: LogicalPlan): LogicalPlan | undefined {
  return plan.kind === 'join' && plan.type === 'single' ? plan.right : undefined;
}

/** One row has no order and needs no limit. */
function withOneRowEach(
  plan: LogicalPlan,
  leaves: ReadonlyMap<LogicalPlan, readonly Input[]>,
  statement: StatementState,
): LogicalPlan {
  const inputs = leaves.get(plan);
  if (inputs) return inputRow(inputs, statement);
  const reduce = (input: LogicalPlan) => withOneRowEach(input, leaves, statement);
  if (plan.kind === 'sort' || plan.kind === 'limit') return reduce(plan.input);
  const reduced = withInputs(
    plan,
    inputsOf(plan).map((input) => (input === rowSubqueryOf(plan) ? input : reduce(input))),
  );
  if (reduced.kind !== 'project') return reduced;
  const given = new Set(outputColumns(reduced.input));
  const assignments = reduced.assignments.filter(
    ({ column, expression }) => column !== expression || given.has(column),
  );
  return { ...reduced, assignments };
}
