import type { Node, RangeFunction } from 'libpg-query';
import { SqlError, unsupported } from '../../errors/sql-error.ts';
import { itemsOf, locationOf } from '../../parser/nodes.ts';
import { constant } from '../../plan/expression-builders.ts';
import type { Column, Expression } from '../../plan/expression.ts';
import { outputColumns } from '../../plan/logical-structure.ts';
import type { LogicalPlan } from '../../plan/logical.ts';
import { BIGINT } from '../../types/sql-type.ts';
import { columnNameOf } from '../expressions/column-name.ts';
import { bindExpression } from '../expressions/expression.ts';
import { applyCall, resolveCall } from '../expressions/function-call.ts';
import { functionScan } from '../expressions/set-function.ts';
import { withDefaultType } from '../resolution/coercion.ts';
import type { Scope } from '../scope.ts';
import { singleSource, type Source } from './from.ts';
import { ONE_ROW } from './plans.ts';

/** A function in FROM, which is always LATERAL. */
export function bindFunctionSource(range: RangeFunction, outer: Scope): Source {
  const scope: Scope = { ...outer, clause: 'functions in FROM' };
  const { functions = [], alias } = range;
  if (functions.length > 1) {
    throw unsupported('ROWS FROM with several functions', locationOf(functions[1]));
  }
  const [node, ownDefinitions] = itemsOf(functions[0]);
  const ordinality = range.ordinality
    ? scope.statement.columns.create('ordinality', BIGINT)
    : undefined;
  const plan = bindRows(node, ordinality, scope);
  const definition = (range.coldeflist ?? itemsOf(ownDefinitions)).at(0);
  if (definition) {
    const message = 'a column definition list is only allowed for functions returning "record"';
    throw new SqlError('syntaxError', message, { location: locationOf(definition) });
  }
  const name = alias?.aliasname ?? columnNameOf(node, scope.level);
  const columns = outputColumns(plan).map((column) => ({
    name: column === ordinality ? column.name : name,
    column,
  }));
  return singleSource(plan, { name, columns }, alias, scope);
}

function bindRows(node: Node, ordinality: Column | undefined, scope: Scope): LogicalPlan {
  const found =
    'FuncCall' in node ? resolveCall(node.FuncCall, scope) : bindExpression(node, scope);
  if (!('declared' in found)) return oneRowOf(found, ordinality, scope);
  const { declared, operands } = found;
  if (declared.kind !== 'table') return oneRowOf(applyCall(found, scope), ordinality, scope);
  return { ...functionScan(declared, operands, scope), ordinality };
}

function oneRowOf(value: Expression, ordinality: Column | undefined, scope: Scope): LogicalPlan {
  const expression = withDefaultType({ expression: value }, scope);
  const assignments = [
    { column: scope.statement.columns.create('?column?', expression.type), expression },
    ...(ordinality ? [{ column: ordinality, expression: constant(1n, BIGINT) }] : []),
  ];
  return { kind: 'project', input: ONE_ROW, assignments };
}
