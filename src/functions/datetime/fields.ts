/** The names of the fields that `extract` reads and `date_trunc` cuts at. */
import { SqlError } from '../../errors/sql-error.ts';
import { findUnit, type Unit } from '../../types/datetime/units.ts';
import type { TypeDefinition } from '../../types/definition.ts';

export type Field = Unit | 'dow' | 'doy' | 'epoch' | 'isodow' | 'isoyear' | 'julian';

const OTHER_FIELDS = new Map<string, Field>([
  ['dow', 'dow'],
  ['doy', 'doy'],
  ['epoch', 'epoch'],
  ['isodow', 'isodow'],
  ['isoyear', 'isoyear'],
  ['j', 'julian'],
  ['jd', 'julian'],
  ['julian', 'julian'],
  ['mm', 'minute'],
]);

function unknownUnit(name: string, { displayName }: TypeDefinition): SqlError {
  const message = `unit "${name.toLowerCase()}" not recognized for type ${displayName}`;
  return new SqlError('invalidParameterValue', message);
}

export function unitNamed(name: string, type: TypeDefinition): Unit {
  const unit = findUnit(name.toLowerCase());
  if (!unit) throw unknownUnit(name, type);
  return unit;
}

export function fieldNamed(name: string, type: TypeDefinition): Field {
  return OTHER_FIELDS.get(name.toLowerCase()) ?? unitNamed(name, type);
}

export function unsupportedUnit(name: string, type: TypeDefinition, detail?: string): SqlError {
  const message = `unit "${name.toLowerCase()}" not supported for type ${type.displayName}`;
  return new SqlError('featureNotSupported', message, { detail });
}
