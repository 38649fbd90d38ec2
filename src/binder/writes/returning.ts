import type { ReturningClause } from 'libpg-query';
import { SqlError, unsupported } from '../../errors/sql-error.ts';
import { locationOf } from '../../parser/nodes.ts';
import type { Column } from '../../plan/expression.ts';
import { outputColumns } from '../../plan/logical-structure.ts';
import type { ResultColumn } from '../bound-statement.ts';
import { bindTargets } from '../queries/targets.ts';
import { withDefaultType } from '../resolution/coercion.ts';
import { type RangeItem, type Scope, watchReferences } from '../scope.ts';
import { resultColumn } from '../statements/result-query.ts';
import type { HeldTable, RowQuery } from './bound-write.ts';
import { compute, type Input, inputRow, inputsFrom, rowQuery } from './row-query.ts';
import { withViewColumns, type WriteTarget } from './target.ts';

export interface Returning {
  readonly columns: readonly ResultColumn[];
  readonly result: HeldTable;
  /** The columns of FROM or USING that it uses, which must be among the fields. */
  readonly joinedColumns: readonly Column[];
  /** The query that is given these fields, and then a row of the table. */
  queryAfter(fields: readonly Column[]): RowQuery;
}

export function bindReturning(
  clause: ReturningClause | undefined,
  target: WriteTarget,
  joined: readonly RangeItem[],
  outer: Scope,
): Returning | undefined {
  if (!clause) return undefined;
  if (clause.options) throw unsupported('RETURNING WITH', locationOf(clause.options[0]));
  const { statement } = outer;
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
    (use) => use.level === scope.level && use.source?.item !== target.item,
  );
  const joinedColumns = [...new Set(uses.map(({ column }) => column))];
  const queryAfter = (fields: readonly Column[]) =>
    rowQuery(statement, () => {
      const carried = joinedColumns.map((column): Input => [column, fields.indexOf(column)]);
      const stored = inputsFrom(fields.length, outputColumns(target.scan));
      const row = withViewColumns(target, inputRow([...carried, ...stored], statement));
      return compute(row, expressions, statement);
    });
  return {
    columns: targets.map((each, at) => resultColumn(each, expressions[at].type)),
    result: statement.steps.hold(expressions),
    joinedColumns,
    queryAfter,
  };
}
