import { required } from '../../../errors/invariant.ts';
import {
  mapOperands,
  referencedColumns,
  substituteColumns,
} from '../../../plan/expression-analysis.ts';
import { and, conjunctsOf } from '../../../plan/expression-builders.ts';
import type {
  Assignment,
  Column,
  ColumnFactory,
  ColumnId,
  Expression,
} from '../../../plan/expression.ts';
import { expressionsOf } from '../../../plan/logical-structure.ts';
import type {
  Aggregate,
  Expand,
  Filter,
  FunctionScan,
  Join,
  Limit,
  LogicalPlan,
  Project,
  UnionAll,
  Window,
} from '../../../plan/logical.ts';
import { expansionOf } from '../../../plan/set-calls.ts';
import { definitionOf } from '../../../types/registry.ts';
import { constantCount, hasAtMostOneMatch } from '../analysis/cardinality.ts';
import {
  columnSet,
  type ColumnSet,
  dependsOn,
  distinctColumns,
  idsOf,
  uses,
} from '../analysis/columns.ts';
import { mayFail } from '../analysis/effects.ts';
import { areInterchangeable, asEquation, equalMeansIdentical } from '../analysis/equalities.ts';
import { isCheapToInline } from '../analysis/growth.ts';
import { columnFor, extend, filter, isPassThrough, join, notDistinct } from '../builders.ts';
import {
  bottomUp,
  mapCallExpressions,
  mapExpressions,
  mapJoinExpressions,
  renameColumns,
} from '../traversal.ts';
import { asValues, type LiftedBranch, liftUnion, liftValues } from './lifting-rows.ts';
import { copyOfOuterRows } from './outer-rows.ts';

/** A correlated plan in three parts: its rows are those of `plan` that pass the predicates. */
export interface Lifted {
  /** Refers to no outer column. */
  readonly plan: LogicalPlan;
  readonly predicates: readonly Expression[];
  /** The columns that are now to be computed after the predicates. */
  readonly deferred: ReadonlyMap<ColumnId, Expression>;
}

/** A lifted plan whose predicates use no column of it but the keys. */
interface Grouped extends Lifted {
  readonly keys: readonly Column[];
}

/** Lifts every use of the outer columns out of a plan. Undefined means that one can't be. */
export class Lifter {
  private readonly outer: ColumnSet;

  constructor(
    private readonly outerPlan: LogicalPlan,
    private readonly columns: ColumnFactory,
    /** Decorrelates a join inside the plan that lifting has made dependent. */
    private readonly decorrelate: (join: Join) => LogicalPlan,
  ) {
    this.outer = columnSet(outerPlan);
  }

  lift(plan: LogicalPlan): Lifted | undefined {
    if (!dependsOn(plan, this.outer)) return { plan, predicates: [], deferred: new Map() };
    if (plan.kind === 'join') return this.liftJoin(plan);
    if (plan.kind === 'values') return liftValues(plan, this.columns);
    if (plan.kind === 'function-scan') return this.liftFunctionScan(plan);
    if (plan.kind === 'union-all') return this.liftUnion(plan);
    if (!('input' in plan)) return undefined;
    const input = this.lift(plan.input);
    if (!input) return undefined;
    switch (plan.kind) {
      case 'filter':
        return this.liftFilter(plan, input);
      case 'project':
        return this.liftProject(plan, input);
      case 'aggregate':
        // Without keys there is a row even for an empty input, which a predicate can't bring back.
        return plan.keys.length > 0 ? this.liftAggregate(plan, input) : undefined;
      case 'sort': {
        const keys = plan.keys.map(({ column }) => column);
        const settled = this.settle(input, keys);
        return settled && { ...settled, plan: { ...plan, input: settled.plan } };
      }
      case 'distinct-on': {
        const grouped = this.group(input, plan.keys);
        return (
          grouped && { ...grouped, plan: { ...plan, input: grouped.plan, keys: grouped.keys } }
        );
      }
      case 'window':
        return this.liftWindow(plan, input);
      case 'contenders':
      case 'repeat':
        return undefined;
      case 'expand':
        return this.liftExpand(plan, input);
      case 'limit':
        return this.liftLimit(plan, input);
    }
  }

