/** The calls that make up a user's aggregate. */
import type { SupportFunction } from '../../catalog/routines.ts';
import { required } from '../../errors/invariant.ts';
import type { Expression } from '../../plan/expression.ts';
import type { SqlType } from '../../types/sql-type.ts';
import type { BindingEnvironment } from '../bound-statement.ts';
import { applyCall } from '../expressions/function-call.ts';
import { chooseOverload, resolveFunction } from '../resolution/overloads.ts';
import { rootScope, StatementState } from '../scope.ts';
import { candidateOf, declareCall } from './calls.ts';

export interface BoundStep {
  /** Its operands are the parameters, in order. */
  readonly expression: Expression;
  readonly strict: boolean;
}

export function bindStep(
  support: SupportFunction,
  types: readonly SqlType[],
  environment: BindingEnvironment,
): BoundStep {
  const scope = rootScope(new StatementState(environment));
  const routine =
    typeof support === 'number' ? environment.catalog.routines.get(support) : undefined;
  const form = { types, passesArray: routine !== undefined };
  const name = { name: routine?.name ?? String(support) };
  const found = routine
    ? chooseOverload([candidateOf(routine)], form)
    : resolveFunction(name.name, form);
  const overload = required(typeof found === 'object' ? found : undefined, `function ${name.name}`);
  const written = types.map((type, index) => ({
    expression: { kind: 'parameter', type, index } as const,
  }));
  const call = declareCall(name, form, overload, written, scope);
  const expression = applyCall({ ...call, syntax: {}, references: [] }, scope);
  return { expression, strict: call.declared.kind === 'scalar' && call.declared.strict };
}
