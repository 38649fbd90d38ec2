/** Kernels for users' types: a composite's field, and the failure of a domain's check. */
import { required } from '../../errors/invariant.ts';
import { canReadField, fieldOf } from '../../kernels/records.ts';
import type { Call } from '../../plan/expression.ts';
import type { Field } from '../../types/sql-type.ts';
import { i32 } from '../../wasm/instructions.ts';
import type { Operation } from './generation.ts';

/** Nothing for an anonymous record, whose rows each say what their fields are. */
function selectedField({ operands: [{ type }, position] }: Call): Field | undefined {
  if (type.shape?.kind !== 'composite' || position.kind !== 'constant') return undefined;
  return type.shape.fields[Number(position.value)];
}

export const recordField: Operation = {
  constantOperand: 1,
  covers(call) {
    const field = selectedField(call);
    return field !== undefined && canReadField(field);
  },
  generate: ({ code, call }, [record]) =>
    fieldOf(code, record, required(selectedField(call), 'field')),
};

/** Without it, the scalar function would run for every row, also those whose branch isn't taken. */
export const fail: Operation = {
  takesNulls: true,
  covers: () => true,
  generate({ failIf }, [value]) {
    failIf(i32.constant(1));
    return value;
  },
};
