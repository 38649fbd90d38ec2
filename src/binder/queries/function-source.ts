/** Functions in FROM, which are always LATERAL: one, or several in step under ROWS FROM. */
import type { Node, RangeFunction } from 'libpg-query';
import { SqlError } from '../../errors/sql-error.ts';
import type { FunctionDeclaration } from '../../functions/declaration.ts';
import { tableFunction } from '../../functions/registry.ts';
import { singleRow } from '../../functions/single-row.ts';
import { itemsOf, locationOf, namesOf, unwrap } from '../../parser/nodes.ts';
import { contains, isVolatile } from '../../plan/expression-analysis.ts';
import { constant, TRUE } from '../../plan/expression-builders.ts';
import type { Column, Expression } from '../../plan/expression.ts';
import type { LogicalPlan } from '../../plan/logical.ts';
import type { SetCall } from '../../plan/set-calls.ts';
import {
  baseTypeOf,
  BIGINT,
  knownFieldsOf,
  rowTypeOf,
  type SqlType,
  TypeOid,
} from '../../types/sql-type.ts';
import { columnNameOf } from '../expressions/column-name.ts';
import { bindExpression } from '../expressions/expression.ts';
import { applyCall, resolveCall } from '../expressions/function-call.ts';
import { resultTypeOf, setCall } from '../expressions/set-function.ts';
import { withDefaultType } from '../resolution/coercion.ts';
import { inlinedQuery } from '../routines/inlining-queries.ts';
import type { RangeColumn, Scope } from '../scope.ts';
import { bindTypeName } from '../type-name.ts';
import { knownFields, recordOfValues } from '../types/composite-fields.ts';
import { afterInputChecks, asType } from '../types/domain-checks.ts';
import { expand } from './expansion.ts';
import { singleSource, type Source } from './from.ts';
import { filter, ONE_ROW } from './plans.ts';

interface WrittenCall {
  readonly node: Node;
  /** Its column definition list. */
  readonly definitions: readonly Node[];
}

export function bindFunctionSource(range: RangeFunction, outer: Scope): Source {
  const scope: Scope = { ...outer, clause: 'functions in FROM' };
  const written = writtenCalls(range);
  const alias = range.alias?.aliasname;
  const calls = written.map((call) =>
    bindCall(call, written.length === 1 ? alias : undefined, alias, scope),
  );
  const name = alias ?? columnNameOf(written[0].node, scope.level);
  const ordinality = range.ordinality
    ? scope.statement.columns.create('ordinality', BIGINT, name)
    : undefined;
  const columns = calls.flatMap((call) => columnsOf(call, scope));
  if (ordinality) columns.push({ name: ordinality.name, column: ordinality });
  const item = {
    name,
    columns,
    wholeType: calls.length === 1 && !ordinality ? calls[0].resultType : undefined,
  };
  const inlined = calls.length === 1 && !ordinality ? inlinedQuery(calls[0], scope) : undefined;
  return singleSource(
    inlined ?? withInputChecks(planOf(calls, ordinality), calls, scope),
    item,
    range.alias,
    scope,
  );
}

/** Stored SQL sees the fields that a composite result had at the time, and depends on those it uses. */
function columnsOf({ resultType, outputs }: SetCall, scope: Scope): RangeColumn[] {
  const { oid: tableOid, shape } = resultType;
  if (shape?.kind !== 'composite') return outputs.map((column) => ({ name: column.name, column }));
  return knownFields(resultType, scope).map(({ name, position }) => ({
    name,
    // A field that has been dropped is one that nothing uses.
    column: outputs[Math.max(position, 0)],
    origin:
      scope.recording && position >= 0
        ? { tableOid, columnNumber: shape.fields[position].number }
        : undefined,
  }));
}

/** A plain value stays an expression, which the rewrite can fold into the query around it. */
function planOf(calls: readonly SetCall[], ordinality: Column | undefined): LogicalPlan {
  const [{ function: id, isSpread, outputs, operands }] = calls;
  if (calls.length > 1 || id !== singleRow.id || isSpread)
    return expand(ONE_ROW, calls.length > 1 ? calls.map(onceIfSettled) : calls, ordinality);
  const assignments = [
    { column: outputs[0], expression: operands[0] },
    ...(ordinality ? [{ column: ordinality, expression: constant(1n, BIGINT) }] : []),
  ];
  return { kind: 'project', input: ONE_ROW, assignments };
}

function withInputChecks(plan: LogicalPlan, calls: readonly SetCall[], scope: Scope): LogicalPlan {
  const rows = calls
    .filter(({ resultType, function: id }) => resultType.shape && tableFunction(id).readsInput)
    .map(({ resultType, outputs }) =>
      asType(recordOfValues(baseTypeOf(resultType), outputs), resultType),
    );
  return filter(plan, afterInputChecks(TRUE, rows, scope));
}

/** A volatile call with no lateral argument gives the same rows for all outer rows, as it does alone. */
function onceIfSettled(call: SetCall): SetCall {
  const varies = (part: Expression) => part.kind === 'column' || part.kind === 'subquery';
  const hasEffects =
    tableFunction(call.function).volatility === 'volatile' || call.operands.some(isVolatile);
  const runsOnce = hasEffects && !call.operands.some((operand) => contains(operand, varies));
  return { ...call, runsOnce };
}

