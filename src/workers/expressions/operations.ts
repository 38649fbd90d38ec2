import type { KernelOperation } from '../../functions/declaration.ts';
import { absolute, add, divide, modulo, multiply, negate, subtract } from './arithmetic.ts';
import {
  arrayContains,
  arrayElement,
  arrayIsContained,
  arrayLength,
  arraySize,
  arraysOverlap,
  isMember,
  isNoMember,
} from './arrays.ts';
import { convert } from './conversions.ts';
import { extract } from './dates.ts';
import type { Operation } from './generation.ts';
import { like, notLike } from './like.ts';
import { fail, recordField } from './records.ts';
import { characterLength, substring, withoutPadding } from './text.ts';

export const OPERATIONS: Readonly<Record<KernelOperation, Operation>> = {
  add,
  subtract,
  multiply,
  divide,
  modulo,
  negate,
  absolute,
  convert,
  like,
  'not-like': notLike,
  substring,
  'character-length': characterLength,
  'trim-padding': withoutPadding,
  extract,
  'array-size': arraySize,
  'array-length': arrayLength,
  'array-element': arrayElement,
  'is-member': isMember,
  'is-no-member': isNoMember,
  'array-contains': arrayContains,
  'array-is-contained': arrayIsContained,
  'arrays-overlap': arraysOverlap,
  'record-field': recordField,
  fail,
};
