/** Puts the query of a set-returning SQL function in FROM in place of its call, like a view's. */
import type { SelectStmt } from 'libpg-query';
import type { CallableRoutine } from '../../catalog/routines.ts';
import { required } from '../../errors/invariant.ts';
import { SqlError } from '../../errors/sql-error.ts';
import { routineOidOf } from '../../functions/routines.ts';
import { forEachField } from '../../parser/nodes.ts';
import {
  contains,
  isVolatile,
  mayWait,
  referencedColumns,
} from '../../plan/expression-analysis.ts';
import type { Expression } from '../../plan/expression.ts';
import type { LogicalPlan } from '../../plan/logical.ts';
import type { SetCall } from '../../plan/set-calls.ts';
import { knownFieldsOf, plainType, TypeOid } from '../../types/sql-type.ts';
import { bindQuery, type QueryResult } from '../queries/query.ts';
import { relabel, tryCoerce } from '../resolution/coercion.ts';
import { rootScope, type Scope } from '../scope.ts';
import { unlessRecursive, valueOf } from './inlining.ts';
import { instantiate } from './instance.ts';
import { numbered } from './row-types.ts';
import { givesWholeResult, parameterNamespace, statementsOf } from './sql-body.ts';
import { Variables } from './variables.ts';

const CHANGING = [
  'lockingClause',
  'intoClause',
  'InsertStmt',
  'UpdateStmt',
  'DeleteStmt',
  'MergeStmt',
];

/** The plan gives the call's outputs. Nothing, if the function must really be called. */
export function inlinedQuery(call: SetCall, scope: Scope): LogicalPlan | undefined {
  const routine = scope.statement.catalog.routines.get(routineOidOf(call.function) ?? 0);
  if (routine?.kind !== 'function' || scope.recording || !call.operands.every(mayBeRepeated))
    return undefined;
  // A WITH query that seems to use nothing of the query around it is computed apart, and once.
  const isCorrelated = referencedColumns(call.operands).length > 0;
  const select = soleQuery(routine, isCorrelated ? [...CHANGING, 'withClause'] : CHANGING);
  if (!select) return undefined;
  return unlessRecursive(routine, () => {
    try {
      return asOutputs(bindBody(select, routine, call, scope), routine, call, scope);
    } catch (error) {
      if (!(error instanceof SqlError)) throw error;
      const fields = {
        location: undefined,
        where: `SQL function "${routine.name}" during inlining`,
      };
      throw new SqlError(error.condition, error.message, { ...error.fields, ...fields });
    }
  });
}

function mayBeRepeated(operand: Expression): boolean {
  return (
    !isVolatile(operand) &&
    !mayWait(operand) &&
    !contains(operand, ({ kind }) => kind === 'subquery')
  );
}

function soleQuery(
  routine: CallableRoutine,
  unfitSyntax: readonly string[],
): SelectStmt | undefined {
  const { body, volatility, strict, settings, result } = routine;
  const isPlain = volatility !== 'volatile' && !strict && settings.length === 0;
  if (body.language !== 'sql' || !isPlain || result.oid === TypeOid.void) return undefined;
  const statements = statementsOf(routine);
  const node = statements.length === 1 ? statements[0].parsed.node : undefined;
  let isUnfit = false;
  forEachField(node, (name) => (isUnfit ||= unfitSyntax.includes(name)));
  return node && 'SelectStmt' in node && !isUnfit ? node.SelectStmt : undefined;
}

function bindBody(
  select: SelectStmt,
  routine: CallableRoutine,
  { operands }: SetCall,
  outer: Scope,
): QueryResult {
  const types = operands.map(({ type }) => plainType(type));
  const namespace = parameterNamespace(routine, types);
  const variables = new Variables(namespace, (slot, type, scope) =>
    relabel(valueOf(slot, operands, scope), type),
  );
  const [{ stored }] = statementsOf(routine);
  const replay = stored && { stored, outer: outer.replay };
  return bindQuery(select, { ...rootScope(outer.statement), variables, replay });
}

function asOutputs(
  { plan, outputs }: QueryResult,
  routine: CallableRoutine,
  call: SetCall,
  scope: Scope,
): LogicalPlan | undefined {
  const types = call.operands.map(({ type }) => plainType(type));
  const instance = instantiate(routine, types, knownFieldsOf(call.resultType));
  const given = outputs.map(({ column }) => column);
  // A body that gives each row as one value stays a call, which checks that value's fields.
  if (givesWholeResult(routine, instance, numbered(given)) && call.isSpread) return undefined;
  const assignments = call.outputs.map((column, at) => {
    const expression = given[at];
    const converted = required(tryCoerce({ expression }, column.type, 'assignment', scope), 'cast');
    return { column, expression: relabel(converted, column.type) };
  });
  return { kind: 'project', input: plan, assignments };
}