  /** Aggregates the rows of every outer value at once, each in groups of their own. */
  liftAggregate(plan: Aggregate, input: Lifted): Lifted | undefined {
    const fails = expressionsOf(plan).some((each) => mayFail(this.localize(each, input)));
    const wanted = fails ? this.onlyWantedRows(input) : input;
    return (wanted && this.regroup(plan, wanted)) ?? this.groupByOuterValues(plan, input);
  }

  private regroup(plan: Aggregate, input: Lifted): Lifted | undefined {
    const grouped = this.group(input, plan.keys);
    if (!grouped) return undefined;
    const aggregates = plan.aggregates.map((call) =>
      mapCallExpressions(call, (expression) => this.localize(expression, input)),
    );
    const lifted = { ...plan, input: grouped.plan, keys: grouped.keys, aggregates };
    if (expressionsOf(lifted).some((each) => uses(each, this.outer))) return undefined;
    return { plan: lifted, predicates: grouped.predicates, deferred: new Map() };
  }

  /**
   * Joins the input to the distinct outer values, which then serve as keys for any predicate.
   * Without an equality to hash on, that would be no faster than a run for each outer row.
   */
  private groupByOuterValues(plan: Aggregate, input: Lifted): Lifted | undefined {
    if (!input.predicates.some((each) => asEquation(each, columnSet(input.plan)))) return undefined;
    const computed = expressionsOf(plan).map((each) => substituteColumns(each, input.deferred));
    const values = this.outerValuesIn([...input.predicates, ...computed]);
    if (!values) return undefined;
    const condition = substituteColumns(and(input.predicates), values.renames);
    return this.regroup(plan, {
      plan: join('inner', input.plan, values.plan, condition),
      predicates: values.predicates,
      deferred: input.deferred,
    });
  }

  /** The distinct values of the outer columns used, and the predicates that find a row's own. */
  private outerValuesIn(expressions: readonly Expression[]) {
    const used = this.outerColumnsIn(expressions);
    if (!used.every(({ type }) => equalMeansIdentical(type))) return undefined;
    const outer = copyOfOuterRows(this.outerPlan, used, this.columns);
    if (!outer) return undefined;
    const keys = used.map(({ id }) => required(outer.renames.get(id), 'copied column'));
    const plan: Aggregate = { kind: 'aggregate', input: outer.plan, keys, aggregates: [] };
    const predicates = used.map((column, index) => notDistinct(keys[index], column));
    return { plan, predicates, renames: outer.renames };
  }

  /** The function is called once for each distinct list of arguments. */
  private liftFunctionScan(plan: FunctionScan): Lifted | undefined {
    // Each of its rows would carry the argument as a key, so a long array would cost its square.
    const mayBeLong = ({ type }: Column) => ['blob', 'text'].includes(definitionOf(type).layout);
    if (this.outerColumnsIn(plan.operands).some(mayBeLong)) return undefined;
    const values = this.outerValuesIn(plan.operands);
    if (!values) return undefined;
    const expand = { ...expansionOf(plan), kind: 'expand', input: values.plan } as const;
    const lifted = mapExpressions(expand, (each) => substituteColumns(each, values.renames));
    return { plan: lifted, predicates: values.predicates, deferred: new Map() };
  }

  private liftFilter({ predicate }: Filter, input: Lifted): Lifted {
    const [lifted, kept] = this.partition(substituteColumns(predicate, input.deferred));
    const predicates = [...input.predicates, ...lifted];
    return { ...input, plan: filter(input.plan, kept), predicates };
  }

