import { DEFAULT_FORMAT } from '../../src/types/definition.ts';
import { findTypeByName } from '../../src/types/registry.ts';
import { type SqlType, sqlType } from '../../src/types/sql-type.ts';

export const CONTEXT = {
  ...DEFAULT_FORMAT,
  statementStart: 0n,
  user: 'postgres',
  database: 'postgres',
  currentSchema: 'public',
  processId: 1,
};

/** From a catalog name such as `numeric(15,2)`. */
export function typeNamed(text: string): SqlType {
  const [name, ...numbers] = text.split(/[(,)]/).filter(Boolean);
  const { oid, modifiers } = findTypeByName(name);
  return numbers.length ? sqlType(oid, modifiers.encode(numbers.map(Number))) : sqlType(oid);
}

export function series<T>(count: number, make: (index: number) => T): T[] {
  return Array.from({ length: count }, (_, index) => make(index));
}
