/** A table's indexes in the terms of one scan of it. */
import type { Index } from '../../catalog/catalog.ts';
import { comparedAs } from '../../functions/comparisons.ts';
import type { BoundIndex } from '../../plan/bound-index.ts';
import { referencedColumns, substituteColumns } from '../../plan/expression-analysis.ts';
import { conjunctsOf } from '../../plan/expression-builders.ts';
import type { ColumnId, Expression } from '../../plan/expression.ts';
import type { Scan } from '../../plan/logical.ts';
import type { PlanningEnvironment } from '../environment.ts';
import { rewriteExpression } from '../rewrite/rewrite.ts';
import { implies } from './implication.ts';

export interface UsableIndex {
  readonly index: Index;
  /** Its leading keys, as far as the scan has their columns. */
  readonly keys: readonly Expression[];
  /** What every row in it satisfies. */
  readonly premises: readonly Expression[];
}

const normalised = new WeakMap<BoundIndex, BoundIndex>();

/** The definition as the rewrite would have left it in a query, so that the two can be matched. */
function normalise(bound: BoundIndex, { context }: PlanningEnvironment): BoundIndex {
  let known = normalised.get(bound);
  if (!known) {
    const keys = bound.keys.map((key) => withoutRelabel(rewriteExpression(key, context)));
    const predicate = bound.predicate && rewriteExpression(bound.predicate, context);
    normalised.set(bound, (known = { columns: bound.columns, keys, predicate }));
  }
  return known;
}

/** A varchar is compared as text, in the same order. */
export function withoutRelabel(expression: Expression): Expression {
  if (expression.kind !== 'cast' || expression.method !== 'relabel') return expression;
  const [operand] = expression.operands;
  const sameOrder = comparedAs(operand.type) === comparedAs(expression.type);
  return sameOrder ? withoutRelabel(operand) : expression;
}

/** The indexes that hold every row that can satisfy the predicates. */
export function usableIndexes(
  scan: Scan,
  predicates: readonly Expression[],
  environment: PlanningEnvironment,
): UsableIndex[] {
  if (environment.options.indexScans === false) return [];
  return (environment.indexes?.(scan.table.oid) ?? []).flatMap(({ index, bound }) => {
    const { columns, keys, predicate } = normalise(bound, environment);
    const renamed = new Map<ColumnId, Expression>();
    for (const { column, position } of scan.sources) {
      if (position >= 0) renamed.set(columns[position].id, column);
    }
    const isScanned = (part: Expression) =>
      referencedColumns([part]).every(({ id }) => renamed.has(id));
    if (predicate && !isScanned(predicate)) return [];
    const premises = predicate ? conjunctsOf(substituteColumns(predicate, renamed)) : [];
    if (!premises.every((premise) => predicates.some((each) => implies(each, premise)))) return [];
    const missing = keys.findIndex((key) => !isScanned(key));
    const scanned = missing < 0 ? keys : keys.slice(0, missing);
    return [{ index, premises, keys: scanned.map((key) => substituteColumns(key, renamed)) }];
  });
}
