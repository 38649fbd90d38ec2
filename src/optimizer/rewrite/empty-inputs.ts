import { conjunctsOf, FALSE, isTrue } from '../../plan/expression-builders.ts';
import type { Expression } from '../../plan/expression.ts';
import { outputColumns } from '../../plan/logical-structure.ts';
import type { Join, LogicalPlan, UnionAll } from '../../plan/logical.ts';
import { constantCount } from './analysis/cardinality.ts';
import { isNeverTrue } from './analysis/nulls.ts';
import { extend, nullsFor, project } from './builders.ts';

export function dropEmptyInputs(plan: LogicalPlan): LogicalPlan {
  switch (plan.kind) {
    case 'filter':
      if (isTrue(plan.predicate)) return plan.input;
      return isEmpty(plan.input) || rejectsAll(plan.predicate) ? emptied(plan) : plan;
    case 'project':
    case 'expand':
    case 'sort':
    case 'distinct-on':
      return isEmpty(plan.input) ? emptied(plan) : plan;
    case 'repeat':
      return isEmpty(plan.input) && plan.fillers.length === 0 ? emptied(plan) : plan;
    case 'aggregate':
      return isEmpty(plan.input) && plan.keys.length > 0 ? emptied(plan) : plan;
    case 'limit':
      // Any other limit stays even over no rows, because a negative bound is an error.
      return constantCount(plan) === 0n && !plan.offset ? emptied(plan) : plan;
    case 'join':
      return simplifyJoin(plan);
    case 'union-all':
      return simplifyUnion(plan);
    default:
      return plan;
  }
}

function rejectsAll(predicate: Expression): boolean {
  return conjunctsOf(predicate).some(isNeverTrue);
}

function isEmpty(plan: LogicalPlan): boolean {
  return plan.kind === 'values' && plan.rows.length === 0;
}

function emptied(plan: LogicalPlan): LogicalPlan {
  return { kind: 'values', columns: outputColumns(plan), rows: [] };
}

function simplifyJoin(plan: Join): LogicalPlan {
  const { type, left, right, mark } = plan;
  if (isEmpty(left)) {
    return type === 'full' && !isEmpty(right) ? padded(right, left) : emptied(plan);
  }
  if (!isEmpty(right) && (type === 'full' || !rejectsAll(plan.condition))) return plan;
  if (mark) return extend(left, [{ column: mark.column, expression: FALSE }]);
  if (type === 'inner' || type === 'semi') return emptied(plan);
  return type === 'anti' ? left : padded(left, right);
}

function padded(kept: LogicalPlan, missing: LogicalPlan): LogicalPlan {
  return extend(kept, nullsFor(outputColumns(missing)));
}

function simplifyUnion(plan: UnionAll): LogicalPlan {
  if (!plan.inputs.some(isEmpty)) return plan;
  const inputs = plan.inputs.filter((input) => !isEmpty(input));
  const inputColumns = plan.inputColumns.filter((_, index) => !isEmpty(plan.inputs[index]));
  if (inputs.length === 0) return emptied(plan);
  if (inputs.length > 1) return { ...plan, inputs, inputColumns };
  return project(
    inputs[0],
    plan.columns.map((column, index) => ({ column, expression: inputColumns[0][index] })),
  );
}
