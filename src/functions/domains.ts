/** The functions out of which the binder makes a domain's checks. */
import { SqlError } from '../errors/sql-error.ts';
import { anyType } from '../types/pseudo.ts';
import { textType } from '../types/text.ts';
import { defineNullableFunction, type FunctionFamily } from './declaration.ts';

/** Takes the value under the domain's type, its schema, and the broken check's name, or NULL for NOT NULL. */
export const domainViolation = defineNullableFunction({
  name: 'domain_violation',
  internal: true,
  parameters: [anyType, textType, textType],
  result: anyType,
  kernel: 'fail',
  call([, schema, constraint], _context, [{ name, displayName }]) {
    const fields = { schema: schema ?? undefined, dataType: name };
    if (constraint === null) {
      const message = `domain ${displayName} does not allow null values`;
      throw new SqlError('notNullViolation', message, fields);
    }
    const message = `value for domain ${displayName} violates check constraint "${constraint}"`;
    throw new SqlError('checkViolation', message, { ...fields, constraint });
  },
});

/** Gives its first operand. The others are evaluated for their errors. */
export const afterChecks = defineNullableFunction({
  name: 'after_checks',
  internal: true,
  parameters: [anyType],
  variadic: true,
  result: anyType,
  call: ([value]) => value,
});

export const domainFamily: FunctionFamily = { functions: [domainViolation, afterChecks] };
