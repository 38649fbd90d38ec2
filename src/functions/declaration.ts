import { unsupported } from '../errors/sql-error.ts';
import type { FormatContext, ObjectNames, TypeDefinition } from '../types/definition.ts';
import type { SqlType } from '../types/sql-type.ts';
import type { Datum, Value } from '../types/value.ts';
import type { AdvisoryAccess } from './advisory-locks.ts';
import type { CursorListing } from './cursors.ts';
import type { StatementListing } from './prepared-statements.ts';
import type { RoutineAccess } from './routines.ts';
import type { WithinGroup } from './aggregates/ordered-sets.ts';
import type { WindowFunction } from './windows/declaration.ts';

/** The name and argument types, such as `int4pl(int4,int4)`. Plans name functions by it. */
export type FunctionId = string;

export type Volatility = 'immutable' | 'stable' | 'volatile';

export type Comparison = '=' | '<>' | '<' | '<=' | '>' | '>=';

/**
 * An operation that kernels know. A kernel covers the common values, and hands the batch to the
 * scalar implementation when it meets any other, such as one that overflows.
 */
export type KernelOperation =
  // On integers, floats and numerics of one type; add and subtract also on a date and days.
  | 'add'
  | 'subtract'
  | 'multiply'
  | 'divide'
  | 'modulo'
  | 'negate'
  | 'absolute'
  // The same value in another number type, or between date and timestamp.
  | 'convert'
  // (text or bpchar, pattern).
  | 'like'
  | 'not-like'
  // (text, start) or (text, start, count), in characters.
  | 'substring'
  | 'character-length'
  | 'trim-padding'
  // (field, date or timestamp).
  | 'extract'
  // Like cardinality, array_length, a[i], = ANY, <> ALL, @>, <@ and &&.
  | 'array-size'
  | 'array-length'
  | 'array-element'
  | 'is-member'
  | 'is-no-member'
  | 'array-contains'
  | 'array-is-contained'
  | 'arrays-overlap'
  // (composite, position).
  | 'record-field'
  // Always hands the batch over, for a function that always fails.
  | 'fail';

/** Sequences, by their OIDs. */
export interface SequenceAccess {
  next(oid: number): bigint;
  set(oid: number, value: bigint, isCalled: boolean): bigint;
  /** What the session last drew from this one, or from any. */
  current(oid: number): bigint;
  last(): bigint;
  state(oid: number): { readonly value: bigint; readonly isCalled: boolean };
}

/** The catalog as the session sees it. A relation's name is written as SQL would write it. */
export interface DefinitionAccess {
  serialSequence(table: string, column: string): string | null;
  /** `systemTable` is where PostgreSQL lists the object's kind, such as `pg_class`. */
  comment(oid: number, systemTable?: string): string | null;
  columnComment(oid: number, columnNumber: number): string | null;
  /** Those of the search path that exist, and if asked also those that are searched unasked. */
  searchedSchemas(withImplicit: boolean): string[];
}

/** What only the session's own thread can do. */
export interface SessionAccess {
  readonly advisoryLocks: AdvisoryAccess;
  readonly definitions: DefinitionAccess;
  readonly names: ObjectNames;
  readonly routines: RoutineAccess;
  readonly sequences: SequenceAccess;
  cursors(): CursorListing[];
  preparedStatements(): StatementListing[];
  /** The identifier of the table's row that the cursor stands on. */
  currentRowOf(cursor: string, tableOid: number): number;
  showSetting(name: string, missingOk: boolean): string | null;
  changeSetting(name: string, value: string | null, local: boolean): string;
}

/** What a function may know of its statement. Plain data, but for `session`. */
export interface CallContext extends FormatContext {
  readonly statementStart: bigint;
  readonly user: string;
  readonly database: string;
  readonly currentSchema: string | null;
  readonly processId: number;
  /** Absent on workers. A function that uses it declares `needsSession`. */
  readonly session?: SessionAccess;
}

/** The ways to write a call, besides one argument for each parameter in order. */
interface CallOptions {
  /** The last parameter repeats, once or more. */
  readonly variadic?: boolean;
  /** The last parameter is an array, into which the binder gathers the remaining arguments. */
  readonly gathers?: boolean;
  readonly parameterNames?: readonly (string | undefined)[];
  /** The values of the last parameters, where a call leaves them out. */
  readonly defaults?: readonly Value[];
  /** For defaults that are expressions, and so not in `defaults`: how many there are. */
  readonly optionalCount?: number;
  /** Its OUT parameters. With several, the result is `record`. */
  readonly outputs?: readonly { readonly name: string; readonly type: TypeDefinition }[];
  /** It makes values of its result's type out of input, so the binder adds domains' checks. */
  readonly readsInput?: boolean;
  /** Only some special syntax calls it: its name means nothing in SQL. */
  readonly internal?: boolean;
}

