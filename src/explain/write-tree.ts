/** Shows a write's steps as the ModifyTable and LockRows nodes that PostgreSQL would have. */
import type { BoundWrite, InsertStep, ModifyStep, Step } from '../binder/changes/bound-write.ts';
import { required } from '../errors/invariant.ts';
import { quoteIdentifier } from '../functions/strings/quoting.ts';
import { isTrue } from '../plan/expression-builders.ts';
import type { PhysicalQuery } from '../plan/physical.ts';
import type { QueryProfile } from '../plan/profile.ts';
import type { FormatContext } from '../types/definition.ts';
import { ColumnNames } from './column-names.ts';
import { plain } from './describe.ts';
import type { Description, Fields, Figures, PlanNode } from './node.ts';
import { planTree } from './plan-tree.ts';

export interface StepOutcome {
  /** Of the rows that it changed, locked or read. */
  readonly rowCount: number;
  readonly inserted?: number;
  readonly updated?: number;
  readonly deleted?: number;
  /** MERGE's rows for which nothing was done. */
  readonly skipped?: number;
  /** INSERT's rows that met another with the same key. */
  readonly conflicts?: number;
}

export interface StepReport {
  readonly step: Step;
  readonly query: PhysicalQuery;
  /** These three are present once it has run. */
  readonly profile?: QueryProfile;
  readonly outcome?: StepOutcome;
  readonly milliseconds?: number;
}

const OPERATIONS = { INSERT: 'Insert', UPDATE: 'Update', DELETE: 'Delete', MERGE: 'Merge' };

export function writeTree(
  { main }: BoundWrite,
  reports: readonly StepReport[],
  verbose: boolean,
  context: FormatContext,
): PlanNode {
  const nodeOf = (report: StepReport) => stepNode(report, verbose, context);
  const own = reports.find(({ step }) => step === main);
  const top = nodeOf(required(own, 'main step'));
  const others = reports
    .filter((report) => report !== own)
    .map((report): PlanNode => {
      const subplanName = `CTE ${quoteIdentifier(report.step.name)}`;
      return { ...nodeOf(report), relationship: 'InitPlan', subplanName };
    });
  return { ...top, children: [...others, ...top.children] };
}

function stepNode(report: StepReport, verbose: boolean, context: FormatContext): PlanNode {
  const { step, query, profile, outcome } = report;
  const input = planTree(query, verbose, context, profile);
  if (step.kind === 'read') return input;
  const description =
    step.kind === 'lock'
      ? plain('LockRows')
      : modifyTable(step, verbose, detailsOf(step, outcome, context));
  const children = [{ ...input, relationship: 'Outer' } as const];
  return { ...description, figures: figuresOf(report, input.figures), children };
}

function modifyTable(
  step: InsertStep | ModifyStep,
  verbose: boolean,
  details: Fields,
): Description {
  const { table, alias } = step.target;
  const operation = OPERATIONS[step.kind === 'insert' ? 'INSERT' : step.command];
  const name = (verbose ? [table.schema, table.name] : [table.name]).map(quoteIdentifier).join('.');
  const shownAlias = alias === table.name ? '' : ` ${quoteIdentifier(alias)}`;
  const identity = {
    'Node Type': 'ModifyTable',
    Operation: operation,
    'Parallel Aware': false,
    'Relation Name': table.name,
    Schema: verbose ? table.schema : undefined,
    Alias: alias,
  };
  return { title: `${operation} on ${name}${shownAlias}`, identity, details };
}

function detailsOf(
  step: InsertStep | ModifyStep,
  outcome: StepOutcome | undefined,
  context: FormatContext,
): Fields {
  if (step.kind === 'insert') return conflictDetails(step, outcome, context);
  if (step.command !== 'MERGE') return {};
  return {
    'Tuples Inserted': outcome?.inserted,
    'Tuples Updated': outcome?.updated,
    'Tuples Deleted': outcome?.deleted,
    'Tuples Skipped': outcome?.skipped,
  };
}

function conflictDetails(
  { onConflict }: InsertStep,
  outcome: StepOutcome | undefined,
  context: FormatContext,
): Fields {
  if (!onConflict) return {};
  const { arbiters, named, update } = onConflict;
  const filter = update && !isTrue(update.condition) ? update.condition : undefined;
  return {
    'Conflict Resolution': update ? 'UPDATE' : 'NOTHING',
    'Conflict Arbiter Indexes': named ? arbiters.map(({ name }) => name) : undefined,
    'Conflict Filter': filter && new ColumnNames(context, true).text(filter),
    'Tuples Inserted': outcome?.inserted,
    'Conflicting Tuples': outcome?.conflicts,
  };
}

/** Only a step with a result gives rows. */
function figuresOf({ step, outcome, milliseconds = 0 }: StepReport, input: Figures): Figures {
  const gives = (amount: number) => (step.result ? amount : 0);
  const actual = outcome && {
    startupMilliseconds: milliseconds,
    totalMilliseconds: milliseconds,
    rows: gives(outcome.rowCount),
    loops: 1,
  };
  const [rows, totalRows, width] = [input.rows, input.totalRows, input.width].map(gives);
  return { ...input, rows, totalRows, width, actual };
}
