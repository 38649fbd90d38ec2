/** `ARRAY[...]` and `ARRAY(subquery)`. */
import type { A_ArrayExpr, Node } from 'libpg-query';
import { SqlError } from '../../errors/sql-error.ts';
import { arrayOfArrayRows, arrayOfRows } from '../../functions/arrays/aggregates.ts';
import { arrayConstructor, nestedArrayConstructor } from '../../functions/arrays/constructors.ts';
import { requireArrayType } from '../../functions/polymorphism.ts';
import { locationOf } from '../../parser/nodes.ts';
import { call, constant } from '../../plan/expression-builders.ts';
import type { Expression } from '../../plan/expression.ts';
import { EMPTY_ARRAY } from '../../types/arrays/dimensions.ts';
import { elementTypeOf } from '../../types/registry.ts';
import { plainType, type SqlType } from '../../types/sql-type.ts';
import type { QueryResult } from '../queries/query.ts';
import { unify } from '../resolution/common-type.ts';
import type { Operand, Scope } from '../scope.ts';
import { castExplicitly } from './casts.ts';
import { bindOperand } from './expression.ts';

/** Under a cast to `target`, each element is cast by itself, and needs no type in common. */
export function bindArray(syntax: A_ArrayExpr, scope: Scope, target?: SqlType): Expression {
  const { elements = [], location } = syntax;
  const bindElement = (node: Node): Operand =>
    'A_ArrayExpr' in node
      ? { expression: bindArray(node.A_ArrayExpr, scope, target), node }
      : bindOperand(node, scope);
  const operands = elements.map(bindElement);
  if (operands.length === 0) return emptyArray(target, location);
  const isNested = operands.some(({ expression }) => elementTypeOf(expression.type));
  const member = isNested ? target : target && elementTypeOf(target);
  const { type, expressions } = member
    ? castAll(operands, member, scope)
    : unify(operands, 'ARRAY', scope);
  if (isNested) return { ...call(nestedArrayConstructor, expressions), type };
  const arrayType = requireArrayType(type, location);
  return { ...call(arrayConstructor, expressions), type: arrayType };
}

function castAll(operands: readonly Operand[], type: SqlType, scope: Scope) {
  const cast = (operand: Operand) => castExplicitly(operand, type, locationOf(operand.node), scope);
  return { type, expressions: operands.map(cast) };
}

function emptyArray(type: SqlType | undefined, location: number | undefined): Expression {
  if (type) return constant(EMPTY_ARRAY, type);
  throw new SqlError('indeterminateDatatype', 'cannot determine type of empty array', {
    location,
    hint: 'Explicitly cast to the desired type, for example ARRAY[]::integer[].',
  });
}

/** The one row that holds a subquery's rows, in their order, as an array. */
export function gatherRows({ plan, outputs }: QueryResult, { statement }: Scope): QueryResult {
  const [{ column: operand }] = outputs;
  const isNested = elementTypeOf(operand.type) !== undefined;
  const type = isNested ? operand.type : requireArrayType(operand.type);
  const column = statement.columns.create('array', isNested ? type : plainType(type));
  const { id } = isNested ? arrayOfArrayRows : arrayOfRows;
  const aggregates = [{ column, function: id, operands: [operand], distinct: false }];
  return {
    plan: { kind: 'aggregate', input: plan, keys: [], aggregates },
    outputs: [{ name: column.name, column }],
  };
}