/** All that the choice among overloads looks at. */
export interface Callable extends CallOptions {
  readonly parameters: readonly TypeDefinition[];
}

export interface Signature extends Callable {
  readonly id: FunctionId;
  readonly name: string;
  readonly result: TypeDefinition;
}

interface ScalarProperties {
  /** The operator that calls this function: prefix with one parameter, infix with two. */
  readonly operator?: string;
  /** Set when both parameters have one type, and the function tests that type's order. */
  readonly comparison?: Comparison;
  /**
   * For operators on mixed types, such as `int4 < int8`: the binder casts both arguments to this
   * type and calls its operator instead, so that later stages see only one type.
   */
  readonly promotesTo?: TypeDefinition;
  readonly kernel?: KernelOperation;
  readonly needsSession?: boolean;
  /** `VARIADIC NULL` is no arguments. For other variadic functions it makes the result NULL. */
  readonly takesNullAsNone?: boolean;
  /** Set when it applies an operator to a value and ANY or ALL of an array's elements. */
  readonly quantified?: { readonly operator: FunctionId; readonly quantifier: 'any' | 'all' };
}

export type ScalarOptions = ScalarProperties & CallOptions & { readonly volatility?: Volatility };

export interface ScalarFunction extends Signature, ScalarProperties {
  readonly kind: 'scalar';
  readonly volatility: Volatility;
  /** A NULL argument gives NULL without a call. */
  readonly strict: boolean;
  /** `values` is borrowed. `types` are the arguments' own, for polymorphic parameters. */
  call(values: readonly Value[], context: CallContext, types: readonly TypeDefinition[]): Value;
  /** Called instead where the engine can pause. `ended` fires if the query ends meanwhile. */
  wait?(
    values: readonly Value[],
    context: CallContext,
    ended: AbortSignal,
    call: Omit<TableCall, 'columns'>,
  ): Value | Promise<Value>;
}

interface AggregateProperties {
  /**
   * Kernels keep this aggregate's state. Its partial result has the result's type: partial counts
   * and sums add up, and the minimum of minima is the minimum.
   */
  readonly kernel?: 'count' | 'sum' | 'min' | 'max';
  /** The result is exactly `sum(x)::numeric / count(x)::numeric`, which a plan may use instead. */
  readonly isExactMean?: boolean;
  /** The result is exactly `(0 + sum(x::float8)) / count(x)`. */
  readonly isFloatMean?: boolean;
  /** Gives the result from `count(x)`, `sum(x)` and `sum(x * x)`, the sums being numerics. */
  readonly fromPowerSums?: ScalarFunction;
  /** Its state is the `Moments` of its one or two floats, which a kernel can update. */
  readonly keepsMoments?: boolean;
  /** It is `string_agg`, whose result the engine may put together from its operands' bytes. */
  readonly concatenates?: boolean;
  /** Present for an ordered-set aggregate. */
  readonly withinGroup?: WithinGroup;
  /** The result depends on the order of the input, so partial states must not be merged. */
  readonly orderSensitive?: boolean;
  /** `update` also sees rows in which the first argument is NULL. */
  readonly acceptsNulls?: boolean;
}

/**
 * A state is plain data, because it moves between threads. `update` and `merge` may change it. For
 * the sake of windows, `merge` leaves `other` as it is, and a state may go on after `finish`.
 */
export interface AggregateFunction<State = unknown> extends Signature, AggregateProperties {
  readonly kind: 'aggregate';
  start(): State;
  update(state: State, values: readonly Value[], types: Definitions, context: CallContext): State;
  merge?(state: State, other: State): State;
  finish(state: State): Value;
}

/** One value of a table function's result type, or the fields of one that is a record. */
export type TableRow = Value | readonly Value[];

/** A field of a table function's records, or its one column. */
export interface TableColumn {
  readonly name: string;
  readonly type: SqlType;
}

/** The actual types of one call of a table function. */
export interface TableCall {
  readonly argumentTypes: readonly SqlType[];
  readonly resultType: SqlType;
  /** From OUT parameters, a composite result or a column definition list, where there is one. */
  readonly columns: readonly TableColumn[];
}

export interface Progression {
  readonly start: bigint;
  readonly step: bigint;
  readonly count: bigint;
}

interface TableProperties {
  /** Unless false, a NULL argument gives no rows without a call. */
  readonly strict?: boolean;
  /** It gives no more rows than its array has elements, which is usually few. */
  readonly walksArray?: boolean;
  readonly needsSession?: boolean;
}

/** A set-returning function, in FROM or in a select list. */
export interface TableFunction extends Signature, TableProperties {
  readonly kind: 'table';
  readonly volatility: Volatility;
  rows(values: readonly Value[], context: CallContext, call: TableCall): Iterable<TableRow>;
  /** Called instead of `rows`, on the session's thread. `ended` fires if the query ends meanwhile. */
  wait?(
    values: readonly Value[],
    context: CallContext,
    ended: AbortSignal,
    call: TableCall,
  ): Iterable<TableRow> | Promise<Iterable<TableRow>>;
  /** The same rows, of a function whose rows are integers an equal step apart. */
  progression?(values: readonly Value[]): Progression;
  /** The number of rows for constant arguments, when that is cheap to know. */
  estimateRows?(values: readonly Value[]): number;
}

