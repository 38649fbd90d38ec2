import { required } from '../../errors/invariant.ts';
import { referencedColumns } from '../../plan/expression-analysis.ts';
import { and } from '../../plan/expression-builders.ts';
import type { Column, ColumnId, Expression } from '../../plan/expression.ts';
import { expressionsOf, inputsOf, outputColumns } from '../../plan/logical-structure.ts';
import type { LogicalPlan } from '../../plan/logical.ts';
import type { Memo } from '../cascades/memo.ts';
import { COST } from '../cost/constants.ts';
import { estimateMatching } from '../estimation/cardinality.ts';
import type { Estimator } from '../estimation/estimator.ts';
import { conjunctionSelectivity, selectivity } from '../estimation/selectivity.ts';
import { IndexPaths } from '../indexes/index-paths.ts';
import { usableIndexes } from '../indexes/usable.ts';
import type { Volume } from '../step.ts';
import { type Attachment, FlatJoins, startsJoinRegion } from './flatten-joins.ts';
import { attachmentCondition, type SortedPredicates, sortPredicates } from './join-predicates.ts';
import { type EstimatedAttachment, JoinRegion, type RegionParts } from './join-region.ts';
import { type CarriedColumn, columnUsers, type Factor, JoinSizes } from './join-sizes.ts';
import type { ModelM, ModelMGroup } from './model.ts';
import { asFilteredScan, type FilteredScan, scanStep, withLeadingKeys } from './operators.ts';
import { type RelationSet, union } from './relation-set.ts';

const LEAST_SELECTIVITY = 1e-9;

/** Copies a logical plan into a memo, and estimates each group on the way. */
export class MemoLoader {
  /** The columns that the operators seen so far read. Loading goes from the top down. */
  private readonly used = new Set<ColumnId>();

  constructor(
    private readonly memo: Memo<ModelM>,
    private readonly estimator: Estimator,
    output: readonly Column[],
  ) {
    this.use(output);
  }

  load(plan: LogicalPlan): ModelMGroup {
    const filteredScan = asFilteredScan(plan);
    if (filteredScan) return this.loadScan(filteredScan);
    if (startsJoinRegion(plan)) return this.loadRegion(plan);
    const columns = this.usedColumns(plan);
    this.use(expressionsOf(plan));
    const inputs = inputsOf(plan).map((input) => this.load(input));
    const inputRows = inputs.map(({ properties }) => properties.rows);
    const volume = this.estimator.columns.volumeOf(this.estimator.rowsOf(plan, inputRows), columns);
    if (plan.kind === 'scan') throw new Error('a scan is loaded with its predicates');
    if (plan.kind !== 'sort') {
      const tuned =
        plan.kind === 'aggregate' ? withLeadingKeys(plan, this.estimator.columns) : plan;
      return this.memo.add(volume, { operator: { kind: 'plain', plan: tuned }, inputs });
    }
    return this.memo.add(volume, { operator: { kind: 'sort', keys: plan.keys }, inputs });
  }

  private use(expressions: readonly Expression[]): void {
    for (const { id } of referencedColumns(expressions)) this.used.add(id);
  }

  private usedColumns(plan: LogicalPlan): Column[] {
    return outputColumns(plan).filter(({ id }) => this.used.has(id));
  }

  private loadScan(filteredScan: FilteredScan): ModelMGroup {
    const { scan, predicates } = filteredScan;
    const volumeOf = (rows: number): Volume =>
      this.estimator.columns.volumeOf(rows, this.usedColumns(scan));
    const tableRows = this.estimator.rowsOf(scan, []);
    const { columns, environment } = this.estimator;
    const indexes = usableIndexes(scan, predicates, environment);
    const paths =
      indexes.length > 0
        ? new IndexPaths(scan, predicates, indexes, tableRows, columns)
        : undefined;
    let step = scanStep(filteredScan, tableRows, columns, volumeOf);
    if (paths && environment.options.tableScans === false) {
      step = { ...step, work: step.work + COST.unwantedScan };
    } else if (paths?.restricted().length) step = { ...step, work: step.work + COST.filterStart };
    return this.memo.add(step.volume, { operator: { kind: 'scan', step, paths }, inputs: [] });
  }

