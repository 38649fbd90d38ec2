import { fitModifier, type TypeDefinition } from './definition.ts';
import type { DomainShape } from './sql-type.ts';
import type { Datum } from './value.ts';

/** Its base type under another name. The checks are expressions, and so the binder's to apply. */
export function defineDomain(
  oid: number,
  shape: DomainShape,
  base: TypeDefinition,
): TypeDefinition {
  const { modifier } = shape.base;
  const fitted = (value: Datum) => fitModifier(value, base, modifier, false);
  return {
    ...base,
    oid,
    shape,
    name: shape.name,
    displayName: shape.displayName,
    preferred: false,
    element: undefined,
    modifiers: undefined,
    parse: (text, context) => fitted(base.parse(text, context, modifier)),
    parseBinary: (bytes) => fitted(base.parseBinary(bytes)),
  };
}
