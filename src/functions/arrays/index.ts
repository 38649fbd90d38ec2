import type { FunctionFamily } from '../declaration.ts';
import { constructorFamily } from './constructors.ts';

export const arrayFamilies: readonly FunctionFamily[] = [constructorFamily];
