/** Plans a query stage by stage, for those who want to see what each stage does. */
import type { LogicalQuery } from '../plan/logical.ts';
import type { PhysicalQuery } from '../plan/physical.ts';
import type { PlanningEnvironment } from './environment.ts';
import { optimize } from './optimize.ts';
import { rewriteQuery } from './rewrite/rewrite.ts';

interface StageResult {
  readonly name: string;
  /** How often each of the stage's rules gave something. */
  readonly applications: ReadonlyMap<string, number>;
}

export type Stage =
  | (StageResult & { readonly kind: 'logical'; readonly query: LogicalQuery })
  | (StageResult & { readonly kind: 'physical'; readonly query: PhysicalQuery });

/** By the last phase of TOPAZ that has run. */
const SEARCH_STAGES = [
  'Model-M',
  'TOPAZ 1: inter-operator parallelism',
  'TOPAZ 2: intra-operator parallelism',
  'TOPAZ 3: block expansion',
  'TOPAZ 4: block combination',
];

/** The last stage's plan is the one that `optimize` gives. */
export function planInStages(query: LogicalQuery, environment: PlanningEnvironment): Stage[] {
  const stages: Stage[] = [
    { kind: 'logical', name: 'Binder', query, applications: new Map() },
    rewriteStage(query, environment),
  ];
  let before = new Map<string, number>();
  // Planning is repeatable, so stopping it ever later shows each stage with no hook in the search.
  for (let topazPhases = 0; topazPhases <= environment.options.topazPhases; topazPhases++) {
    const ruleApplications = new Map<string, number>();
    const options = { ...environment.options, topazPhases };
    stages.push({
      kind: 'physical',
      name: SEARCH_STAGES[topazPhases],
      query: optimize(query, { ...environment, options, ruleApplications }),
      applications: gained(before, ruleApplications),
    });
    before = ruleApplications;
  }
  return stages;
}

function rewriteStage(bound: LogicalQuery, environment: PlanningEnvironment): Stage {
  const { context, parameters, options } = environment;
  const { disabledRules } = options;
  const applications = new Map<string, number>();
  const onRuleFired = (name: string) => applications.set(name, (applications.get(name) ?? 0) + 1);
  const query = rewriteQuery(bound, {
    context,
    parameters,
    disabledRules,
    onRuleFired,
    statistics: (oid) => environment.statistics(oid),
  });
  return { kind: 'logical', name: 'Rewrite', query, applications };
}

function gained(before: ReadonlyMap<string, number>, after: ReadonlyMap<string, number>) {
  const gains = [...after].map(([name, count]) => [name, count - (before.get(name) ?? 0)] as const);
  return new Map(gains.filter(([, count]) => count > 0));
}
