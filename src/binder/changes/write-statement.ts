/** Puts a statement's steps together. */
import type { Node, SelectStmt, WithClause } from 'libpg-query';
import { SqlError } from '../../errors/sql-error.ts';
import type { BoundQuery } from '../bound-statement.ts';
import { withCommonTables } from '../queries/common-tables.ts';
import { bindQuery, finishQuery, type QueryResult } from '../queries/query.ts';
import { nestedScope, type Scope } from '../scope.ts';
import { resultColumn, resultQuery } from '../statements/result-query.ts';
import type { BoundStep, BoundWrite, Step } from './bound-write.ts';
import { bindInsert } from './insert.ts';
import { clauseName } from './locked-scans.ts';
import { bindMerge } from './merge.ts';
import { bindDelete, bindUpdate } from './update-delete.ts';

const RESULT = 'result';

/** INSERT, UPDATE, DELETE or MERGE. Gives nothing for any other statement. */
export function bindWrite(node: Node, scope: Scope): BoundWrite | undefined {
  const syntax = syntaxOf(node);
  if (!syntax) return undefined;
  const { steps } = scope.statement;
  steps.topClause = syntax.withClause;
  steps.several =
    !('InsertStmt' in node) || 'onConflictClause' in syntax || 'returningClause' in syntax;
  const main = bindWriteStep(node, RESULT, scope);
  return assemble(main.step.kind === 'modify' ? main.step.command : 'INSERT', main, scope);
}

/** It is a write if it locks rows, or if its WITH changes any. */
export function bindSelectStatement(select: SelectStmt, scope: Scope): BoundQuery | BoundWrite {
  return finishSelect(bindTopQuery(select, scope), scope);
}

/** A statement's own query, whose WITH may change rows. */
export function bindTopQuery(select: SelectStmt, scope: Scope): QueryResult {
  scope.statement.steps.topClause = select.withClause;
  return bindQuery(select, scope);
}

export function finishSelect(result: QueryResult, scope: Scope): BoundQuery | BoundWrite {
  const { steps } = scope.statement;
  if (steps.needed.length + steps.modifying.length === 0) return resultQuery(result, scope);
  const columns = result.outputs.map((output) => resultColumn(output, output.column.type));
  const last = steps.needed.at(-1);
  const isLocking = last?.kind === 'lock' && isScanOf(last, result);
  const step = isLocking ? last : readStep(result, RESULT, scope);
  return assemble('SELECT', { step, columns }, scope);
}

/** `name` is that of its rows, if it has RETURNING. */
export function bindWriteStep(node: Node, name: string, outer: Scope): BoundStep {
  const syntax = syntaxOf(node) ?? {};
  const scope = withCommonTables(syntax.withClause, syntax, nestedScope(outer));
  if ('InsertStmt' in node) return bindInsert(node.InsertStmt, name, scope);
  if ('UpdateStmt' in node) return bindUpdate(node.UpdateStmt, name, scope);
  if ('DeleteStmt' in node) return bindDelete(node.DeleteStmt, name, scope);
  if ('MergeStmt' in node) return bindMerge(node.MergeStmt, name, scope);
  throw new SqlError('internalError', 'not a statement that changes rows');
}

export function readStep({ plan, outputs }: QueryResult, name: string, scope: Scope): Step {
  const { statement } = scope;
  const output = outputs.map(({ column }) => column);
  const result = statement.steps.hold(output);
  return { kind: 'read', name, query: finishQuery(plan, output, statement), result };
}

function syntaxOf(node: Node): { readonly withClause?: WithClause } | undefined {
  if ('InsertStmt' in node) return node.InsertStmt;
  if ('UpdateStmt' in node) return node.UpdateStmt;
  if ('DeleteStmt' in node) return node.DeleteStmt;
  return 'MergeStmt' in node ? node.MergeStmt : undefined;
}

function isScanOf({ result }: Step, { plan }: QueryResult): boolean {
  return plan.kind === 'scan' && plan.table.oid === result?.oid;
}

/** As in PostgreSQL, a WITH query that nothing reads runs after the main statement, last first. */
function assemble(command: BoundWrite['command'], main: BoundStep, scope: Scope): BoundWrite {
  const { needed, modifying } = scope.statement.steps;
  const { step, columns } = main;
  const steps = [...new Set([...needed, step, ...modifying])];
  const name = step.kind === 'lock' ? `SELECT ${clauseName(step.tables[0].mode)}` : command;
  const refusedAs = steps.some(touchesLastingTable) ? name : undefined;
  return { kind: 'write', command, refusedAs, steps, main: step, columns };
}

function touchesLastingTable(step: Step): boolean {
  if (step.kind === 'lock') return step.tables.some(({ table }) => !table.temporary);
  return step.kind !== 'read' && !step.target.table.temporary;
}
