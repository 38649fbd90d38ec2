import type { Node } from 'libpg-query';
import { bindOperand } from '../expressions/expression.ts';
import { bindExpanding } from '../queries/targets.ts';
import type { Operand, Scope } from '../scope.ts';

/** What a statement gives for a column. DEFAULT has no expression. */
export type GivenValue = Operand | { readonly node: Node };

/** In a row, `t.*` stands for the columns of `t`. */
export function bindGivenValues(nodes: readonly Node[], scope: Scope, isRow = true): GivenValue[] {
  const values: GivenValue[] = [];
  for (const node of nodes) {
    if ('SetToDefault' in node) values.push({ node });
    else if (isRow && ('ColumnRef' in node || 'A_Indirection' in node))
      values.push(...bindExpanding([node], scope));
    else values.push(bindOperand(node, scope));
  }
  return values;
}
