import type { FunctionId } from '../functions/declaration.ts';
import type { SqlType } from '../types/sql-type.ts';
import type { Datum, Value } from '../types/value.ts';
import type { LogicalPlan } from './logical.ts';

/** Unique within a statement, so that moving an operator never renumbers anything. */
export type ColumnId = number;

/**
 * Both a column that an operator defines and a reference to it. A reference to a column that the
 * operator's inputs don't give is an outer reference, bound by a dependent join above.
 */
export interface Column {
  readonly kind: 'column';
  readonly type: SqlType;
  readonly id: ColumnId;
  /** For plans and messages only. */
  readonly name: string;
  readonly relation?: string;
}

export interface Constant {
  readonly kind: 'constant';
  readonly type: SqlType;
  readonly value: Value;
}

export interface Parameter {
  readonly kind: 'parameter';
  readonly type: SqlType;
  /** From 0. */
  readonly index: number;
}

/** A function, an operator or a cast's function. Operands already have the parameters' types. */
export interface Call {
  readonly kind: 'call';
  readonly type: SqlType;
  readonly function: FunctionId;
  readonly operands: readonly Expression[];
}

/** A change of type that calls no function. */
export interface Cast {
  readonly kind: 'cast';
  readonly type: SqlType;
  /**
   * `relabel` keeps the value; `text` goes through the text form; `fit` applies the modifier as an
   * assignment does, and `cut` as an explicit cast does. `elements` applies `each` to all elements
   * of an array, NULL ones too, and `whole` applies it to the operand, also to NULL. That is how a
   * domain's checks name a value many times that is computed once.
   */
  readonly method: 'relabel' | 'text' | 'fit' | 'cut' | 'elements' | 'whole';
  /** An expression apart from the statement: its one parameter is the element or the operand. */
  readonly each?: Expression;
  readonly operands: readonly Expression[];
}

/** The forms that treat NULL in a way of their own. */
export interface Special {
  /**
   * `and`, `or`, `coalesce`, `greatest` and `least` take any number of operands, `not` and
   * `is-null` one, and `not-distinct` two of one type. The operands of `case` are pairs of a
   * condition and a result, and then the result for when none holds.
   */
  readonly kind:
    'and' | 'or' | 'not' | 'is-null' | 'not-distinct' | 'case' | 'coalesce' | 'greatest' | 'least';
  readonly type: SqlType;
  readonly operands: readonly Expression[];
}

/** `operand IN (constants)`, all of one type. Other lists are a chain of ORs. */
export interface InList {
  readonly kind: 'in-list';
  readonly type: SqlType;
  readonly operands: readonly Expression[];
  readonly values: readonly Datum[];
  /** The list also held a NULL, so a miss is NULL and not false. */
  readonly hasNull: boolean;
}

/** Only the binder's output has these: the rewrite turns each into a join. */
export interface Subquery {
  readonly kind: 'subquery';
  readonly type: SqlType;
  /**
   * A `scalar` subquery's one operand is its column. That of `any` is the test, over the plan's
   * columns and outer ones, and the result is the OR of it over all rows. `exists` has none.
   */
  readonly form: 'scalar' | 'exists' | 'any';
  readonly plan: LogicalPlan;
  readonly operands: readonly Expression[];
}

export type Expression = Column | Constant | Parameter | Call | Cast | Special | InList | Subquery;

export interface SortKey {
  readonly column: Column;
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}

/** Defines `column`. A column that only passes through is its own expression. */
export interface Assignment {
  readonly column: Column;
  readonly expression: Expression;
}

export interface AggregateCall {
  readonly column: Column;
  readonly function: FunctionId;
  /** None for `count(*)`. */
  readonly operands: readonly Expression[];
  readonly distinct: boolean;
  readonly filter?: Expression;
  /** Present when the function must see each group's rows in an order. It can't be split then. */
  readonly sort?: OperandSort;
}

export interface OperandSort {
  /** Each names an operand by its position. */
  readonly keys: readonly (Omit<SortKey, 'column'> & { readonly operand: number })[];
  /** The operands after these are only sorted by. */
  readonly argumentCount: number;
}

/** Hands out a statement's column identifiers. */
export class ColumnFactory {
  constructor(public nextId: ColumnId = 0) {}

  create(name: string, type: SqlType, relation?: string): Column {
    return { kind: 'column', id: this.nextId++, name, type, relation };
  }
}
