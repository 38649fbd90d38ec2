/** Arranges a physical query as the nodes that PostgreSQL would show for it. */
import { quoteIdentifier } from '../functions/strings/quoting.ts';
import type { Column } from '../plan/expression.ts';
import { childrenOf } from '../plan/physical-structure.ts';
import type { HashJoin, PhysicalPlan, PhysicalQuery, SharedBlock } from '../plan/physical.ts';
import type { QueryProfile } from '../plan/profile.ts';
import type { FormatContext } from '../types/definition.ts';
import { definitionOf } from '../types/registry.ts';
import { ColumnNames } from './column-names.ts';
import { describe, plain, type Vocabulary } from './describe.ts';
import type { ActualFigures, Fields, Figures, PlanNode } from './node.ts';

/** What PostgreSQL assumes of a value whose type has no fixed length. */
const VARIABLE_WIDTH = 32;
/** The operators whose node takes in a filter above them, as a HAVING or a WHERE. */
const TAKES_FILTER = [
  'hash-aggregate',
  'hash-join',
  'merge-join',
  'dependent-join',
  'function-scan',
  'values-scan',
  'shared-scan',
  'work-scan',
];
const NEVER_RUN: ActualFigures = {
  startupMilliseconds: 0,
  totalMilliseconds: 0,
  rows: 0,
  loops: 0,
};

export function planTree(
  query: PhysicalQuery,
  verbose: boolean,
  context: FormatContext,
  profile?: QueryProfile,
): PlanNode {
  const roots = [...query.shared.map(({ plan }) => plan), query.plan];
  const operators = roots.flatMap((root) => operatorsOf(root));
  const sources = operators.filter((operator) => childrenOf(operator).length === 0);
  const names = new ColumnNames(context, verbose || sources.length > 1);
  for (const root of roots) names.learn(root);
  const joins = operators.filter((operator) => operator.kind === 'hash-join');
  const vocabulary = {
    names,
    verbose,
    sharedNames: new Map(query.shared.map(({ id, name }) => [id, name])),
    joins: new Map(joins.map((join) => [join.id, join])),
  };
  const builder = new TreeBuilder(vocabulary, profile);
  const top = builder.blockNode(query.plan, 1, query.output);
  const shared = query.shared.map((block) => builder.sharedNode(block));
  return { ...top, children: [...shared, ...top.children] };
}

class TreeBuilder {
  constructor(
    private readonly vocabulary: Vocabulary,
    private readonly profile: QueryProfile | undefined,
  ) {}

  sharedNode({ plan, name, dop, columns }: SharedBlock): PlanNode {
    const node = this.blockNode(plan, dop, columns);
    const workers = dop > 1 ? this.workers(plan, dop) : {};
    const subplanName = `CTE ${quoteIdentifier(name)}`;
    const details = { ...node.details, ...workers };
    return { ...node, details, relationship: 'InitPlan', subplanName };
  }

  blockNode(top: PhysicalPlan, dop: number, output = top.columns): PlanNode {
    const launched = this.profile?.workersLaunched.get(top.id) ?? 0;
    const slices = this.profile?.timeline.filter(({ block }) => block === top.id) ?? [];
    return { ...this.node(top, sharesOf(top, dop), output), block: { dop, launched, slices } };
  }

  /** A projection, and most filters, are part of the node below them. */
  node(plan: PhysicalPlan, shares: number, output = plan.columns): PlanNode {
    const figures = this.figures(plan, shares);
    if (plan.kind === 'project') return { ...this.node(plan.input, shares, output), figures };
    const description = describe(plan, this.vocabulary);
    const details = { ...this.output(output), ...description.details, ...this.running(plan) };
    if (plan.kind === 'filter' && TAKES_FILTER.includes(skipProjections(plan.input).kind)) {
      const below = this.node(plan.input, shares, output);
      return { ...below, figures, details: { ...below.details, ...details } };
    }
    const river = plan.kind === 'exchange' ? plan.river.kind : undefined;
    return { ...description, details, figures, river, children: this.children(plan, shares) };
  }

  private children(plan: PhysicalPlan, shares: number): PlanNode[] {
    if (plan.kind === 'exchange') {
      return [{ ...this.blockNode(plan.input, plan.dop), relationship: 'Outer' }];
    }
    return childrenOf(plan).map((child, index) => {
      if (plan.kind === 'append') return { ...this.node(child, shares), relationship: 'Member' };
      if (index === 0) return { ...this.node(child, shares), relationship: 'Outer' };
      // The right side of a dependent join runs whole each time.
      const inner =
        plan.kind === 'hash-join'
          ? this.table(plan, shares)
          : this.node(child, plan.kind === 'merge-join' ? shares : 1);
      return { ...inner, relationship: 'Inner' };
    });
  }