function writtenCalls({ functions = [], coldeflist, ...range }: RangeFunction): WrittenCall[] {
  const calls = functions.flatMap((item) => {
    const [node, definitions] = itemsOf(item);
    return splitUnnest({ node, definitions: itemsOf(definitions) });
  });
  if (!coldeflist) return calls;
  const refusal = (message: string, hint?: string) =>
    new SqlError('syntaxError', message, { hint, location: locationOf(coldeflist[0]) });
  if (calls.some(({ definitions }) => definitions.length > 0)) {
    throw refusal('multiple column definition lists are not allowed for the same function');
  }
  if (calls.length > 1) {
    throw range.is_rowsfrom
      ? refusal(
          'ROWS FROM() with multiple functions cannot have a column definition list',
          'Put a separate column definition list for each function inside ROWS FROM().',
        )
      : refusal(
          'UNNEST() with multiple arguments cannot have a column definition list',
          'Use separate UNNEST() calls inside ROWS FROM(), and attach a column definition list to each one.',
        );
  }
  if (range.ordinality) {
    throw refusal(
      'WITH ORDINALITY cannot be used with a column definition list',
      'Put the column definition list inside ROWS FROM().',
    );
  }
  return [{ node: calls[0].node, definitions: coldeflist }];
}

/** `unnest(a, b)` is the standard's way to write `ROWS FROM (unnest(a), unnest(b))`. */
function splitUnnest(call: WrittenCall): WrittenCall[] {
  if (!('FuncCall' in call.node) || call.definitions.length > 0) return [call];
  const syntax = call.node.FuncCall;
  const { funcname = [], args = [], func_variadic } = syntax;
  if (namesOf(funcname).join('.') !== 'unnest' || args.length < 2 || func_variadic) return [call];
  const builtIn = [{ String: { sval: 'pg_catalog' } }, ...funcname];
  return args.map((argument) => ({
    node: { FuncCall: { ...syntax, funcname: builtIn, args: [argument] } },
    definitions: [],
  }));
}

/** `columnAlias` names the column of a result that is no record, unless an OUT parameter does. */
function bindCall(
  written: WrittenCall,
  columnAlias: string | undefined,
  alias: string | undefined,
  scope: Scope,
): SetCall {
  const { declared, call } = resolve(written.node, scope);
  const resultType = definedType(call.resultType, declared, written, scope);
  const fields = knownFieldsOf(resultType);
  const ownName = columnNameOf(written.node, scope.level);
  const name = declared?.outputs?.at(0)?.name || (columnAlias ?? ownName);
  const outputs = (fields ?? [{ name, type: resultType }]).map((field) =>
    scope.statement.columns.create(field.name, field.type, alias ?? ownName),
  );
  // A routine that returns `record` learns from its call's type which fields are wanted.
  const retype = (operand: Expression) =>
    operand.kind === 'call' ? { ...operand, type: resultType } : operand;
  const operands = call.function === singleRow.id ? call.operands.map(retype) : call.operands;
  return { ...call, operands, resultType, isSpread: fields !== undefined, outputs };
}

function resolve(node: Node, scope: Scope): { declared?: FunctionDeclaration; call: SetCall } {
  const found =
    'FuncCall' in node ? resolveCall(node.FuncCall, scope) : bindExpression(node, scope);
  if (!('declared' in found))
    return { call: oneRowOf(withDefaultType({ expression: found }, scope)) };
  const { declared, operands } = found;
  if (declared.kind === 'table') return { declared, call: setCall(declared, operands, scope) };
  const call = oneRowOf(applyCall(found, scope));
  if (!hasSeveralOutputs(declared)) return { declared, call };
  return { declared, call: { ...call, resultType: resultTypeOf(declared, operands) } };
}

function oneRowOf(value: Expression): SetCall {
  const resultType = value.type;
  return { function: singleRow.id, operands: [value], resultType, isSpread: false, outputs: [] };
}

function hasSeveralOutputs(declared: FunctionDeclaration | undefined): boolean {
  return (declared?.outputs?.length ?? 0) > 1;
}

/** The result's type, with the fields that a column definition list gives to a bare `record`. */
function definedType(
  type: SqlType,
  declared: FunctionDeclaration | undefined,
  { node, definitions }: WrittenCall,
  scope: Scope,
): SqlType {
  const needsList = type.oid === TypeOid.record && !hasSeveralOutputs(declared);
  if (needsList === definitions.length > 0)
    return needsList ? listedType(definitions, scope) : type;
  const problem = needsList
    ? 'required for functions returning "record"'
    : type.oid === TypeOid.record
      ? 'redundant for a function with OUT parameters'
      : knownFieldsOf(type)
        ? 'redundant for a function returning a named composite type'
        : 'only allowed for functions returning "record"';
  const location = locationOf(definitions.at(0) ?? node);
  throw new SqlError('syntaxError', `a column definition list is ${problem}`, { location });
}

function listedType(definitions: readonly Node[], scope: Scope): SqlType {
  const names = new Set<string>();
  return rowTypeOf(
    definitions.map((node) => {
      const { colname: name = '', typeName = {}, location } = unwrap(node, 'ColumnDef');
      if (typeName.setof) {
        const message = `column "${name}" cannot be declared SETOF`;
        throw new SqlError('invalidTableDefinition', message, { location });
      }
      if (names.has(name)) {
        throw new SqlError('duplicateColumn', `column name "${name}" specified more than once`);
      }
      names.add(name);
      return { name, type: bindTypeName(typeName, scope) };
    }),
  );
}
