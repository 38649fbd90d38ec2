import type { Stage } from '../optimizer/stages.ts';
import type { PhysicalQuery, Prediction } from '../plan/physical.ts';
import type { QueryProfile } from '../plan/profile.ts';
import type { FormatContext } from '../types/definition.ts';
import { htmlPage } from './html/page.ts';
import { jsonNode, rounded } from './json-format.ts';
import { type ExplainOptions, type PlanNode, presentFields } from './node.ts';
import { type Phase, phasesOf } from './phases.ts';
import { planTree } from './plan-tree.ts';
import { fieldLines, textLines } from './text-format.ts';

export interface Measurements {
  readonly context: FormatContext;
  readonly planningMilliseconds: number;
  /** Both are present after EXPLAIN ANALYZE. */
  readonly executionMilliseconds?: number;
  readonly profile?: QueryProfile;
  /** Present for EXPLAIN (PHASES). */
  readonly stages?: readonly Stage[];
}

type Times = readonly (readonly [name: string, milliseconds: number])[];

/** The rows of EXPLAIN's result. Text and JSON have PostgreSQL's shapes. */
export function explain(
  query: PhysicalQuery,
  options: ExplainOptions,
  measured: Measurements,
): string[] {
  const tree = planTree(query, options.verbose, measured.context, measured.profile);
  return explainTree(tree, options, measured, query.prediction);
}

export function explainTree(
  tree: PlanNode,
  options: ExplainOptions,
  measured: Measurements,
  prediction?: Prediction,
): string[] {
  const times = options.summary ? summaryOf(measured) : [];
  const phases = measured.stages ? phasesOf(measured.stages, options, measured.context) : [];
  switch (options.format) {
    case 'text':
      return textReport(tree, phases, times, options);
    case 'json':
      return [jsonReport(tree, phases, times, options)];
    case 'html':
      return [htmlPage({ tree, phases, times, prediction }, options)];
  }
}

/** The last phase is the plan, which is shown again only with what it really did. */
function textReport(
  tree: PlanNode,
  phases: readonly Phase[],
  times: Times,
  options: ExplainOptions,
): string[] {
  const summary = times.map(([name, time]) => `${name}: ${time.toFixed(3)} ms`);
  if (phases.length === 0) return [...textLines(tree, options), ...summary];
  const run = tree.figures.actual ? [{ name: 'Execution', fields: {}, tree }] : [];
  const sections = [...phases, ...run].flatMap(({ name, fields, tree: shown }) => {
    const plan = shown ? textLines(shown, options) : ['(unchanged)'];
    return [`== ${name} ==`, ...fieldLines(fields, ''), ...plan, ''];
  });
  return summary.length > 0 ? [...sections, ...summary] : sections.slice(0, -1);
}

function jsonReport(
  tree: PlanNode,
  phases: readonly Phase[],
  times: Times,
  options: ExplainOptions,
): string {
  const stages = phases.map(({ name, fields, tree: shown }) => ({
    Phase: name,
    ...Object.fromEntries(presentFields(fields)),
    Plan: shown && jsonNode(shown, options),
  }));
  const report = {
    Plan: jsonNode(tree, options),
    Phases: stages.length > 0 ? stages : undefined,
    ...Object.fromEntries(times.map(([name, time]) => [name, rounded(time, 3)])),
  };
  return JSON.stringify([report], null, 2);
}

function summaryOf({ planningMilliseconds, executionMilliseconds }: Measurements): Times {
  const planning = ['Planning Time', planningMilliseconds] as const;
  if (executionMilliseconds === undefined) return [planning];
  return [planning, ['Execution Time', executionMilliseconds]];
}
