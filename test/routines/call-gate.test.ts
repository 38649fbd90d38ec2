import { setImmediate as turn } from 'node:timers/promises';
import { expect, it } from 'vitest';
import { CallGate } from '../../src/session/routines/call-gate.ts';

it('runs one call at a time, and none while it is shut', async () => {
  const gate = new CallGate();
  const started = [];
  let fail;
  const first = gate.pass(() => {
    started.push('first');
    return new Promise((_, reject) => (fail = reject));
  });
  const second = gate.pass(() => started.push('second'));
  const underWay = gate.shut();
  fail(new Error('no luck'));
  await expect(first).rejects.toThrow('no luck');
  await underWay;
  await turn();
  expect(started).toEqual(['first']);
  expect(gate.open()).toBeUndefined();
  await second;
  expect(started).toEqual(['first', 'second']);
});
