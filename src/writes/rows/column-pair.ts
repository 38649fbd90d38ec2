/** A referencing column and the one that it references, whose types may differ. */
import { findCastPath } from '../../binder/resolution/cast-paths.ts';
import { required } from '../../errors/invariant.ts';
import { SqlError } from '../../errors/sql-error.ts';
import { comparedAs } from '../../functions/comparisons.ts';
import type { CallContext } from '../../functions/declaration.ts';
import { operatorsNamed } from '../../functions/registry.ts';
import { orderOf } from '../../plan/evaluate.ts';
import { call } from '../../plan/expression-builders.ts';
import type { Expression } from '../../plan/expression.ts';
import { applyModifier, definitionOf } from '../../types/registry.ts';
import { baseTypeOf, plainType, type SqlType, TypeOid } from '../../types/sql-type.ts';
import type { Datum, Value } from '../../types/value.ts';

type Conversion = (value: Datum, context: CallContext) => Datum;

/** In these, several values of another type can become one, so a value can't be traced back. */
const MERGING_TYPES: readonly number[] = [
  TypeOid.bpchar,
  TypeOid.float4,
  TypeOid.float8,
  TypeOid.timestamptz,
];

/** One of the two columns, and the way between its type and the type in which they are compared. */
export class ComparedColumn {
  readonly toCommon: Conversion;
  /** Whether `fromCommon` gives the only value of the column that can be equal. */
  readonly isTraceable: boolean;
  private readonly back: Conversion | undefined;

  constructor(
    readonly position: number,
    readonly type: SqlType,
    private readonly common: SqlType,
  ) {
    const isSame = comparedAs(type) === common.oid;
    this.toCommon = conversion(type, common);
    this.back = isSame ? undefined : conversion(common, type);
    this.isTraceable = isSame || !MERGING_TYPES.includes(common.oid);
  }

  /** NULL when the column's type has no equal value, as integer has none for 2 ** 40. */
  fromCommon(value: Datum, context: CallContext): Value {
    if (!this.back) return value;
    try {
      const own = this.back(value, context);
      return orderOf(this.common)(this.toCommon(own, context), value) === 0 ? own : null;
    } catch (error) {
      if (error instanceof SqlError) return null;
      throw error;
    }
  }

  /** `toCommon` as a part of a query. */
  compared(column: Expression): Expression {
    if (this.type.oid === this.common.oid) return column;
    const path = pathBetween(this.type, this.common);
    return typeof path === 'string'
      ? { kind: 'cast', method: path, type: this.common, operands: [column] }
      : call(path, [column]);
  }
}

/** As in PostgreSQL: by an operator on just these types, or else in the referenced type. */
export function commonType(child: SqlType, parent: SqlType): SqlType {
  const [left, right] = [comparedAs(parent), comparedAs(child)];
  const mixed = operatorsNamed('=').find(
    ({ parameters }) => parameters[0].oid === left && parameters[1].oid === right,
  );
  return plainType(mixed?.promotesTo ?? { oid: left, shape: baseTypeOf(parent).shape });
}

/** What storing a value in a column of another type does to it. */
export function assignment(source: SqlType, target: SqlType): Conversion {
  const convert = conversion(source, target);
  return (value, context) => applyModifier(convert(value, context), baseTypeOf(target), false);
}

function conversion(source: SqlType, target: SqlType): Conversion {
  const path = source.oid === target.oid ? 'relabel' : pathBetween(source, target);
  if (path === 'relabel') return (value) => value;
  const [from, to] = [definitionOf(source), definitionOf(target)];
  if (path === 'text') return (value, context) => to.parse(from.format(value, context), context);
  return (value, context) => required(path.call([value], context, [from]) ?? undefined, 'value');
}

function pathBetween(source: SqlType, target: SqlType) {
  const path = findCastPath(source, target, 'explicit');
  return path === undefined || path === 'elements' || path === 'fields' ? 'text' : path;
}
