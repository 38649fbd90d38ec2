/** Runs set-returning calls in step, and collects their rows as columns. */
import { required } from '../../errors/invariant.ts';
import { SqlError } from '../../errors/sql-error.ts';
import type { TableCall, TableFunction, TableRow } from '../../functions/declaration.ts';
import { tableFunction } from '../../functions/registry.ts';
import type { Region } from '../../memory/region.ts';
import { CallJournal, Suspension } from '../../plan/call-journal.ts';
import type { Column } from '../../plan/expression.ts';
import { type Expansion, type SetCall } from '../../plan/set-calls.ts';
import { describeType } from '../../types/registry.ts';
import { type Field, knownFieldsOf } from '../../types/sql-type.ts';
import { isRecord, type RecordDatum, type Value } from '../../types/value.ts';
import { BATCH_SIZE } from '../../vectors/batch.ts';
import { vectorOf } from '../../vectors/values.ts';
import type { Vector } from '../../vectors/vector.ts';
import type { Runtime } from '../runtime.ts';
import { PAUSE, type Resumable } from '../stream.ts';

const NO_ROWS: readonly TableRow[] = [];

function isList(row: TableRow): row is readonly Value[] {
  return Array.isArray(row);
}

/** One call, with the values that it has given since they were last taken. */
class CallRows {
  readonly columns: Value[][];
  readonly declared: TableFunction;
  private readonly types: TableCall;
  private readonly fields: readonly Field[] | undefined;
  private rows: Iterator<TableRow> | undefined;
  private kept: readonly TableRow[] | undefined;
  private checkedFields: RecordDatum['fields'] | undefined;

  constructor(private readonly call: SetCall) {
    const { operands, resultType, outputs } = call;
    this.fields = knownFieldsOf(resultType);
    this.declared = tableFunction(call.function);
    this.columns = outputs.map(() => []);
    const argumentTypes = operands.map(({ type }) => type);
    this.types = { argumentTypes, resultType, columns: this.fields ?? outputs };
  }

  start(values: readonly Value[], { context }: Runtime): void {
    this.read(
      this.kept ?? (this.skips(values) ? NO_ROWS : this.declared.rows(values, context, this.types)),
    );
  }

  *startWaiting(values: readonly Value[], runtime: Runtime): Resumable {
    const { declared, types } = this;
    if (!declared.wait || this.kept || this.skips(values)) return this.start(values, runtime);
    const journal = new CallJournal(required(runtime.work.ended, "the query's end"));
    const run = async () => {
      const rows = await declared.wait?.(values, runtime.context, journal.ended, types);
      this.read(rows ?? NO_ROWS);
      return null;
    };
    for (;;) {
      const outcome = journal.attempt(() => journal.once(run));
      if (!(outcome instanceof Suspension)) return;
      runtime.inbox.awaitCall(outcome.over);
      yield PAUSE;
    }
  }

  /** Puts the next row at `position`. Once there is none, it puts NULLs and gives false. */
  advance(position: number): boolean {
    const next = this.rows?.next();
    if (!next || next.done) this.rows = undefined;
    const row = !next || next.done ? null : next.value;
    if (this.call.isSpread) {
      const values = this.fieldsOf(row);
      this.columns.forEach((column, at) => (column[position] = values[at] ?? null));
    } else {
      this.columns[0][position] = isList(row) ? this.valueOf(row) : row;
    }
    return this.rows !== undefined;
  }

  private read(rows: Iterable<TableRow>): void {
    if (this.call.runsOnce) this.kept ??= [...rows];
    this.rows = (this.kept ?? rows)[Symbol.iterator]();
  }

  private skips(values: readonly Value[]): boolean {
    return this.declared.strict !== false && values.includes(null);
  }

  private valueOf(values: readonly Value[]): Value {
    const { fields } = this;
    return fields ? { fields, values } : values[0];
  }

  private fieldsOf(row: TableRow): readonly Value[] {
    if (isList(row)) return row;
    if (!isRecord(row)) return [];
    if (row.fields !== this.checkedFields) checkFields(row, this.call.outputs);
    this.checkedFields = row.fields;
    return row.values;
  }
}

/** An anonymous record shows its fields only at run time. */
function checkFields({ fields }: RecordDatum, wanted: readonly Column[]): void {
  const mismatch = (detail: string) => {
    const message = 'function return row and query-specified return row do not match';
    return new SqlError('datatypeMismatch', message, { detail });
  };
  if (fields.length !== wanted.length) {
    const attributes = `${fields.length} attribute${fields.length === 1 ? '' : 's'}`;
    throw mismatch(`Returned row contains ${attributes}, but query expects ${wanted.length}.`);
  }
  const at = fields.findIndex(({ type }, index) => type.oid !== wanted[index].type.oid);
  if (at < 0) return;
  const [given, expected] = [fields[at], wanted[at]].map(({ type }) => describeType(type));
  throw mismatch(
    `Returned type ${given} at ordinal position ${at + 1}, but query expects ${expected}.`,
  );
}

export class SetRows {
  /** The rows collected and not yet taken. */
  count = 0;
  readonly waits: boolean;
  private readonly calls: readonly CallRows[];
  private readonly ordinals: Value[] = [];
  private ordinal = 0;
  private scratch: Region | undefined;

  constructor(
    private readonly expansion: Expansion,
    private readonly runtime: Runtime,
  ) {
    this.calls = expansion.calls.map((call) => new CallRows(call));
    this.waits = this.calls.some(({ declared }) => declared.wait !== undefined);
  }

  /** Starts a run, with each call's arguments. */
  start(values: readonly (readonly Value[])[]): void {
    this.ordinal = 0;
    this.calls.forEach((call, index) => call.start(values[index], this.runtime));
  }

  /** In place of `start`, where `waits` holds. */
  *startWaiting(values: readonly (readonly Value[])[]): Resumable {
    this.ordinal = 0;
    for (const [index, call] of this.calls.entries()) {
      yield* call.startWaiting(values[index], this.runtime);
    }
  }

  /** Gives true when it stops because a batch is full, and false at the run's end. */
  collect(): boolean {
    const { ordinality, keepsEmpty } = this.expansion;
    while (this.count < BATCH_SIZE) {
      let hasRow = false;
      for (const call of this.calls) hasRow = call.advance(this.count) || hasRow;
      if (!hasRow && !(keepsEmpty && this.ordinal === 0)) return false;
      this.ordinal++;
      if (ordinality) this.ordinals[this.count] = hasRow ? BigInt(this.ordinal) : null;
      this.count++;
    }
    return true;
  }

  /** The calls' outputs and then the ordinality, valid until the next are taken. */
  take(): Vector[] {
    const { calls, ordinality } = this.expansion;
    const scratch = (this.scratch ??= this.runtime.workspace.createRegion());
    scratch.reset();
    const vector = (values: Value[], { type }: Column) => {
      values.length = this.count;
      return vectorOf(values, type, scratch);
    };
    const vectors = this.calls.flatMap(({ columns }, index) =>
      columns.map((values, at) => vector(values, calls[index].outputs[at])),
    );
    if (ordinality) vectors.push(vector(this.ordinals, ordinality));
    this.count = 0;
    return vectors;
  }
}
