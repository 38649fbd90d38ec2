import { arrayOf } from '../types/arrays/definition.ts';
import { anyArrayType } from '../types/polymorphic.ts';
import { TypeOid } from '../types/sql-type.ts';
import { isArray } from '../types/value.ts';
import type { ScalarFunction } from './declaration.ts';
import { elementOf } from './polymorphism.ts';

/** A variadic function as `f(..., VARIADIC array)` calls it, with the elements for arguments. */
export function takingArray(declared: ScalarFunction): ScalarFunction {
  const last = declared.parameters.length - 1;
  const repeated = declared.parameters[last];
  const array = repeated.oid === TypeOid.any ? anyArrayType : arrayOf(repeated);
  return {
    ...declared,
    id: `${declared.id}[]`,
    parameters: declared.parameters.with(last, array),
    variadic: false,
    call(values, context, types) {
      const given = values[last];
      if (given === null && !declared.takesNullAsNone) return null;
      const elements = isArray(given) ? given.elements : [];
      if (declared.strict && elements.includes(null)) return null;
      const element = elementOf(types[last]);
      return declared.call([...values.slice(0, last), ...elements], context, [
        ...types.slice(0, last),
        ...elements.map(() => element),
      ]);
    },
  };
}
