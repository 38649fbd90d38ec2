import type { Instance } from '../../binder/routines/instance.ts';
import { recordOf } from '../../binder/routines/row-types.ts';
import { fieldOfVariable, type Namespace } from '../../binder/routines/variables.ts';
import { SqlError } from '../../errors/sql-error.ts';
import type { ExtraCheck } from '../../parser/plpgsql/extra-checks.ts';
import { readingsOf } from '../../parser/plpgsql/names.ts';
import type { Program, Sql, Statement, Target, Variable } from '../../parser/plpgsql/tree.ts';
import { definitionOf } from '../../types/registry.ts';
import {
  BOOLEAN,
  type Field,
  isRecordType,
  knownFieldsOf,
  type SqlType,
  TypeOid,
} from '../../types/sql-type.ts';
import { isArray, isRecord, type Value } from '../../types/value.ts';
import type { Activation } from '../call-stack.ts';
import { convert, needsNoConversion } from '../conversion.ts';
import { EmbeddedSql, evaluateAtOnce, type Typed, type VariableSource } from '../embedded-sql.ts';
import type { RoutineHost } from '../host.ts';
import { type Task, wait } from '../task.ts';
import { statementName } from './statement-names.ts';

/** A program with the types of one call. */
export interface Compiled {
  readonly program: Program;
  /** As in `f(integer)`. */
  readonly name: string;
  readonly instance: Instance;
  /** By the variables' indexes. */
  readonly types: readonly SqlType[];
  /** Which argument goes to which variable. */
  readonly inputs: readonly { readonly at: number; readonly index: number }[];
  /** The indexes of the OUT parameters. */
  readonly outputs: readonly number[];
  readonly returnsSet: boolean;
  readonly readOnly: boolean;
}

/** One call's variables, and where it has got to. */
export class Frame implements Activation, VariableSource<Sql> {
  readonly readOnly: boolean;
  /** A variable of type `record` takes on the type of what is assigned to it. */
  readonly cells: Typed[];
  /** By variable, the elements of an array that nothing else refers to, which can change in place. */
  unshared: Map<number, Value[]> | undefined;
  readonly results: Value[] = [];
  rowCount = 0;
  /** What the innermost running handler has caught. */
  caught: SqlError | undefined;
  /** A statement, or what is being done outside any. */
  place: Statement | { readonly line?: number; readonly phase: string } = {
    phase: 'during function entry',
  };
  /** The SQL that is being bound or run. */
  sql: Pick<Sql, 'text' | 'parsed'> | undefined;

  constructor(
    readonly compiled: Compiled,
    readonly host: RoutineHost,
    readonly controlsTransaction: boolean,
  ) {
    this.readOnly = compiled.readOnly;
    this.cells = compiled.types.map((type) => ({ value: null, type }));
    this.setFound(false);
  }

  get lendsControl(): boolean {
    return this.controlsTransaction && 'kind' in this.place && this.place.kind === 'call';
  }

  get running(): Activation['running'] {
    const { sql } = this;
    return sql && { text: sql.text, offset: Math.max(sql.parsed.text.length - sql.text.length, 0) };
  }

  describe(): string[] {
    const { place, sql } = this;
    const line = place.line === undefined ? '' : ` line ${place.line}`;
    const doing = 'kind' in place ? `at ${statementName(place)}` : place.phase;
    const own = `PL/pgSQL function ${this.compiled.name}${line} ${doing}`.trimEnd();
    if (!sql) return [own];
    return [`SQL ${this.running?.offset ? 'expression' : 'statement'} "${sql.text}"`, own];
  }

  namespaceOf({ names }: Sql): Namespace {
    return {
      conflict: this.compiled.program.conflict ?? this.host.options.conflict,
      named: (parts) =>
        readingsOf(parts, names).map(({ variable: { index, name }, fields }) => {
          return { index, name, fields };
        }),
      numbered: (number) => readingsOf([`$${number}`], names).at(0)?.variable.index,
      typeOf: (index) => this.cells[index].type,
    };
  }

  lend(index: number): void {
    this.unshared?.delete(index);
  }

  embed(sql: Sql): EmbeddedSql<Sql> {
    this.sql = sql;
    return new EmbeddedSql(sql, this, this.host);
  }

  /** Gives nothing where it takes `evaluate`. Generators cost more than most expressions do. */
  evaluateAtOnce(sql: Sql): Typed | undefined {
    const result = evaluateAtOnce(sql, this.cells, this.host);
    if (this.unshared && result && (isArray(result.value) || isRecord(result.value)))
      this.unshared = undefined;
    return result;
  }

  *evaluate(sql: Sql): Task<Typed> {
    const statement = this.embed(sql);
    const computations = statement.plainBinding()?.computations;
    if (computations?.length !== 1) return yield* this.query(statement);
    this.sql = undefined;
    const outcome = computations[0].evaluate(statement.values(), this.host);
    const value = outcome instanceof Promise ? yield* wait(outcome) : outcome;
    return { value, type: computations[0].expression.type };
  }

