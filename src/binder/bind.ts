/** The binder gives a statement's names and types their meaning, and makes plans of its queries. */
import type { Node, TypeName } from 'libpg-query';
import { SqlError, toSqlError, unsupported } from '../errors/sql-error.ts';
import { locationOf } from '../parser/nodes.ts';
import type { ParsedStatement } from '../parser/parse.ts';
import type { Expression } from '../plan/expression.ts';
import { type SqlType } from '../types/sql-type.ts';
import type { BindingEnvironment, BoundAction, BoundStatement } from './bound-statement.ts';
import { bindDefinition } from './definitions/bind-definition.ts';
import { bindCreateTableAs, bindSelectInto } from './definitions/create-table-as.ts';
import {
  bindMaterializedView,
  bindRefresh,
  refuseUnpopulated,
} from './definitions/materialized-view.ts';
import { bindOperand } from './expressions/expression.ts';
import { parameterType } from './parameters.ts';
import { tryCoerce, typeNameOf } from './resolution/coercion.ts';
import { bindCall } from './routines/procedure-call.ts';
import { rootScope, type Scope, StatementState } from './scope.ts';
import { bindCopy } from './statements/copy.ts';
import { bindCursor } from './statements/cursor.ts';
import { bindExplain } from './statements/explain.ts';
import { bindLock } from './statements/lock.ts';
import { bindMaintenance } from './statements/maintenance.ts';
import { statementName } from './statements/statement-name.ts';
import { bindTypeName } from './type-name.ts';
import { bindSelectStatement, bindWrite } from './changes/write-statement.ts';

export function bindStatement(
  parsed: ParsedStatement,
  environment: BindingEnvironment,
): BoundStatement {
  const statement = new StatementState(environment);
  try {
    const { variables, recording, stored } = environment;
    const replay = stored && { stored, outer: undefined };
    const action = bindAction(parsed, {
      ...rootScope(statement),
      tree: parsed.node,
      variables,
      recording,
      replay,
    });
    if (action.kind !== 'definition') refuseUnpopulated(statement);
    const { parameters, contextual, locks, catalog } = statement;
    const resultingCatalog = catalog === environment.catalog ? undefined : catalog;
    return { ...action, parameterTypes: parameters.finish(), contextual, locks, resultingCatalog };
  } catch (error) {
    throw toSqlError(error);
  }
}

function bindAction(parsed: ParsedStatement, scope: Scope): BoundAction {
  const { node } = parsed;
  if ('SelectStmt' in node) {
    return bindSelectInto(node.SelectStmt, scope) ?? bindSelectStatement(node.SelectStmt, scope);
  }
  const write = bindWrite(node, scope);
  if (write) return write;
  if ('DeclareCursorStmt' in node) return bindCursor(node.DeclareCursorStmt, scope);
  if ('CallStmt' in node) return bindCall(node.CallStmt, scope);
  if ('CopyStmt' in node) return bindCopy(node.CopyStmt, scope);
  if ('RefreshMatViewStmt' in node) return bindRefresh(node.RefreshMatViewStmt, scope);
  if ('CreateTableAsStmt' in node && node.CreateTableAsStmt.objtype === 'OBJECT_MATVIEW') {
    return bindMaterializedView(node.CreateTableAsStmt, parsed, scope);
  }
  if ('CreateTableAsStmt' in node) return bindCreateTableAs(node.CreateTableAsStmt, scope);
  if ('VacuumStmt' in node) return bindMaintenance(node.VacuumStmt, scope.statement);
  if ('LockStmt' in node) return bindLock(node.LockStmt, scope.statement);
  if ('ExplainStmt' in node) {
    return bindExplain(node.ExplainStmt, (inner) => bindAction({ ...parsed, node: inner }, scope));
  }
  const definition = bindDefinition(parsed, scope.statement);
  if (definition) return definition;
  throw unsupported(statementName(node));
}

/** A parameter's type, as PREPARE declares it. */
export function resolveTypeName(typeName: TypeName, environment: BindingEnvironment): SqlType {
  return bindTypeName(typeName, new StatementState(environment));
}

/** An argument of EXECUTE, for the parameter at `index`. It has no columns and no subqueries. */
export function bindArgument(
  node: Node,
  typeOid: number,
  environment: BindingEnvironment,
  index = 0,
): Expression {
  const root = rootScope(new StatementState(environment));
  const scope: Scope = { ...root, clause: 'EXECUTE parameters' };
  const operand = bindOperand(node, scope);
  const type = parameterType(typeOid, environment.catalog);
  const argument = tryCoerce(operand, type, 'assignment', scope);
  if (argument) return argument;
  const [given, expected] = [operand.expression.type, type].map(typeNameOf);
  const message = `parameter $${index + 1} of type ${given} cannot be coerced to the expected type ${expected}`;
  throw new SqlError('datatypeMismatch', message, {
    location: locationOf(node),
    hint: 'You will need to rewrite or cast the expression.',
  });
}
