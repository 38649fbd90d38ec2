import type { ReturningClause } from 'libpg-query';
import { SqlError, unsupported } from '../../errors/sql-error.ts';
import { locationOf } from '../../parser/nodes.ts';
import { contains } from '../../plan/expression-analysis.ts';
import type { Column, Expression } from '../../plan/expression.ts';
import { outputColumns } from '../../plan/logical-structure.ts';
import type { LogicalPlan } from '../../plan/logical.ts';
import { BIGINT } from '../../types/sql-type.ts';
import type { ResultColumn } from '../bound-statement.ts';
import { bindTargets } from '../queries/targets.ts';
import { withDefaultType } from '../resolution/coercion.ts';
import { type RangeItem, type Scope, type StatementState, watchReferences } from '../scope.ts';
import { resultColumn } from '../statements/result-query.ts';
import type { HeldTable, Returning } from './bound-write.ts';
import { compute, type Input, inputRow, inputsFrom, rowQuery } from './row-query.ts';
import { heldScan } from './steps.ts';
import { withViewColumns, type WriteTarget } from './target.ts';

export interface ReturningList {
  readonly columns: readonly ResultColumn[];
  readonly expressions: readonly Expression[];
  readonly result: HeldTable;
  /** The columns of FROM or USING that it uses, which must be among the fields. */
  readonly joinedColumns: readonly Column[];
}

export function bindReturning(
  clause: ReturningClause | undefined,
  target: WriteTarget,
  joined: readonly RangeItem[],
  outer: Scope,
): ReturningList | undefined {
  if (!clause) return undefined;
  if (clause.options) throw unsupported('RETURNING WITH', locationOf(clause.options[0]));
  const scope: Scope = { ...outer, clause: 'RETURNING', items: [target.item, ...joined] };
  const [targets, references] = watchReferences(scope, () =>
    bindTargets({ targetList: clause.exprs }, scope),
  );
  if (targets.length === 0) {
    throw new SqlError('syntaxError', 'RETURNING must have at least one column', {
      location: locationOf(clause.exprs?.[0]),
    });
  }
  const expressions = targets.map((each) => withDefaultType(each, scope));
  const uses = references.filter(
    ({ level, source }) => level === scope.level && source?.item !== target.item,
  );
  return {
    columns: targets.map((each, at) => resultColumn(each, expressions[at].type)),
    expressions,
    result: scope.statement.steps.hold(expressions),
    joinedColumns: [...new Set(uses.map(({ column }) => column))],
  };
}

/** For a step with these fields. */
export function planReturning(
  { expressions, joinedColumns }: ReturningList,
  fields: readonly Column[],
  target: WriteTarget,
  statement: StatementState,
): Returning {
  const stored = outputColumns(target.scan);
  const computeFrom = (rows: () => LogicalPlan) =>
    rowQuery(statement, () => compute(withViewColumns(target, rows()), expressions, statement));
  const inputs = [
    ...joinedColumns.map((column): Input => [column, fields.indexOf(column)]),
    ...inputsFrom(fields.length, stored),
  ];
  if (!expressions.some(hasSubquery))
    return { query: computeFrom(() => inputRow(inputs, statement)) };
  const ordinal = statement.columns.create('ordinal', BIGINT);
  const changes = statement.steps.hold([...fields, ...stored, ordinal]);
  const keys = [{ column: ordinal, descending: false, nullsFirst: false }];
  const input = heldScan(changes, 'changes', 'changes', [
    ...inputs,
    [ordinal, fields.length + stored.length],
  ]);
  return { query: computeFrom(() => ({ kind: 'sort', input, keys })), changes };
}

function hasSubquery(expression: Expression): boolean {
  return contains(expression, ({ kind }) => kind === 'subquery');
}
