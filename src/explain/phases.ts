/** What EXPLAIN (PHASES) says of each stage of planning. */
import type { Stage } from '../optimizer/stages.ts';
import type { Prediction } from '../plan/physical.ts';
import type { FormatContext } from '../types/definition.ts';
import { rounded } from './json-format.ts';
import { logicalTree } from './logical-tree.ts';
import type { ExplainOptions, Fields, OutlineNode } from './node.ts';
import { planTree } from './plan-tree.ts';
import { textLines } from './text-format.ts';

export interface Phase {
  readonly name: string;
  readonly fields: Fields;
  /** Absent when the stage left the plan as it was. */
  readonly tree?: OutlineNode;
}

export function phasesOf(
  stages: readonly Stage[],
  options: ExplainOptions,
  context: FormatContext,
): Phase[] {
  let lastText = '';
  return stages.map((stage) => {
    const tree =
      stage.kind === 'logical'
        ? logicalTree(stage.query, context)
        : planTree(stage.query, options.verbose, context);
    const text = textLines(tree, options).join('\n');
    const isChanged = text !== lastText;
    lastText = text;
    const prediction = stage.kind === 'physical' ? stage.query.prediction : undefined;
    const fields = options.costs
      ? { ...ruleFields(stage), ...predictionFields(prediction) }
      : { Rules: [...stage.applications.keys()] };
    return { name: stage.name, fields, tree: isChanged ? tree : undefined };
  });
}

function ruleFields({ applications }: Stage): Fields {
  const total = [...applications.values()].reduce((sum, count) => sum + count, 0);
  return {
    Rules: [...applications].map(([name, count]) => `${name} (${count})`),
    'Rule Applications': total > 0 ? total : undefined,
  };
}

/** In microseconds, as costs are. */
function predictionFields(prediction: Prediction | undefined): Fields {
  if (!prediction) return {};
  return {
    'Predicted First Row': rounded(prediction.firstRow, 2),
    'Predicted Last Row': rounded(prediction.lastRow, 2),
    'Predicted Work': rounded(prediction.work, 2),
    Tasks: prediction.tasks,
  };
}
