/**
 * Keeps the last plan of each bound query, for as long as that query lives. A query is bound to
 * one catalog, so a change of definitions needs no check here.
 */
import { isDeepStrictEqual } from 'node:util';
import type { TableStatistics } from '../catalog/statistics.ts';
import type { LogicalQuery } from '../plan/logical.ts';
import type { PhysicalQuery } from '../plan/physical.ts';
import type { Value } from '../types/value.ts';
import type { PlanningEnvironment, PlanningOptions } from './environment.ts';
import { optimize, planForAnyRun } from './optimize.ts';
import { RULES_OF_ONE_RUN } from './rewrite/rules.ts';

/** A plan is made again once one of its tables has grown or shrunk by this share. */
const TOLERATED_CHANGE = 0.1;

/** What a plan took for granted about a table. */
type Assumption = Pick<TableStatistics, 'rowCount' | 'version'>;

interface KeptPlan {
  readonly plan: PhysicalQuery;
  readonly options: PlanningOptions;
  readonly tables: ReadonlyMap<number, Assumption>;
  /** The values of the parameters, if they are built into it. */
  readonly parameters?: readonly Value[];
  /** The result of a stable function, such as `now()`, is built into it. */
  readonly isSpent: boolean;
  /** A plan that suits any values was looked for, and there is none. */
  readonly needsValues: boolean;
}

const keptPlans = new WeakMap<LogicalQuery, KeptPlan>();

/** Like `optimize`, but it plans again only when something that the plan rests on has changed. */
export function planFor(query: LogicalQuery, environment: PlanningEnvironment): PhysicalQuery {
  const kept = keptPlans.get(query);
  const isCurrent = kept !== undefined && assumptionsHold(kept, environment);
  if (isCurrent && suitsRun(kept, environment)) return kept.plan;
  const general = isCurrent && !kept.needsValues ? planGenerally(query, environment) : undefined;
  const made = general ?? planForOneRun(query, environment, isCurrent);
  keptPlans.set(query, made);
  return made.plan;
}

function assumptionsHold({ options, tables }: KeptPlan, environment: PlanningEnvironment): boolean {
  if (!isDeepStrictEqual(options, environment.options)) return false;
  for (const [oid, assumed] of tables) {
    const { rowCount, version } = environment.statistics(oid);
    const hasDrifted = Math.abs(rowCount - assumed.rowCount) > assumed.rowCount * TOLERATED_CHANGE;
    if (hasDrifted || version !== assumed.version) return false;
  }
  return true;
}

function suitsRun({ isSpent, parameters }: KeptPlan, environment: PlanningEnvironment): boolean {
  return !isSpent && (!parameters || isDeepStrictEqual(parameters, environment.parameters));
}

function planGenerally(
  query: LogicalQuery,
  environment: PlanningEnvironment,
): KeptPlan | undefined {
  const tables = new Map<number, Assumption>();
  const plan = planForAnyRun(query, noting(tables, environment));
  return plan && { plan, options: environment.options, tables, isSpent: false, needsValues: false };
}

function planForOneRun(
  query: LogicalQuery,
  environment: PlanningEnvironment,
  needsValues: boolean,
): KeptPlan {
  const tables = new Map<number, Assumption>();
  const fired = new Set<string>();
  const onRuleFired = (name: string) => fired.add(name);
  const plan = optimize(query, { ...noting(tables, environment), onRuleFired });
  const parameters = fired.has(RULES_OF_ONE_RUN.parameters) ? environment.parameters : undefined;
  const isSpent = fired.has(RULES_OF_ONE_RUN.stableFunctions);
  return { plan, options: environment.options, tables, parameters, isSpent, needsValues };
}

function noting(
  tables: Map<number, Assumption>,
  environment: PlanningEnvironment,
): PlanningEnvironment {
  const statistics = (oid: number) => {
    const found = environment.statistics(oid);
    tables.set(oid, { rowCount: found.rowCount, version: found.version });
    return found;
  };
  return { ...environment, statistics };
}
