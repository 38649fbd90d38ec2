import type { PhysicalQuery } from '../plan/physical.ts';
import type { QueryProfile } from '../plan/profile.ts';
import type { FormatContext } from '../types/definition.ts';
import { jsonNode, rounded } from './json-format.ts';
import type { ExplainOptions, PlanNode } from './node.ts';
import { planTree } from './plan-tree.ts';
import { textLines } from './text-format.ts';

export interface Measurements {
  readonly context: FormatContext;
  readonly planningMilliseconds: number;
  /** Both are present after EXPLAIN ANALYZE. */
  readonly executionMilliseconds?: number;
  readonly profile?: QueryProfile;
}

/** The rows of EXPLAIN's result, in PostgreSQL's shapes. */
export function explain(
  query: PhysicalQuery,
  options: ExplainOptions,
  measured: Measurements,
): string[] {
  const tree = planTree(query, options.verbose, measured.context, measured.profile);
  return explainTree(tree, options, measured);
}

export function explainTree(
  tree: PlanNode,
  options: ExplainOptions,
  measured: Measurements,
): string[] {
  const times = options.summary ? summaryOf(measured) : [];
  if (options.format === 'text') {
    const summary = times.map(([name, time]) => `${name}: ${time.toFixed(3)} ms`);
    return [...textLines(tree, options), ...summary];
  }
  const summary = Object.fromEntries(times.map(([name, time]) => [name, rounded(time, 3)]));
  return [JSON.stringify([{ Plan: jsonNode(tree, options), ...summary }], null, 2)];
}

function summaryOf(measured: Measurements): [name: string, milliseconds: number][] {
  const { planningMilliseconds, executionMilliseconds } = measured;
  const planning: [string, number] = ['Planning Time', planningMilliseconds];
  if (executionMilliseconds === undefined) return [planning];
  return [planning, ['Execution Time', executionMilliseconds]];
}
