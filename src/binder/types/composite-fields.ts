/** Records in expressions: how they are built and taken apart, and what SQL knows their fields by. */
import { recordField } from '../../functions/records/fields.ts';
import { rowConstructor } from '../../functions/records/rows.ts';
import { call, constant, isNull } from '../../plan/expression-builders.ts';
import type { Expression } from '../../plan/expression.ts';
import { fieldsOf, INTEGER, type SqlType } from '../../types/sql-type.ts';
import type { Scope } from '../scope.ts';

export interface KnownField {
  readonly name: string;
  /** Among the type's fields, or -1 for one that was dropped since the SQL was stored. */
  readonly position: number;
}

/** Stored SQL goes by the fields that the type had when it was written. */
export function knownFields(type: SqlType, { recording, replay }: Scope): KnownField[] {
  const fields = fieldsOf(type) ?? [];
  const frozen = replay?.stored.composites?.find(({ oid }) => oid === type.oid);
  if (frozen) {
    return frozen.fields.map(({ name, number }) => ({
      name,
      position: fields.findIndex((field) => field.number === number),
    }));
  }
  if (type.shape?.kind === 'composite') {
    recording?.noteComposite(
      type.oid,
      fields.map(({ name, number }) => ({ name, number })),
    );
  }
  return fields.map(({ name }, position) => ({ name, position }));
}

/** Stored SQL depends on the fields that it names. */
export function useField({ oid, shape }: SqlType, position: number, { recording }: Scope): void {
  if (shape?.kind !== 'composite') return;
  recording?.noteColumn({ tableOid: oid, columnNumber: shape.fields[position].number });
}

/** The values are in the order of the type's fields, and of their types. */
export function recordOfValues(type: SqlType, values: readonly Expression[]): Expression {
  return { ...call(rowConstructor, [constant(null, type), ...values]), type };
}

/** The values of a record that is built on the spot. */
export function constructedValues(record: Expression): readonly Expression[] | undefined {
  const isBuilt = record.kind === 'call' && record.function === rowConstructor.id;
  return isBuilt ? record.operands.slice(1) : undefined;
}

/** The record's type has known fields. */
export function fieldAt(record: Expression, position: number): Expression {
  const { type } = (fieldsOf(record.type) ?? [])[position];
  const given = constructedValues(record)?.[position];
  if (given?.type.oid === type.oid) return given;
  return { ...call(recordField, [record, constant(position, INTEGER)]), type };
}

/** Gives NULL where `test` is NULL. */
export function unlessNull(test: Expression, value: Expression): Expression {
  const { type } = value;
  return { kind: 'case', type, operands: [isNull(test), constant(null, type), value] };
}

/** Lets `build` use the value any number of times, though it is computed once. */
export function withValue(value: Expression, build: (value: Expression) => Expression): Expression {
  if (!('operands' in value)) return build(value);
  const each = build({ kind: 'parameter', type: value.type, index: 0 });
  return { kind: 'cast', method: 'whole', each, type: each.type, operands: [value] };
}
