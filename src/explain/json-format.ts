import { type ExplainOptions, type Figures, type OutlineNode, presentFields } from './node.ts';

export function jsonNode(node: OutlineNode, options: ExplainOptions): object {
  const { 'Node Type': type, ...identity } = node.identity;
  const { figures } = node;
  const fields = presentFields({
    'Node Type': type,
    'Parent Relationship': node.relationship,
    'Subplan Name': node.subplanName,
    ...identity,
    'Async Capable': figures && false,
    ...(figures && options.costs && estimateFields(figures)),
    ...(figures && actualFields(figures, options)),
    ...node.details,
  });
  const plans = node.children.map((child) => jsonNode(child, options));
  return { ...Object.fromEntries(fields), ...(plans.length > 0 && { Plans: plans }) };
}

export function rounded(value: number, digits: number): number {
  return Number(value.toFixed(digits));
}

function estimateFields({ startupCost, totalCost, rows, width }: Figures) {
  return {
    'Startup Cost': rounded(startupCost, 2),
    'Total Cost': rounded(totalCost, 2),
    'Plan Rows': rows,
    'Plan Width': width,
  };
}

function actualFields({ actual }: Figures, { timing }: ExplainOptions) {
  if (!actual) return {};
  return {
    'Actual Startup Time': timing ? rounded(actual.startupMilliseconds, 3) : undefined,
    'Actual Total Time': timing ? rounded(actual.totalMilliseconds, 3) : undefined,
    'Actual Rows': Math.round(actual.rows),
    'Actual Loops': actual.loops,
  };
}