export type FunctionDeclaration =
  ScalarFunction | AggregateFunction | WindowFunction | TableFunction;

export interface CastDeclaration {
  readonly source: TypeDefinition;
  readonly target: TypeDefinition;
  readonly context: 'implicit' | 'assignment' | 'explicit';
  /** Absent when the value stays as it is, as from varchar to text. */
  readonly function?: ScalarFunction;
}

/** A group of declarations that the registry gathers. */
export interface FunctionFamily {
  readonly functions: readonly FunctionDeclaration[];
  readonly casts?: readonly CastDeclaration[];
}

type Definitions = readonly TypeDefinition[];
type DatumOf<Definition> = Definition extends TypeDefinition<infer T> ? T : never;
type Arguments<P extends Definitions, Null = never> = readonly Value[] & {
  readonly [Index in keyof P]: DatumOf<P[Index]> | Null;
};

interface TypedSignature<P extends Definitions, Result extends Datum> extends CallOptions {
  readonly name: string;
  readonly parameters: P;
  readonly result: TypeDefinition<Result>;
}

interface TypedScalar<P extends Definitions, Result extends Datum, Null>
  extends TypedSignature<P, Result>, ScalarProperties {
  readonly volatility?: Volatility;
  call(values: Arguments<P, Null>, context: CallContext, types: Definitions): Result | null;
}

interface TypedAggregate<P extends Definitions, Result extends Datum, State>
  extends TypedSignature<P, Result>, AggregateProperties {
  start(): State;
  update(state: State, values: Arguments<P, null>, types: Definitions, context: CallContext): State;
  merge?(state: State, other: State): State;
  finish(state: State): Result | null;
}

interface TypedTableFunction<P extends Definitions, Result extends Datum>
  extends TypedSignature<P, Result>, TableProperties {
  readonly volatility?: Volatility;
  rows(
    values: Arguments<P>,
    context: CallContext,
    call: TableCall,
  ): Iterable<Result | null | readonly Value[]>;
  estimateRows?(values: Arguments<P>): number;
}

export function idOf({ name, parameters }: Pick<Signature, 'name' | 'parameters'>): FunctionId {
  return `${name}(${parameters.map((type) => type.name).join(',')})`;
}

/** Declares a strict function, immutable unless it says otherwise. */
export function defineFunction<const P extends Definitions, Result extends Datum>(
  declared: TypedScalar<P, Result, never>,
): ScalarFunction {
  return { kind: 'scalar', id: idOf(declared), volatility: 'immutable', strict: true, ...declared };
}

/** `defineFunction` in a form that fits a line, for long lists of small functions. */
export function scalar<const P extends Definitions, Result extends Datum>(
  name: string,
  parameters: P,
  result: TypeDefinition<Result>,
  call: (values: Arguments<P>, context: CallContext, types: Definitions) => NoInfer<Result> | null,
  properties: ScalarOptions = {},
): ScalarFunction {
  return defineFunction({ name, parameters, result, call, ...properties });
}

/** Declares a function that is called with NULL arguments too. */
export function defineNullableFunction<const P extends Definitions, Result extends Datum>(
  declared: TypedScalar<P, Result, null>,
): ScalarFunction {
  const id = idOf(declared);
  return { kind: 'scalar', id, volatility: 'immutable', strict: false, ...declared };
}

interface TypedWaitingScalar<P extends Definitions, Result extends Datum> extends TypedSignature<
  P,
  Result
> {
  wait(
    values: Arguments<P>,
    context: CallContext,
    ended: AbortSignal,
  ): Result | null | Promise<Result | null>;
}

/** Declares a strict, volatile function that may have to wait, on the session's thread. */
export function defineWaitingFunction<const P extends Definitions, Result extends Datum>(
  declared: TypedWaitingScalar<P, Result>,
): ScalarFunction {
  const call = () => {
    throw unsupported(`calling ${declared.name}() in this part of a statement`);
  };
  const properties = { volatility: 'volatile', needsSession: true, strict: true } as const;
  return { kind: 'scalar', id: idOf(declared), ...properties, ...declared, call };
}

export function defineAggregate<const P extends Definitions, Result extends Datum, State>(
  declared: TypedAggregate<P, Result, State>,
): AggregateFunction {
  return { kind: 'aggregate', id: idOf(declared), ...declared };
}

export function defineTableFunction<const P extends Definitions, Result extends Datum>(
  declared: TypedTableFunction<P, Result>,
): TableFunction {
  return { kind: 'table', id: idOf(declared), volatility: 'immutable', ...declared };
}
