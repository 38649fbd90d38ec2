import { randomUUID } from 'node:crypto';
import { uuidType } from '../types/uuid.ts';
import { type FunctionFamily, scalar } from './declaration.ts';

export const uuidFamily: FunctionFamily = {
  functions: [
    scalar('gen_random_uuid', [], uuidType, () => randomUUID(), { volatility: 'volatile' }),
  ],
};
