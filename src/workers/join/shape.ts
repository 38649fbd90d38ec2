import { POINTER_SIZE } from '../../memory/heap.ts';
import type { Column, Expression } from '../../plan/expression.ts';
import { expressionKey, referencedColumns } from '../../plan/expression-analysis.ts';
import type { HashJoin } from '../../plan/physical.ts';
import { definitionOf } from '../../types/registry.ts';
import { type Field, type RowLayout, rowLayout } from '../rows/row-layout.ts';

/** A row's header: the next row of its chain and, if the join needs it, whether it has matched. */
export const NEXT_OFFSET = 0;
export const MATCHED_OFFSET = POINTER_SIZE;

/** What a hash join keeps of its build input. Plain data. */
export interface JoinShape {
  /** What each field holds: first the build columns that the join uses, then other keys. */
  readonly fields: readonly Expression[];
  readonly columns: readonly Column[];
  readonly keys: readonly { readonly field: number; readonly nullsMatch: boolean }[];
  readonly layout: RowLayout;
  /** The one key is an integer, so a table may be addressed by its value. */
  readonly hasIntegerKey: boolean;
  /** The join asks only whether a key is present. */
  readonly testsPresence: boolean;
}

export function tracksBuildMatches({ type }: HashJoin): boolean {
  return type === 'right' || type === 'full' || type === 'right-semi' || type === 'right-anti';
}

export function markTestOf({ mark }: HashJoin): Expression | undefined {
  return mark?.test === 'key' ? undefined : mark?.test;
}

/** What a pair of rows with equal keys is tested with. */
export function pairTestsOf(join: HashJoin): readonly Expression[] {
  const test = markTestOf(join);
  return test ? [...join.residual, test] : join.residual;
}

/** The columns of one input that the join tests on pairs or gives. */
export function usedColumns(join: HashJoin, input: readonly Column[]): Column[] {
  const used = referencedColumns([...join.columns, ...pairTestsOf(join)]);
  return used.filter((column) => input.some(({ id }) => id === column.id));
}

export function shapeOf(join: HashJoin): JoinShape {
  const columns = usedColumns(join, join.build.columns);
  const fields: Expression[] = [...columns];
  const keys = join.keys.map(({ build, nullsMatch }) => {
    const field = fields.findIndex((other) => expressionKey(other) === expressionKey(build));
    return { field: field >= 0 ? field : fields.push(build) - 1, nullsMatch };
  });
  const types = fields.map(({ type }) => type);
  const [key] = join.keys;
  return {
    fields,
    columns,
    keys,
    layout: rowLayout(types, tracksBuildMatches(join) ? MATCHED_OFFSET + 4 : POINTER_SIZE),
    hasIntegerKey:
      keys.length === 1 &&
      !key.nullsMatch &&
      ['int32', 'int64'].includes(definitionOf(key.build.type).layout),
    testsPresence: ['semi', 'anti', 'mark'].includes(join.type) && pairTestsOf(join).length === 0,
  };
}

export function keyFields({ keys, layout }: JoinShape): Field[] {
  return keys.map(({ field }) => layout.fields[field]);
}
