import type { FunctionFamily } from '../declaration.ts';
import { regexArrayFamily } from '../patterns/regex-arrays.ts';
import { arrayAggregateFamily } from './aggregates.ts';
import { constructorFamily } from './constructors.ts';
import { arrayEditingFamily } from './editing.ts';
import { arrayMeasureFamily } from './measures.ts';
import { arraySearchFamily } from './searching.ts';
import { splittingFamily } from './splitting.ts';
import { subscriptFamily } from './subscripts.ts';

export const arrayFamilies: readonly FunctionFamily[] = [
  constructorFamily,
  subscriptFamily,
  arrayMeasureFamily,
  arrayEditingFamily,
  arraySearchFamily,
  arrayAggregateFamily,
  splittingFamily,
  regexArrayFamily,
];
