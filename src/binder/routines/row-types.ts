/** Composite types and `record`, as routines' variables and results see them. */
import { typeKey } from '../../types/registry.ts';
import { type Field, RECORD, type SqlType } from '../../types/sql-type.ts';

export function numbered(columns: readonly Pick<Field, 'name' | 'type'>[]): Field[] {
  return columns.map(({ name, type }, at) => ({ name, type, number: at + 1 }));
}

const records = new WeakMap<readonly Field[], SqlType>();

export function recordOf(fields: readonly Field[] | undefined): SqlType {
  if (!fields) return RECORD;
  let type = records.get(fields);
  if (!type) records.set(fields, (type = { ...RECORD, shape: { kind: 'row', fields } }));
  return type;
}

export function isSameType(left: SqlType, right: SqlType): boolean {
  if (left.oid !== right.oid || left.modifier !== right.modifier) return false;
  if (left.shape === right.shape) return true;
  if (left.shape?.kind !== 'row' || right.shape?.kind !== 'row') {
    return typeKey(left) === typeKey(right);
  }
  const [own, other] = [left.shape.fields, right.shape.fields];
  return (
    own.length === other.length &&
    own.every(({ name, type }, at) => name === other[at].name && isSameType(type, other[at].type))
  );
}
