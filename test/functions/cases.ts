import { expect, test } from 'vitest';
import { builtInFunctions } from '../../src/functions/registry.ts';
import { DEFAULT_FORMAT } from '../../src/types/definition.ts';
import { findTypeByName } from '../../src/types/registry.ts';

/** What `run` gives, or `ERROR` and the SQLSTATE of what it throws. */
export function outcome(run) {
  try {
    return run();
  } catch (error) {
    if (!error.code) throw error;
    return `ERROR ${error.code}`;
  }
}

export const read = (type, text) => (text === null ? null : type.parse(text, DEFAULT_FORMAT));
export const show = (type, value) => (value === null ? null : type.format(value, DEFAULT_FORMAT));
export const declarationOf = (id) => builtInFunctions.find((declared) => declared.id === id);

/** Calls a function on text forms. An argument for `any` is a type's name and a text. */
export function call(id, ...texts) {
  const declared = declarationOf(id);
  const types = texts.map((text, index) =>
    Array.isArray(text) ? findTypeByName(text[0]) : declared.parameters[index],
  );
  const values = texts.map((text, index) =>
    read(types[index], Array.isArray(text) ? text[1] : text),
  );
  if (declared.kind === 'scalar')
    return show(declared.result, declared.call(values, DEFAULT_FORMAT, types));
  return Array.from(declared.rows(values), (value) => show(declared.result, value)).join();
}

/** Each case is a function, its arguments, and what PostgreSQL 15 gives. */
export function testCalls(cases) {
  test.each(cases)('%s of %j', (id, texts, expected) => {
    expect(outcome(() => call(id, ...texts))).toBe(expected);
  });
}
