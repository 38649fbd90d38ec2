/** Finds the unique indexes whose conflicts ON CONFLICT takes over. */
import type { IndexElem, InferClause } from 'libpg-query';
import { findIndex, type Index, indexesOf, type Table } from '../../catalog/catalog.ts';
import { required } from '../../errors/invariant.ts';
import { SqlError, unsupported } from '../../errors/sql-error.ts';
import { implies } from '../../optimizer/indexes/implication.ts';
import { rewriteExpression } from '../../optimizer/rewrite/rewrite.ts';
import { unwrap } from '../../parser/nodes.ts';
import { expressionKey, substituteColumns } from '../../plan/expression-analysis.ts';
import { conjunctsOf, TRUE } from '../../plan/expression-builders.ts';
import type { Expression } from '../../plan/expression.ts';
import { bindCondition } from '../expressions/expression.ts';
import type { Scope, StatementState } from '../scope.ts';
import { bindIndex, bindKeyExpression } from '../table-rules.ts';
import type { WriteTarget } from './target.ts';

export function bindArbiters(
  infer: InferClause | undefined,
  target: WriteTarget,
  scope: Scope,
): Index[] {
  const { table } = target;
  const unique = indexesOf(scope.statement.catalog, table).filter((index) => index.unique);
  const arbiters = !infer
    ? unique
    : infer.conname === undefined
      ? inferArbiters(infer, unique, target, scope)
      : [indexOfConstraint(table, infer.conname, scope.statement)];
  for (const index of arbiters) refuseDeferrable(table, index);
  return arbiters;
}

function indexOfConstraint(table: Table, name: string, { catalog }: StatementState): Index {
  const constraint = table.constraints.find((each) => each.name === name);
  if (!constraint) {
    const message = `constraint "${name}" for table "${table.name}" does not exist`;
    throw new SqlError('undefinedObject', message);
  }
  if ('index' in constraint) return required(findIndex(catalog, constraint.index), 'index');
  throw new SqlError('wrongObjectType', 'constraint in ON CONFLICT clause has no associated index');
}

/** An index qualifies if it has just these keys, in any order, and holds every row meant. */
function inferArbiters(
  { indexElems = [], whereClause, location }: InferClause,
  candidates: readonly Index[],
  { scan }: WriteTarget,
  scope: Scope,
): Index[] {
  const { catalog, context } = scope.statement;
  const byPosition = new Map(scan.sources.map(({ column }, position) => [position, column]));
  const normalise = (expression: Expression) => rewriteExpression(expression, context);
  const ofIndex = (part: Expression) => normalise(substituteColumns(part, byPosition));
  const keys = indexElems.map((node) => bindElement(unwrap(node, 'IndexElem'), location, scope));
  const wanted = new Set(keys.map(normalise).map(expressionKey));
  const condition = whereClause
    ? bindCondition(whereClause, 'WHERE', { ...scope, clause: 'index predicates' })
    : TRUE;
  const known = conjunctsOf(normalise(condition));
  const arbiters = candidates.filter((index) => {
    const bound = bindIndex(catalog, index);
    const own = new Set(bound.keys.map(ofIndex).map(expressionKey));
    if (own.size !== wanted.size || ![...own].every((key) => wanted.has(key))) return false;
    const premises = conjunctsOf(ofIndex(bound.predicate ?? TRUE));
    return premises.every((premise) => known.some((each) => implies(each, premise)));
  });
  if (arbiters.length > 0) return arbiters;
  const message =
    'there is no unique or exclusion constraint matching the ON CONFLICT specification';
  throw new SqlError('invalidColumnReference', message);
}

function bindElement(element: IndexElem, location: number | undefined, scope: Scope): Expression {
  const { name, expr, ordering, nulls_ordering: nullsOrdering } = element;
  const misplaced =
    (ordering !== 'SORTBY_DEFAULT' && 'ASC/DESC') ||
    (nullsOrdering !== 'SORTBY_NULLS_DEFAULT' && 'NULLS FIRST/LAST');
  if (misplaced) {
    const message = `${misplaced} is not allowed in ON CONFLICT clause`;
    throw new SqlError('invalidColumnReference', message, { location });
  }
  if (element.collation ?? element.opclass) {
    throw unsupported('a collation or operator class in ON CONFLICT', location);
  }
  const node = expr ?? { ColumnRef: { fields: [{ String: { sval: name } }], location } };
  return bindKeyExpression(node, { ...scope, clause: 'index expressions' });
}

function refuseDeferrable(table: Table, index: Index): void {
  const constraint = table.constraints.find(
    (each) => 'index' in each && each.index === index.oid && each.deferrable,
  );
  if (!constraint) return;
  const message =
    'ON CONFLICT does not support deferrable unique constraints/exclusion constraints as arbiters';
  const fields = { schema: table.schema, table: table.name, constraint: constraint.name };
  throw new SqlError('objectNotInPrerequisiteState', message, fields);
}
