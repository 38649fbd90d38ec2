/** `*=` and its kin, which tell apart values that are equal but not identical, as 1.0 and 1.00 are. */
import { boolType } from '../../types/boolean.ts';
import type { TypeDefinition } from '../../types/definition.ts';
import { compareRecords } from '../../types/records/definition.ts';
import { definitionOf, recordType } from '../../types/registry.ts';
import type { Value } from '../../types/value.ts';
import { COMPARISON_RULES, COMPARISONS } from '../comparisons.ts';
import { defineFunction, type FunctionFamily } from '../declaration.ts';

/** By the bytes of the binary forms. Such an order is consistent, but means nothing. */
function imageOrder(definition: TypeDefinition) {
  return (left: Value, right: Value) =>
    left === null || right === null
      ? Number(left === null) - Number(right === null)
      : Buffer.compare(definition.formatBinary(left), definition.formatBinary(right));
}

export const recordImageFamily: FunctionFamily = {
  functions: COMPARISONS.map((comparison) => {
    const { suffix, holds } = COMPARISON_RULES[comparison];
    return defineFunction({
      name: `record_image_${suffix}`,
      operator: `*${comparison}`,
      parameters: [recordType, recordType],
      result: boolType,
      call: ([left, right]) => holds(compareRecords(left, right, definitionOf, imageOrder)),
    });
  }),
};
