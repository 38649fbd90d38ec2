import type { FunctionFamily } from './declaration.ts';

export const basicFamilies: readonly FunctionFamily[] = [];