  *evaluateAs(sql: Sql, wanted: SqlType): Task<Value> {
    const { value, type } = this.evaluateAtOnce(sql) ?? (yield* this.evaluate(sql));
    return needsNoConversion(type, wanted) ? value : yield* convert(value, type, wanted, this.host);
  }

  *holds(condition: Sql): Task<boolean> {
    const { value, type } = this.evaluateAtOnce(condition) ?? (yield* this.evaluate(condition));
    if (type.oid === TypeOid.bool) return value === true;
    return (yield* convert(value, type, BOOLEAN, this.host)) === true;
  }

  /** The value as its type writes it. */
  *evaluateText(sql: Sql): Task<string | null> {
    return this.format(yield* this.evaluate(sql));
  }

  format({ value, type }: Typed): string | null {
    return value === null ? null : definitionOf(type).format(value, this.host.context);
  }

  /** For what is allowed, unless the settings ask for a warning or an error. */
  remark(check: ExtraCheck, report: SqlError): void {
    const { extraErrors, extraWarnings } = this.host.options;
    if (extraErrors.includes(check)) throw report;
    if (extraWarnings.includes(check)) this.host.notify('warning', report);
  }

  setFound(value: boolean): void {
    this.cells[this.compiled.program.found.index] = { value, type: BOOLEAN };
  }

  /** Gives false, and does nothing, where it takes `assign`. */
  assignAtOnce({ index, notNull }: Variable, { value, type: from }: Typed): boolean {
    const type = this.compiled.types[index];
    if (!needsNoConversion(from, type) || (notNull && value === null)) return false;
    this.cells[index] = { value, type };
    return true;
  }

  *assign(variable: Variable, { value: given, type: from }: Typed): Task {
    const type = this.compiled.types[variable.index];
    const isSame = needsNoConversion(from, type);
    const value = isSame ? given : yield* convert(given, from, type, this.host);
    if (value === null && variable.notNull) {
      const message = `null value cannot be assigned to variable "${variable.name}" declared NOT NULL`;
      throw new SqlError('nullValueNotAllowed', message);
    }
    const takesShape = type.oid === TypeOid.record && !knownFieldsOf(type);
    this.cells[variable.index] = takesShape ? shaped(value, from) : { value, type };
  }

  *store({ variable, field }: Target, given: Typed): Task {
    if (field === undefined) return yield* this.assign(variable, given);
    const { value: row, type } = this.cells[variable.index];
    const { fields, position } = fieldOfVariable(variable.name, type, field);
    const value = yield* convert(given.value, given.type, fields[position].type, this.host);
    const old = isRecord(row) ? row.values : fields.map(() => null);
    const changed = { fields, values: old.with(position, value) };
    yield* this.assign(variable, { value: changed, type });
  }

  /** A single record takes the whole row. Without a row, the targets become NULL. */
  *storeRow(targets: readonly Target[], fields: readonly Field[], row?: readonly Value[]): Task {
    const isRow = ({ variable, field }: Target) =>
      field === undefined && isRecordType(this.compiled.types[variable.index]);
    if (isRow(targets[0])) {
      if (targets.length > 1) {
        throw new SqlError(
          'syntaxError',
          'record variable cannot be part of multiple-item INTO list',
        );
      }
      const value = { fields, values: row ?? fields.map(() => null) };
      return yield* this.assign(targets[0].variable, { value, type: recordOf(fields) });
    }
    if (row && fields.length !== targets.length) {
      const message = 'number of source and target fields in assignment does not match';
      this.remark('strict_multi_assignment', new SqlError('datatypeMismatch', message));
    }
    for (const [at, target] of targets.entries()) {
      yield* this.store(target, { value: row?.[at] ?? null, type: fields.at(at)?.type ?? BOOLEAN });
    }
  }

  private *query(statement: EmbeddedSql<Sql>): Task<Typed> {
    const rows: Value[][] = [];
    const { columns = [] } = yield* statement.forEachRow((row) => rows.push(row) > 1);
    this.sql = undefined;
    if (columns.length !== 1) {
      const isAssignment = 'kind' in this.place && this.place.kind === 'assign';
      const source = isAssignment ? 'assignment source' : 'query';
      throw new SqlError('syntaxError', `${source} returned ${columns.length} columns`);
    }
    if (rows.length > 1) {
      throw new SqlError('cardinalityViolation', 'query returned more than one row');
    }
    return { value: rows.at(0)?.[0] ?? null, type: columns[0].type };
  }
}

/** What a `record` holds: a value of a composite type stays one. */
export function shaped(value: Value, type: SqlType): Typed {
  if (!isRecord(value)) return { value, type: recordOf(undefined) };
  return { value, type: type.oid === TypeOid.record ? recordOf(value.fields) : type };
}