  private loadRegion(root: LogicalPlan): ModelMGroup {
    const flat = new FlatJoins(root);
    const core = union(flat.relations.filter((each) => !each.attachment).map(({ set }) => set));
    const sorted = sortPredicates(flat, core);
    const uses = usesOf(flat, sorted);
    const users = columnUsers(uses, this.usedColumns(root));
    this.use(uses.map(({ expression }) => expression));

    const leaves = new Map<RelationSet, ModelMGroup>();
    for (const { set, plan } of flat.relations) {
      const local = sorted.local.get(set);
      leaves.set(
        set,
        this.load(local ? { kind: 'filter', input: plan, predicate: and(local) } : plan),
      );
    }
    const carried = flat.relations.flatMap(({ set, plan }) =>
      this.usedColumns(plan).map((column) => ({
        relation: set,
        users: users.get(column.id) ?? 0n,
        width: this.estimator.columns.widthOf(column),
      })),
    );
    const estimated = this.estimateRegion(flat, sorted, leaves, carried);
    const relationsOf = (expressions: readonly Expression[]) => flat.relationsOf(expressions);
    const region = new JoinRegion({ ...estimated, uses, relationsOf }, this.memo);
    return region.groupOf(region.all);
  }

  private estimateRegion(
    flat: FlatJoins,
    { classes, others }: SortedPredicates,
    leaves: RegionParts['leaves'],
    carried: readonly CarriedColumn[],
  ): Omit<RegionParts, 'uses' | 'relationsOf'> {
    const { columns } = this.estimator;
    const attachments = new Map<RelationSet, EstimatedAttachment>();
    const factors = flat.relations.map(({ set, attachment }): Factor => {
      if (!attachment) return { relations: set, factor: rowsOf(leaves, set) };
      const estimated = this.estimateAttachment(attachment, set, leaves, flat);
      attachments.set(set, estimated);
      return { relations: set, factor: estimated.growth };
    });
    const predicates = others.map((predicate) => ({
      ...predicate,
      selectivity: Math.max(LEAST_SELECTIVITY, selectivity(predicate.expression, columns)),
    }));
    factors.push(...predicates.map((each) => ({ ...each, factor: each.selectivity })));
    const sizes = new JoinSizes(factors, classes, carried, columns);
    for (const terms of classes) {
      columns.equate(terms.map((term) => term.expression).filter((key) => key.kind === 'column'));
    }
    return { leaves, attachments, classes, predicates, sizes };
  }

  private estimateAttachment(
    { join, needs }: Attachment,
    set: RelationSet,
    leaves: RegionParts['leaves'],
    flat: FlatJoins,
  ): EstimatedAttachment {
    const { columns } = this.estimator;
    const condition = attachmentCondition(join, set, flat);
    const keys = condition.keys.map(({ probe, build }) => ({ left: probe, right: build }));
    const residual = conjunctionSelectivity(condition.residual, columns);
    const rows = rowsOf(leaves, set);
    const { pairsPerRow, growth } = estimateMatching(join.type, keys, residual, rows, columns);
    // A full join gives all its right rows too. Its left side is the region's only other relation.
    const least = join.type === 'full' ? rows / rowsOf(leaves, flat.relations[0].set) : 0;
    return { type: join.type, needs, condition, pairsPerRow, growth: Math.max(growth, least) };
  }
}

function rowsOf(leaves: RegionParts['leaves'], relation: RelationSet): number {
  return required(leaves.get(relation), 'relation').properties.rows;
}

/** Every expression that the region's joins compute, with the relations that it waits for. */
function usesOf(flat: FlatJoins, { classes, others }: SortedPredicates) {
  const ofClasses = classes.flatMap((terms) => {
    const relations = union(terms.map((term) => term.relations));
    return terms.map(({ expression }) => ({ expression, relations }));
  });
  const ofAttachments = flat.relations.flatMap(({ set, attachment }) =>
    (attachment ? expressionsOf(attachment.join) : []).map((expression) => ({
      expression,
      relations: set | (attachment?.needs ?? 0n),
    })),
  );
  return [...ofClasses, ...others, ...ofAttachments];
}
