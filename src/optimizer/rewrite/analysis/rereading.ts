import { scalarFunction } from '../../../functions/registry.ts';
import { contains } from '../../../plan/expression-analysis.ts';
import type { Expression } from '../../../plan/expression.ts';
import { expressionsOf } from '../../../plan/logical-structure.ts';
import { isHeldTable, type LogicalPlan } from '../../../plan/logical.ts';
import type { RewriteContext } from '../context.ts';

/** Under this many rows, starting more operators takes longer than any that they spare. */
const LEAST_ROWS = 50_000;
/** A filter may leave few rows of many, and then reading is nearly all the work. */
const MOST_FILTERED_READS = 3;
const MOST_READS = 8;

export function isLargeTable(plan: LogicalPlan, { tableRows }: RewriteContext): boolean {
  if (plan.kind !== 'scan' || isHeldTable(plan.table.oid)) return false;
  return tableRows(plan.table.oid) >= LEAST_ROWS;
}

/** Reading a large table's columns in place so many times costs less than storing its rows once. */
export function isCheapToReread(
  plan: LogicalPlan,
  reads: number,
  context: RewriteContext,
): boolean {
  if (plan.kind === 'scan') return reads <= MOST_READS && isLargeTable(plan, context);
  const isRowWise =
    plan.kind === 'project' || (plan.kind === 'filter' && reads <= MOST_FILTERED_READS);
  return (
    isRowWise && !expressionsOf(plan).some(isCostly) && isCheapToReread(plan.input, reads, context)
  );
}

/** What has a kernel or compares is never volatile. */
function isCostly(expression: Expression): boolean {
  return contains(expression, (part) => {
    if (part.kind === 'cast') return part.method !== 'relabel';
    if (part.kind !== 'call') return false;
    const { kernel, comparison } = scalarFunction(part.function);
    return comparison === undefined && (kernel === undefined || kernel.endsWith('like'));
  });
}
