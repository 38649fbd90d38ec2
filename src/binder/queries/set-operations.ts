import type { SelectStmt } from 'libpg-query';
import { required } from '../../errors/invariant.ts';
import { SqlError } from '../../errors/sql-error.ts';
import { aggregateFunction, tableFunction } from '../../functions/registry.ts';
import { locationOf } from '../../parser/nodes.ts';
import { and, constant } from '../../plan/expression-builders.ts';
import type { AggregateCall, Column, Expression } from '../../plan/expression.ts';
import type { LogicalPlan, UnionAll } from '../../plan/logical.ts';
import { BIGINT, BOOLEAN, INTEGER } from '../../types/sql-type.ts';
import { applyOperator } from '../expressions/operators.ts';
import { setCall } from '../expressions/set-function.ts';
import { relabel } from '../resolution/coercion.ts';
import { unify } from '../resolution/common-type.ts';
import { groupable } from '../resolution/orderable.ts';
import type { Scope } from '../scope.ts';
import { expand } from './expansion.ts';
import type { Source } from './from.ts';
import { distinct, extend, join, project, type Projection } from './plans.ts';
import { bindUntypedQuery } from './query.ts';
import type { SelectResult } from './select.ts';

export function bindSetOperation(select: SelectStmt, scope: Scope): Source {
  const operation = required(select.op, 'operation').replace('SETOP_', '');
  const left = bindUntypedQuery(required(select.larg, 'left query'), scope);
  const right = bindUntypedQuery(required(select.rarg, 'right query'), scope);
  const sides = alignSides([left, right], operation, scope);
  const all = select.all ?? false;
  if (operation !== 'UNION' || !all) {
    for (const [index, expression] of sides[0].columns.entries()) {
      groupable({ expression, node: left.targets[index].node }, scope);
    }
  }
  const { plan, columns } = combine(operation, all, sides, scope);
  const entries = left.targets.map(({ name, node }, at) => ({ name, node, column: columns[at] }));
  return { plan, items: [{ columns: entries }] };
}

/** Gives both sides columns of the same types. */
function alignSides(sides: readonly SelectResult[], operation: string, scope: Scope): Projection[] {
  const [left, right] = sides.map(({ targets }) => targets);
  if (left.length !== right.length) {
    const message = `each ${operation} query must have the same number of columns`;
    throw new SqlError('syntaxError', message, { location: locationOf(right.at(0)?.node) });
  }
  const unified = left.map((target, at) => unify([target, right[at]], operation, scope));
  return sides.map(({ plan }, side) => {
    const wanted = unified.map(({ type, expressions }, at) => ({
      name: left[at].name,
      expression: relabel(expressions[side], type),
    }));
    return project(plan, wanted, scope.statement.columns);
  });
}

function combine(operation: string, all: boolean, sides: Projection[], scope: Scope): Projection {
  if (operation === 'UNION') {
    const union = unionAll(sides, scope);
    return { plan: all ? union : distinct(union, union.columns), columns: union.columns };
  }
  const intersects = operation === 'INTERSECT';
  return all ? countCopies(intersects, sides, scope) : matchRows(intersects, sides);
}

function unionAll(sides: readonly Projection[], { statement }: Scope): UnionAll {
  const branches = sides.flatMap(branchesOf);
  return {
    kind: 'union-all',
    columns: sides[0].columns.map(({ name, type }) => statement.columns.create(name, type)),
    inputs: branches.map(({ plan }) => plan),
    inputColumns: branches.map(({ columns }) => columns),
  };
}

/** A long chain of UNION ALL becomes one operator, not a deep tree. */
function branchesOf(side: Projection): Projection[] {
  const { plan, columns } = side;
  if (plan.kind !== 'union-all' || columns.some((column, at) => column !== plan.columns[at])) {
    return [side];
  }
  return plan.inputs.map((input, index) => ({ plan: input, columns: plan.inputColumns[index] }));
}

function matchRows(intersects: boolean, [left, right]: readonly Projection[]): Projection {
  const tests = left.columns.map((column, at): Expression => {
    return { kind: 'not-distinct', type: BOOLEAN, operands: [column, right.columns[at]] };
  });
  const matched = join(intersects ? 'semi' : 'anti', left.plan, right.plan, {
    condition: and(tests),
  });
  return { plan: distinct(matched, left.columns), columns: left.columns };
}

/** Counts each row on both sides, and gives it the lesser count of times, or their difference. */
function countCopies(intersects: boolean, sides: readonly Projection[], scope: Scope): Projection {
  const union = unionAll(
    sides.map((side, index) => withTallies(side, index, scope)),
    scope,
  );
  const keys = union.columns.slice(0, -sides.length);
  const aggregates = union.columns.slice(-sides.length).map((tally) => sumOf(tally, scope));
  const counts = aggregates.map(({ column }) => column);
  const copies: Expression = intersects
    ? { kind: 'least', type: BIGINT, operands: counts }
    : applyOperator(
        { name: '-' },
        counts.map((expression) => ({ expression })),
        scope,
      );
  const series = tableFunction('generate_series(int8,int8)');
  const repeated = setCall(series, [constant(1n, BIGINT), copies], scope);
  const counted: LogicalPlan = { kind: 'aggregate', input: union, keys, aggregates };
  return { plan: expand(counted, [repeated]), columns: keys };
}

/** Adds a column for each side, which is 1 for this side and 0 for the other. */
function withTallies(side: Projection, own: number, { statement }: Scope): Projection {
  const tallies = ['left', 'right'].map((name, index) => ({
    column: statement.columns.create(name, INTEGER),
    expression: constant(index === own ? 1 : 0, INTEGER),
  }));
  const columns = [...side.columns, ...tallies.map(({ column }) => column)];
  return { plan: extend(side.plan, tallies), columns };
}

function sumOf(tally: Column, { statement }: Scope): AggregateCall {
  return {
    column: statement.columns.create(`${tally.name}_count`, BIGINT),
    function: aggregateFunction('sum(int4)').id,
    operands: [tally],
    distinct: false,
  };
}