  /** A replicating exchange is the node that builds the table. Any other input gets one. */
  private table({ build, keys }: HashJoin, shares: number): PlanNode {
    const isReplicated = build.kind === 'exchange' && build.river.kind === 'replicate';
    const type = keys.length > 0 ? 'Hash' : 'Materialize';
    const input = this.node(build, isReplicated || !isDivided(build) ? 1 : shares);
    if (isReplicated) return { ...input, ...plain(type, input.details, build.dop > 1) };
    const figures = { ...input.figures, startupCost: input.figures.totalCost };
    const children = [{ ...input, relationship: 'Outer' } as const];
    return { ...plain(type, this.output(build.columns)), figures, children };
  }

  private output(columns: readonly Column[]): Fields {
    const { verbose, names } = this.vocabulary;
    return verbose ? { Output: names.list(columns) } : {};
  }

  /** How the operator is to run and did. */
  private running(plan: PhysicalPlan): Fields {
    if (plan.kind === 'exchange') return this.workers(plan.input, plan.dop);
    if (plan.kind !== 'filter') return {};
    const [before, after] = [plan.input, plan].map(({ id }) => this.profile?.operators.get(id));
    if (!before || !after || before.rows <= after.rows) return {};
    return { 'Rows Removed by Filter': Math.round((before.rows - after.rows) / after.loops) };
  }

  private workers(top: PhysicalPlan, dop: number): Fields {
    const launched = this.profile && (this.profile.workersLaunched.get(top.id) ?? 0);
    const spilled = this.profile?.spilledBytes?.get(top.id);
    const disk = spilled ? `${Math.ceil(spilled / 1024)}kB` : undefined;
    return { 'Workers Planned': dop, 'Workers Launched': launched, 'Disk Usage': disk };
  }

  private figures(plan: PhysicalPlan, shares: number): Figures {
    const { rows, startupCost, totalCost } = plan.estimate;
    const width = plan.columns.reduce((sum, column) => sum + widthOf(column), 0);
    const actual = this.profile && actualFigures(plan, this.profile);
    const perShare = Math.max(1, Math.round(rows / shares));
    return { startupCost, totalCost, rows: perShare, width, totalRows: rows, shares, actual };
  }
}

function actualFigures(plan: PhysicalPlan, profile: QueryProfile): ActualFigures {
  const measured = profile.operators.get(plan.id);
  // A replicated table has no operator that receives it, so its sender speaks for it.
  if (!measured && plan.kind === 'exchange' && plan.river.kind === 'replicate') {
    const { totalMilliseconds, rows, loops } = actualFigures(plan.input, profile);
    const times = { startupMilliseconds: totalMilliseconds, totalMilliseconds };
    return { ...times, rows: rows * loops, loops: Math.min(1, loops) };
  }
  if (!measured || measured.loops === 0) return NEVER_RUN;
  const { startupMilliseconds, totalMilliseconds, rows, loops } = measured;
  return {
    startupMilliseconds: startupMilliseconds / loops,
    totalMilliseconds: totalMilliseconds / loops,
    rows: rows / loops,
    loops,
  };
}

function sharesOf(top: PhysicalPlan, dop: number): number {
  return partitionsRead(top) ?? dop;
}

function partitionsRead(plan: PhysicalPlan): number | undefined {
  if (plan.kind !== 'exchange') return childrenOf(plan).map(partitionsRead).find(Boolean);
  return plan.river.kind === 'partition' ? plan.river.partitions : undefined;
}

/** Whether each share has only a part of the rows. */
function isDivided(plan: PhysicalPlan): boolean {
  if (plan.kind === 'exchange') return plan.river.kind === 'partition';
  return 'parallel' in plan ? plan.parallel : childrenOf(plan).some(isDivided);
}

function operatorsOf(plan: PhysicalPlan, found: PhysicalPlan[] = []): PhysicalPlan[] {
  found.push(plan);
  for (const child of childrenOf(plan)) operatorsOf(child, found);
  return found;
}

function skipProjections(plan: PhysicalPlan): PhysicalPlan {
  return plan.kind === 'project' ? skipProjections(plan.input) : plan;
}

function widthOf({ type }: Column): number {
  const { length } = definitionOf(type);
  return length > 0 ? length : VARIABLE_WIDTH;
}
