/** A statement within a routine. It is bound once, and again when its variables change their types. */
import { bindStatement } from '../binder/bind.ts';
import type { BindingEnvironment, BoundStatement } from '../binder/bound-statement.ts';
import { plainExpressions } from '../binder/routines/plain-query.ts';
import { isSameType, numbered } from '../binder/routines/row-types.ts';
import { type Namespace, type Slot, Variables } from '../binder/routines/variables.ts';
import { CURSOR_OPTION } from '../binder/statements/cursor.ts';
import type { StoredSql } from '../catalog/catalog.ts';
import { checkScriptHeap } from '../memory/script-heap.ts';
import type { ParsedStatement } from '../parser/parse.ts';
import type { Field, SqlType } from '../types/sql-type.ts';
import { isRecord, type Value } from '../types/value.ts';
import { Computation } from './computation.ts';
import { BindingCache, type InnerResult, type InnerStatement, type RoutineHost } from './host.ts';
import { type Task, wait } from './task.ts';

export interface Typed {
  readonly value: Value;
  readonly type: SqlType;
}

export interface SqlSource {
  readonly parsed: ParsedStatement;
  readonly stored?: StoredSql;
}

/** A routine's variables, as its statements see them. */
export interface VariableSource<Source extends SqlSource> {
  readonly cells: readonly Typed[];
  namespaceOf(source: Source): Namespace;
  /** A statement is given the variable's value, and may keep it. */
  lend?(index: number): void;
}

export interface Binding {
  readonly bound: BoundStatement;
  readonly slots: readonly Slot[];
  readonly columns: readonly Field[] | undefined;
  /** One for each column, if the statement only computes one row. */
  readonly computations: readonly Computation[] | undefined;
}

const bindings = new BindingCache<ParsedStatement, Binding>();

export class EmbeddedSql<Source extends SqlSource = SqlSource> implements InnerStatement {
  readonly parsed: ParsedStatement;
  binding: Binding | undefined;

  constructor(
    private readonly source: Source,
    private readonly variables: VariableSource<Source>,
    private readonly host: RoutineHost,
  ) {
    this.parsed = source.parsed;
  }

  bind(environment: BindingEnvironment): BoundStatement {
    return this.bindingIn(environment).bound;
  }

  values(): Value[] {
    const slots = this.binding?.slots ?? [];
    for (const { index } of slots) this.variables.lend?.(index);
    return valuesOf(slots, this.variables.cells);
  }

  /** A SELECT as DECLARE would have it, which lets WHERE CURRENT OF find its rows. */
  asCursor(scroll: boolean | undefined): EmbeddedSql<Source> {
    const { parsed, source } = this;
    if (!('SelectStmt' in parsed.node)) return this;
    const options =
      scroll === undefined ? 0 : scroll ? CURSOR_OPTION.scroll : CURSOR_OPTION.noScroll;
    const node = { DeclareCursorStmt: { query: parsed.node, options } };
    return new EmbeddedSql({ ...source, parsed: { ...parsed, node } }, this.variables, this.host);
  }

  /** The binding of a statement that needs no engine, no snapshot and no lock. */
  plainBinding(): (Binding & { computations: readonly Computation[] }) | undefined {
    if (!isBareSelect(this.parsed)) return undefined;
    const binding = this.bindingIn();
    return hasComputations(binding) ? binding : undefined;
  }

  /** Runs it to its end, or until `take` gives true. Gives the closed result. */
  *forEachRow(take: (row: Value[], columns: readonly Field[]) => unknown): Task<Summary> {
    const plain = this.plainBinding();
    if (plain) {
      const [values, row, columns = []] = [this.values(), new Array<Value>(), plain.columns];
      for (const computation of plain.computations) {
        row.push(yield* wait(computation.evaluate(values, this.host)));
      }
      take(row, columns);
      return { columns, rowCount: 1 };
    }
    return yield* drain(yield* wait(this.host.start(this)), take);
  }

  private bindingIn(environment?: BindingEnvironment): Binding {
    const kept = bindings.of(this.host);
    let binding = kept.get(this.parsed);
    if (!binding || !fits(binding.slots, this.variables.cells)) {
      binding = this.bindAfresh(environment ?? this.host.environment());
      if (!binding.bound.contextual) kept.set(this.parsed, binding);
    }
    return (this.binding = binding);
  }

  private bindAfresh(environment: BindingEnvironment): Binding {
    const variables = new Variables(this.variables.namespaceOf(this.source));
    const { parsed, stored } = this.source;
    const bound = bindStatement(parsed, { ...environment, variables, stored });
    const isPlain = bound.kind === 'query' && bound.locks.length === 0;
    const expressions = isPlain ? plainExpressions(bound.query) : undefined;
    return {
      bound,
      slots: variables.slots,
      columns: bound.kind === 'query' ? numbered(bound.columns) : undefined,
      computations: expressions?.map((expression) => new Computation(expression)),
    };
  }
}

export type Summary = Pick<InnerResult, 'columns' | 'rowCount'>;

export function* drain(
  result: InnerResult,
  take: (row: Value[], columns: readonly Field[]) => unknown,
): Task<Summary> {
  const { columns = [] } = result;
  try {
    for (let rows; (rows = yield* wait(result.next()));) {
      if (rows.some((row) => take(row, columns) === true)) break;
      if (rows.length > 1) checkScriptHeap();
    }
  } finally {
    yield result.close();
  }
  return result;
}

/** The value of an expression that is bound already and can't wait. This is the interpreter's hot path. */
export function evaluateAtOnce(
  { parsed }: SqlSource,
  cells: readonly Typed[],
  host: RoutineHost,
): Typed | undefined {
  const binding = bindings.of(host).get(parsed);
  if (binding?.computations?.length !== 1) return undefined;
  const computation = binding.computations[0];
  if (computation.waits || !fits(binding.slots, cells)) return undefined;
  const value = computation.evaluate(valuesOf(binding.slots, cells), host);
  return value instanceof Promise ? undefined : { value, type: computation.expression.type };
}

function valuesOf(slots: readonly Slot[], cells: readonly Typed[]): Value[] {
  const values = new Array<Value>(slots.length);
  for (let at = 0; at < slots.length; at++) {
    const { index, field } = slots[at];
    const { value } = cells[index];
    if (field === undefined) values[at] = value;
    else values[at] = isRecord(value) ? (value.values[field] ?? null) : null;
  }
  return values;
}

function hasComputations(
  binding: Binding,
): binding is Binding & { computations: readonly Computation[] } {
  return binding.computations !== undefined;
}

function isBareSelect({ node }: ParsedStatement): boolean {
  return 'SelectStmt' in node && !node.SelectStmt.fromClause && !node.SelectStmt.intoClause;
}

function fits(slots: readonly Slot[], cells: readonly Typed[]): boolean {
  for (const { index, type } of slots) {
    if (index >= cells.length || !isSameType(cells[index].type, type)) return false;
  }
  return true;
}
