import type { GroupingFunc } from 'libpg-query';
import { SqlError } from '../../errors/sql-error.ts';
import { expressionKey } from '../../plan/expression-analysis.ts';
import type { Column } from '../../plan/expression.ts';
import { INTEGER } from '../../types/sql-type.ts';
import { withDefaultType } from '../resolution/coercion.ts';
import { type Operand, type Scope, watchReferences } from '../scope.ts';
import { AFTER_GROUPING, claimReferences, misplacedAggregate } from './aggregate-call.ts';
import { bindOperands } from './expression.ts';

const MAXIMUM_ARGUMENTS = 31;

/** `GROUPING(a, b)`: a bit for each argument, which is set where the row's grouping set lacks it. */
export interface GroupingCall {
  readonly column: Column;
  readonly operands: readonly Operand[];
}

/** It belongs to a query as an aggregate does. */
export function bindGroupingCall({ args = [], location }: GroupingFunc, scope: Scope): Column {
  if (args.length > MAXIMUM_ARGUMENTS) {
    const message = `GROUPING must have fewer than ${MAXIMUM_ARGUMENTS + 1} arguments`;
    throw new SqlError('tooManyArguments', message, { location });
  }
  const [written, references] = watchReferences(scope, () => bindOperands(args, scope));
  const operands = written.map((each) => ({ ...each, expression: withDefaultType(each, scope) }));
  const { level, clause, statement } = claimReferences(references, scope);
  if (!AFTER_GROUPING.includes(clause)) {
    throw misplacedAggregate(clause, location, 'grouping operations');
  }
  const earlier = level.groupingCalls.find((other) => keyOf(other.operands) === keyOf(operands));
  const column = earlier?.column ?? statement.columns.create('grouping', INTEGER);
  if (!earlier) level.groupingCalls.push({ column, operands });
  statement.references.push({ level, column, location });
  return column;
}

function keyOf(operands: readonly Operand[]): string {
  return operands.map(({ expression }) => expressionKey(expression)).join();
}
