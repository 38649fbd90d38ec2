import type { Index } from '../catalog/catalog.ts';
import type { TableStatistics } from '../catalog/statistics.ts';
import type { CallContext } from '../functions/declaration.ts';
import type { BoundIndex } from '../plan/bound-index.ts';
import type { Flow } from '../plan/river.ts';
import type { Value } from '../types/value.ts';

export interface PlanningOptions {
  readonly workers: number;
  /** The upper limit of any block's DOP. With 0 the plan has no exchange. */
  readonly maxDop: number;
  /** Parallelise even where it doesn't pay. */
  readonly forceParallel: boolean;
  readonly costModel: 'quasi_parallel' | 'sequential';
  /** The last phase of TOPAZ that runs, from 1 to 4. With 0, none does. */
  readonly topazPhases: number;
  readonly parprune: boolean;
  /** In bytes. A river that outgrows its part of this is charged for the disk. */
  readonly memoryLimit?: number;
  /** With false, a table that has indexes is scanned only where none of them can serve. */
  readonly tableScans?: boolean;
  readonly indexScans?: boolean;
  /** With false, a join is hashed only where no other method can serve. */
  readonly hashJoins?: boolean;
  readonly mergeJoins?: boolean;
  readonly indexJoins?: boolean;
  /** In bytes: the size of a streaming river's deliveries. */
  readonly riverBuffer?: number;
  readonly riverFlow?: Flow | 'auto';
  readonly disabledRules?: ReadonlySet<string>;
}

export interface IndexDefinition {
  readonly index: Index;
  readonly bound: BoundIndex;
}

export interface PlanningEnvironment {
  readonly context: CallContext;
  /** When given, the plan is for these values alone. */
  readonly parameters?: readonly Value[];
  statistics(tableOid: number): TableStatistics;
  indexes?(tableOid: number): readonly IndexDefinition[];
  readonly options: PlanningOptions;
  /** Told the name of a rewrite rule each time that it changes something. */
  readonly onRuleFired?: (name: string) => void;
  /** When given, it receives the number of applications of each search rule. */
  readonly ruleApplications?: Map<string, number>;
}

/** The highest DOP that a block may have. */
export function dopLimit({ workers, maxDop, forceParallel }: PlanningOptions): number {
  return Math.max(1, Math.min(maxDop, forceParallel ? Math.max(2, workers) : workers));
}

export function usesJoinFilters({ disabledRules }: PlanningOptions): boolean {
  return !disabledRules?.has('join-filters');
}
