/** TABLESAMPLE is a filter on a hash of each row's identifier, in arithmetic that kernels know. */
import type { Node, RangeTableSample } from 'libpg-query';
import { SqlError } from '../../errors/sql-error.ts';
import { freshSeed, givenSeed, sampleThreshold, SAMPLING_PRIME } from '../../functions/sampling.ts';
import { locationOf, namesOf, unwrap } from '../../parser/nodes.ts';
import { call, compare, constant } from '../../plan/expression-builders.ts';
import type { Expression } from '../../plan/expression.ts';
import { ROW_ID_POSITION } from '../../plan/logical.ts';
import { BIGINT, sqlType, TypeOid } from '../../types/sql-type.ts';
import { bindOperand } from '../expressions/expression.ts';
import { applyOperator } from '../expressions/operators.ts';
import { coerceArgument } from '../resolution/coercion.ts';
import type { Scope } from '../scope.ts';
import type { Source } from './from.ts';
import { filter } from './plans.ts';
import { bindNamedSource } from './relations.ts';

/** How many neighbouring rows each method takes or leaves together. */
const UNIT_ROWS = new Map([
  ['bernoulli', 1n],
  ['system', 64n],
]);

const MULTIPLIER = 1_103_515_245n;

export function bindTableSample(sample: RangeTableSample, outer: Scope): Source {
  const scope: Scope = { ...outer, clause: 'functions in FROM', items: [] };
  const { plan, items } = bindNamedSource(unwrap(sample.relation, 'RangeVar'), outer);
  const [item] = items;
  if (item.relation?.kind !== 'table' || plan.kind !== 'scan') {
    const message = 'TABLESAMPLE clause can only be applied to tables and materialized views';
    throw new SqlError('featureNotSupported', message, { location: locationOf(sample.relation) });
  }
  const column = scope.statement.columns.create('ctid', BIGINT, plan.table.alias);
  const source = { column, position: ROW_ID_POSITION, notNull: true };
  const { unitRows, threshold, seed } = bindArguments(sample, column.id, scope);
  const isDrawn = compare('<', hashOf(column, unitRows, seed, scope), threshold);
  const sampled = filter({ ...plan, sources: [...plan.sources, source] }, isDrawn);
  const named = { ...item, plan: sampled };
  scope.level.items[scope.level.items.indexOf(item)] = named;
  return { plan: sampled, items: [named] };
}

function bindArguments(sample: RangeTableSample, salt: number, scope: Scope) {
  const { args = [], repeatable, location } = sample;
  const method = namesOf(sample.method).join('.');
  const unitRows = UNIT_ROWS.get(method.replace(/^pg_catalog\./, ''));
  if (!unitRows) {
    const message = `tablesample method ${method} does not exist`;
    throw new SqlError('undefinedObject', message, { location });
  }
  if (args.length !== 1) {
    const message = `tablesample method ${method} requires 1 argument, not ${args.length}`;
    throw new SqlError('invalidTablesampleArgument', message, { location });
  }
  const bind = (node: Node, oid: number, construct: string) => [
    coerceArgument(bindOperand(node, scope), sqlType(oid), construct, scope),
  ];
  const threshold = call(sampleThreshold, bind(args[0], TypeOid.float4, 'TABLESAMPLE'));
  const seed = repeatable
    ? call(givenSeed, bind(repeatable, TypeOid.float8, 'REPEATABLE'))
    : call(freshSeed, [constant(BigInt(salt), BIGINT)]);
  return { unitRows, threshold, seed };
}

/** The squares of an arithmetic sequence, modulo a prime, are spread evenly and without a period. */
function hashOf(rowId: Expression, unitRows: bigint, seed: Expression, scope: Scope): Expression {
  const apply = (left: Expression, name: string, right: Expression | bigint) => {
    const other = typeof right === 'bigint' ? constant(right, BIGINT) : right;
    return applyOperator({ name }, [{ expression: left }, { expression: other }], scope);
  };
  const reduced = (value: Expression) => apply(value, '%', SAMPLING_PRIME);
  const unit = reduced(unitRows === 1n ? rowId : apply(rowId, '/', unitRows));
  const term = reduced(apply(apply(unit, '*', MULTIPLIER), '+', seed));
  return reduced(apply(term, '*', term));
}
