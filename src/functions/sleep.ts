import { setTimeout as delay } from 'node:timers/promises';
import { float8Type } from '../types/floats.ts';
import { voidType } from '../types/pseudo.ts';
import { defineWaitingFunction, type FunctionFamily } from './declaration.ts';

/** A longer timer would fire at once. */
const MOST_TIMER_MILLISECONDS = 2 ** 31 - 1;

async function sleep(seconds: number, signal: AbortSignal): Promise<string> {
  const end = performance.now() + seconds * 1000;
  for (let left = end - performance.now(); left > 0; left = end - performance.now()) {
    await delay(Math.min(Math.ceil(left), MOST_TIMER_MILLISECONDS), undefined, { signal });
  }
  return '';
}

export const sleepFamily: FunctionFamily = {
  functions: [
    defineWaitingFunction({
      name: 'pg_sleep',
      parameters: [float8Type],
      result: voidType,
      wait: ([seconds], _, ended) => sleep(seconds, ended),
    }),
  ],
};
