import { required } from '../../errors/invariant.ts';
import { anyArrayType } from '../../types/polymorphic.ts';
import { isArray, type Value } from '../../types/value.ts';
import type { ScalarFunction } from '../declaration.ts';
import { elementOf } from '../polymorphism.ts';
import { equalityOf, findMember } from './membership.ts';

export type Quantifier = 'any' | 'all';

const MEMBERSHIP_KERNELS = { any: 'is-member', all: 'is-no-member' } as const;

/** `= ANY` and `<> ALL` only ask whether the value is among the elements. */
export function testsMembership({ comparison }: ScalarFunction, quantifier: Quantifier): boolean {
  return comparison === (quantifier === 'any' ? '=' : '<>');
}

/** `value operator ANY (array)`, or `ALL`. The elements have the type of the right operand. */
export function quantify(operator: ScalarFunction, quantifier: Quantifier): ScalarFunction {
  const { id, name, parameters, result, volatility, needsSession, strict } = operator;
  const decisive = quantifier === 'any';
  const isMembership = testsMembership(operator, quantifier);
  return {
    kind: 'scalar',
    id: `${id} ${quantifier}`,
    name,
    parameters: [parameters[0], anyArrayType],
    result,
    volatility,
    needsSession,
    strict: false,
    kernel: isMembership ? MEMBERSHIP_KERNELS[quantifier] : undefined,
    quantified: { operator: id, quantifier },
    call([value, given], context, [valueType, arrayType]) {
      if (given === null) return null;
      const array = required(isArray(given) ? given : undefined, 'array');
      if (array.elements.length === 0) return !decisive;
      if (value === null && strict) return null;
      const types = [valueType, elementOf(arrayType)];
      if (isMembership && value !== null) {
        const found = findMember(array, value, equalityOf(types[1]));
        return found === null ? null : found === decisive;
      }
      let outcome: Value = !decisive;
      for (const element of array.elements) {
        const holds =
          element === null && strict ? null : operator.call([value, element], context, types);
        if (holds === decisive) return decisive;
        if (holds === null) outcome = null;
      }
      return outcome;
    },
  };
}
