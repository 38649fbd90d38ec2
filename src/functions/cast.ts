import type { TypeDefinition } from '../types/definition.ts';
import type { Datum } from '../types/value.ts';
import { type CastDeclaration, type KernelOperation, scalar } from './declaration.ts';

/** A cast that calls a function. As in PostgreSQL, the function has the target type's name. */
export function defineCast<Source extends Datum, Target extends Datum>(
  source: TypeDefinition<Source>,
  target: TypeDefinition<Target>,
  context: CastDeclaration['context'],
  convert: (value: NoInfer<Source>) => NoInfer<Target>,
  kernel?: KernelOperation,
): CastDeclaration {
  const declared = scalar(target.name, [source], target, ([value]) => convert(value), { kernel });
  return { source, target, context, function: declared };
}