  /** What may fail is deferred too, so that it is not computed for rows that nothing matches. */
  private liftProject({ assignments }: Project, input: Lifted): Lifted | undefined {
    const deferred = new Map(input.deferred);
    const kept: Assignment[] = [];
    for (const assignment of assignments) {
      if (isPassThrough(assignment)) continue;
      if (!isCheapToInline(assignment.expression, input.deferred)) return undefined;
      const { column } = assignment;
      const expression = substituteColumns(assignment.expression, input.deferred);
      if (uses(expression, this.outer) || mayFail(expression)) deferred.set(column.id, expression);
      else kept.push({ column, expression });
    }
    return { plan: extend(input.plan, kept), predicates: input.predicates, deferred };
  }

  /** The rows of each outer value are partitions of their own. */
  private liftWindow(plan: Window, input: Lifted): Lifted | undefined {
    const settled = this.settle(input, referencedColumns(expressionsOf(plan)));
    const grouped = settled && this.group(settled, plan.partition);
    if (!grouped || expressionsOf(plan).some((each) => uses(each, this.outer))) return undefined;
    return { ...grouped, plan: { ...plan, input: grouped.plan, partition: grouped.keys } };
  }

  /** A function may fail, so it sees only the rows that some outer row asks for. */
  private liftExpand(plan: Expand, input: Lifted): Lifted | undefined {
    const wanted = this.onlyWantedRows(input);
    if (!wanted) return undefined;
    const lifted = mapExpressions({ ...plan, input: wanted.plan }, (operand) =>
      this.localize(operand, input),
    );
    return dependsOn(lifted, this.outer) ? undefined : { ...wanted, plan: lifted };
  }

  /** The first row for one outer value is the first row of its group. */
  private liftLimit(plan: Limit, input: Lifted): Lifted | undefined {
    if (constantCount(plan) !== 1n || plan.offset) return undefined;
    const grouped = this.group(input, []);
    if (!grouped) return undefined;
    const { keys } = grouped;
    if (keys.length === 0) return { ...grouped, plan: { ...plan, input: grouped.plan } };
    return { ...grouped, plan: { kind: 'distinct-on', input: grouped.plan, keys } };
  }

  private liftUnion(plan: UnionAll): Lifted | undefined {
    const values = asValues(plan);
    if (values) return liftValues(values, this.columns);
    const branches: LiftedBranch[] = [];
    for (const [index, input] of plan.inputs.entries()) {
      const lifted = this.lift(input);
      if (!lifted) return undefined;
      const outputs = plan.inputColumns[index].map((column) => this.localize(column, lifted));
      const wanted = outputs.some(mayFail) ? this.onlyWantedRows(lifted) : lifted;
      if (!wanted) return undefined;
      branches.push({ ...wanted, outputs });
    }
    return liftUnion(plan, branches, this.outer, this.columns);
  }

  private liftJoin(plan: Join): Lifted | undefined {
    if (plan.type === 'full') return undefined;
    const left = this.lift(plan.left);
    if (!left || (plan.dependent && left.deferred.size > 0)) return undefined;
    if (plan.type === 'inner') return this.liftInnerJoin(plan, left);
    const fails = plan.type === 'single' && !hasAtMostOneMatch(plan);
    const wanted = fails ? this.onlyWantedRows(left) : left;
    return wanted && this.liftLeftOnly(plan, wanted);
  }

  private liftInnerJoin(plan: Join, left: Lifted): Lifted | undefined {
    const right = this.lift(plan.right);
    if (!right) return undefined;
    const deferred = new Map([...left.deferred, ...right.deferred]);
    const [lifted, kept] = this.partition(substituteColumns(plan.condition, deferred));
    return {
      plan: { ...plan, left: left.plan, right: right.plan, condition: and(kept) },
      predicates: [...left.predicates, ...right.predicates, ...lifted],
      deferred,
    };
  }

