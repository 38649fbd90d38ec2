/** The binder gives a statement's names and types their meaning, and makes plans of its queries. */
import type { Node, TypeName } from 'libpg-query';
import { SqlError, toSqlError, unsupported } from '../errors/sql-error.ts';
import { locationOf } from '../parser/nodes.ts';
import type { ParsedStatement } from '../parser/parse.ts';
import type { Expression } from '../plan/expression.ts';
import { type SqlType, sqlType } from '../types/sql-type.ts';
import type { BindingEnvironment, BoundAction, BoundStatement } from './bound-statement.ts';
import { bindOperand } from './expressions/expression.ts';
import { tryCoerce, typeNameOf } from './resolution/coercion.ts';
import { rootScope, type Scope, StatementState } from './scope.ts';
import { bindCopy } from './statements/copy.ts';
import { bindCreateTable } from './statements/create-table.ts';
import { bindCreateTableAs, bindSelectInto } from './statements/create-table-as.ts';
import { bindCreateSchema } from './statements/create-schema.ts';
import { bindCreateView } from './statements/create-view.ts';
import { bindDrop } from './statements/drop.ts';
import { bindExplain } from './statements/explain.ts';
import { bindInsert } from './statements/insert.ts';
import { bindAnalyze, bindTruncate } from './statements/maintenance.ts';
import { bindResultQuery } from './statements/result-query.ts';
import { statementName } from './statements/statement-name.ts';
import { bindTypeName } from './type-name.ts';

export function bindStatement(
  parsed: ParsedStatement,
  environment: BindingEnvironment,
): BoundStatement {
  const statement = new StatementState(environment);
  try {
    const action = bindAction(parsed, rootScope(statement));
    const { parameters, contextual, locks } = statement;
    return { ...action, parameterTypes: parameters.finish(), contextual, locks };
  } catch (error) {
    throw toSqlError(error);
  }
}

function bindAction(parsed: ParsedStatement, scope: Scope): BoundAction {
  const { node } = parsed;
  if ('SelectStmt' in node) {
    return bindSelectInto(node.SelectStmt, scope) ?? bindResultQuery(node.SelectStmt, scope);
  }
  if ('InsertStmt' in node) return bindInsert(node.InsertStmt, scope);
  if ('CopyStmt' in node) return bindCopy(node.CopyStmt, scope);
  if ('CreateStmt' in node) return bindCreateTable(node.CreateStmt, parsed, scope);
  if ('CreateTableAsStmt' in node) return bindCreateTableAs(node.CreateTableAsStmt, scope);
  if ('ViewStmt' in node) return bindCreateView(node.ViewStmt, parsed, scope);
  if ('CreateSchemaStmt' in node) return bindCreateSchema(node.CreateSchemaStmt, scope.statement);
  if ('DropStmt' in node) return bindDrop(node.DropStmt, scope.statement);
  if ('TruncateStmt' in node) return bindTruncate(node.TruncateStmt, scope.statement);
  if ('VacuumStmt' in node) return bindAnalyze(node.VacuumStmt, scope.statement);
  if ('ExplainStmt' in node) {
    return bindExplain(node.ExplainStmt, (inner) => bindAction({ ...parsed, node: inner }, scope));
  }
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
  const argument = tryCoerce(operand, sqlType(typeOid), 'assignment', scope);
  if (argument) return argument;
  const [given, expected] = [operand.expression.type, { oid: typeOid }].map(typeNameOf);
  const message = `parameter $${index + 1} of type ${given} cannot be coerced to the expected type ${expected}`;
  throw new SqlError('datatypeMismatch', message, {
    location: locationOf(node),
    hint: 'You will need to rewrite or cast the expression.',
  });
}
