import { extremesFamily } from './aggregates/extremes.ts';
import { totalsFamily } from './aggregates/totals.ts';
import type { FunctionFamily } from './declaration.ts';
import { mixedOperatorFamily } from './mixed-operators.ts';
import { arithmeticFamily } from './numbers/arithmetic.ts';
import { numberCastFamily } from './numbers/casts.ts';
import { likeFamily } from './patterns/like.ts';
import { stringCastFamily } from './strings/casts.ts';
import { slicingFamily } from './strings/slicing.ts';

export const basicFamilies: readonly FunctionFamily[] = [
  extremesFamily,
  totalsFamily,
  mixedOperatorFamily,
  arithmeticFamily,
  numberCastFamily,
  likeFamily,
  stringCastFamily,
  slicingFamily,
];
