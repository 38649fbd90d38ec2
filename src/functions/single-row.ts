import { anyType } from '../types/pseudo.ts';
import { defineTableFunction, type FunctionFamily } from './declaration.ts';

/** Makes a set of one row of any value, so that every expression in FROM can be read as a set. */
export const singleRow = defineTableFunction({
  name: 'single_row',
  internal: true,
  strict: false,
  parameters: [anyType],
  result: anyType,
  rows: ([value]) => [value],
});

export const singleRowFamily: FunctionFamily = { functions: [singleRow] };
