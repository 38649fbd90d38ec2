import type { SelectStmt, WithClause } from 'libpg-query';
import { required } from '../../errors/invariant.ts';
import type { ColumnFactory } from '../../plan/expression.ts';
import type { LogicalPlan, Scan } from '../../plan/logical.ts';
import type { SqlType } from '../../types/sql-type.ts';
import type { QueryResult } from '../queries/query.ts';
import type { RangeColumn } from '../scope.ts';
import type { HeldTable, Step } from './bound-write.ts';
import type { Input } from './row-query.ts';

/** Gathers what a statement has to run besides its main query. */
export class Steps {
  /** The statement's own WITH, the only one whose queries may change rows. */
  topClause: WithClause | undefined;
  /** It runs more than one query, so a volatile WITH query must be held to run only once. */
  several = false;
  /** A cursor's query. If it locks rows, it gives their identifiers last, and notes their tables. */
  cursor: { readonly select: SelectStmt; readonly lockedTables: number[] } | undefined;
  /** Those whose rows are read. Each comes after those that it reads, and may come again. */
  readonly needed: Step[] = [];
  /** The data-modifying WITH queries and what they read. They run even if nothing reads them. */
  readonly modifying: Step[] = [];
  /** The plans of WITH queries, into which FOR UPDATE doesn't reach. */
  readonly commonPlans: LogicalPlan[] = [];
  private heldCount = 0;

  hold(columns: readonly { readonly type: SqlType }[]): HeldTable {
    return { oid: -++this.heldCount, types: columns.map(({ type }) => type) };
  }

  /** Runs `bind`, and takes back the steps that it needed: they count only if its rows are read. */
  setAside<T>(bind: () => T): [T, Step[]] {
    const start = this.needed.length;
    return [bind(), this.needed.splice(start)];
  }
}

/** Reads a step's rows under the names of `outputs`. */
export function scanHeld(
  step: Step,
  outputs: readonly Omit<RangeColumn, 'column'>[],
  alias: string,
  factory: ColumnFactory,
): QueryResult {
  const table = required(step.result, 'result of a step');
  const renewed = outputs.map(({ name, origin, node }, position) => {
    return { name, origin, node, column: factory.create(name, table.types[position], alias) };
  });
  const inputs = renewed.map(({ column }, position): Input => [column, position]);
  return { plan: heldScan(table, step.name, alias, inputs), outputs: renewed };
}

export function heldScan(
  { oid }: HeldTable,
  name: string,
  alias: string,
  inputs: readonly Input[],
): Scan {
  const sources = inputs.map(([column, position]) => ({ column, position, notNull: false }));
  return { kind: 'scan', table: { oid, schema: '', name, alias }, sources };
}