  /** Nothing can leave the right input of these joins, but it may use the left's equal columns. */
  private liftLeftOnly(plan: Join, left: Lifted): Lifted | undefined {
    const twins = this.twinsOfOuterColumns(left);
    const right = bottomUp(plan.right, (operator) => renameColumns(operator, twins));
    const dependent = dependsOn(right, columnSet(left.plan));
    const lifted = mapJoinExpressions(
      { ...plan, left: left.plan, right, dependent },
      (expression) => this.localize(expression, left),
    );
    if (dependsOn(lifted, this.outer)) return undefined;
    return { ...left, plan: right === plan.right ? lifted : this.decorrelate(lifted) };
  }

  /** Drops the rows that no outer row asks for, ahead of an operator that could fail on them. */
  private onlyWantedRows(input: Lifted): Lifted | undefined {
    if (input.predicates.length === 0) return input;
    const condition = and(input.predicates);
    const outer = copyOfOuterRows(this.outerPlan, this.outerColumnsIn([condition]), this.columns);
    if (!outer) return undefined;
    const renamed = substituteColumns(condition, outer.renames);
    return { ...input, plan: join('semi', input.plan, outer.plan, renamed) };
  }

  /** Adds the inner side of each correlated equality to the keys. */
  private group(original: Lifted, ownKeys: readonly Column[]): Grouped | undefined {
    const input = this.settle(original, ownKeys);
    if (!input) return undefined;
    const [inner, ownIds] = [columnSet(input.plan), idsOf(ownKeys)];
    const keys = [...ownKeys];
    const assignments: Assignment[] = [];
    const predicates: Expression[] = [];
    for (const predicate of input.predicates) {
      if (referencedColumns([predicate]).every(({ id }) => !inner.has(id) || ownIds.has(id))) {
        predicates.push(predicate);
        continue;
      }
      const side = asEquation(predicate, inner)?.own;
      if (!side || uses(side, this.outer)) return undefined;
      const key = columnFor(side, assignments, this.columns);
      keys.push(key);
      predicates.push(mapOperands(predicate, (operand) => (operand === side ? key : operand)));
    }
    const plan = extend(input.plan, assignments);
    return { plan, predicates, deferred: input.deferred, keys: distinctColumns(keys) };
  }

  /** Computes those of the columns that were deferred, because an operator needs them as keys. */
  private settle(input: Lifted, columns: readonly Column[]): Lifted | undefined {
    const assignments = distinctColumns(columns)
      .filter(({ id }) => input.deferred.has(id))
      .map((column) => ({ column, expression: this.localize(column, input) }));
    if (assignments.some(({ expression }) => uses(expression, this.outer))) return undefined;
    const deferred = new Map(input.deferred);
    for (const { column } of assignments) deferred.delete(column.id);
    return { ...input, plan: extend(input.plan, assignments), deferred };
  }

  /** The expression in terms of the lifted plan's own columns, as far as that is possible. */
  private localize(original: Expression, input: Lifted): Expression {
    const expression = substituteColumns(original, input.deferred);
    if (!uses(expression, this.outer)) return expression;
    return substituteColumns(expression, this.twinsOfOuterColumns(input));
  }

  /** For outer columns, an inner column with the same value in all rows that pass the predicates. */
  private twinsOfOuterColumns({ plan, predicates }: Lifted): Map<ColumnId, Column> {
    const twins = new Map<ColumnId, Column>();
    for (const predicate of predicates) {
      const { own, other } = asEquation(predicate, columnSet(plan)) ?? {};
      if (own?.kind !== 'column' || other?.kind !== 'column' || !this.outer.has(other.id)) continue;
      if (areInterchangeable(own.type, other.type)) twins.set(other.id, own);
    }
    return twins;
  }

  private outerColumnsIn(expressions: readonly Expression[]): Column[] {
    return referencedColumns(expressions).filter(({ id }) => this.outer.has(id));
  }

  private partition(predicate: Expression): [lifted: Expression[], kept: Expression[]] {
    const conjuncts = conjunctsOf(predicate);
    const isCorrelated = (conjunct: Expression) => uses(conjunct, this.outer);
    return [conjuncts.filter(isCorrelated), conjuncts.filter((each) => !isCorrelated(each))];
  }
}
