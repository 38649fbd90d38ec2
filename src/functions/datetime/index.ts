import type { FunctionFamily } from '../declaration.ts';
import { castFamily } from './casts.ts';
import { extractFamily } from './extract.ts';
import { operatorFamily } from './operators.ts';

export const datetimeFamilies: readonly FunctionFamily[] = [
  castFamily,
  operatorFamily,
  extractFamily,
];
