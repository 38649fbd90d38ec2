/** Containment and existence. */
import { arrayOf } from '../../types/arrays/definition.ts';
import { boolType } from '../../types/boolean.ts';
import {
  fieldOf,
  isContainer,
  type Jsonb,
  kindOf,
  membersOf,
  partsOf,
  scalarText,
} from '../../types/json/binary.ts';
import { jsonbType } from '../../types/json/definitions.ts';
import { compareParts } from '../../types/json/order.ts';
import { textType } from '../../types/text.ts';
import { type FunctionDeclaration, scalar } from '../declaration.ts';

/** Only at the top does an array contain a scalar by itself. */
function contains(whole: Jsonb, part: Jsonb): boolean {
  const candidates = kindOf(whole) === 'array' && !isContainer(part) ? partsOf(whole) : [whole];
  return candidates.some((candidate) => covers(candidate, part));
}

function covers(whole: Jsonb, part: Jsonb): boolean {
  if (kindOf(whole) !== kindOf(part)) return false;
  if (!isContainer(part)) return compareParts(whole, part) === 0;
  if (kindOf(part) === 'array') {
    const elements = partsOf(whole);
    return partsOf(part).every((wanted) => elements.some((element) => covers(element, wanted)));
  }
  return membersOf(part).every(([key, wanted]) => {
    const field = fieldOf(whole, key);
    return field !== undefined && covers(field, wanted);
  });
}

export function isString(value: Jsonb, text: string): boolean {
  return kindOf(value) === 'string' && scalarText(value) === text;
}

function exists(value: Jsonb, key: string): boolean {
  if (kindOf(value) === 'object') return fieldOf(value, key) !== undefined;
  return (isContainer(value) ? partsOf(value) : [value]).some((element) => isString(element, key));
}

const texts = arrayOf(textType);

export const searchingFunctions: readonly FunctionDeclaration[] = [
  scalar(
    'jsonb_contains',
    [jsonbType, jsonbType],
    boolType,
    ([whole, part]) => contains(whole, part),
    { operator: '@>' },
  ),
  scalar(
    'jsonb_contained',
    [jsonbType, jsonbType],
    boolType,
    ([part, whole]) => contains(whole, part),
    { operator: '<@' },
  ),
  scalar('jsonb_exists', [jsonbType, textType], boolType, ([value, key]) => exists(value, key), {
    operator: '?',
  }),
  scalar(
    'jsonb_exists_any',
    [jsonbType, texts],
    boolType,
    ([value, keys]) => keys.elements.some((key) => key !== null && exists(value, key)),
    { operator: '?|' },
  ),
  scalar(
    'jsonb_exists_all',
    [jsonbType, texts],
    boolType,
    ([value, keys]) => keys.elements.every((key) => key === null || exists(value, key)),
    { operator: '?&' },
  ),
];
