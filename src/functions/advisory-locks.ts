/** Locks whose meaning is the application's own. */
import { required } from '../errors/invariant.ts';
import { boolType } from '../types/boolean.ts';
import { int4Type, int8Type } from '../types/integers.ts';
import { voidType } from '../types/pseudo.ts';
import {
  type CallContext,
  defineWaitingFunction,
  type FunctionFamily,
  scalar,
  type ScalarFunction,
} from './declaration.ts';

export interface AdvisoryRequest {
  /** One bigint and a pair of integers never name the same lock. */
  readonly key: string;
  readonly mode: 'share' | 'exclusive';
  /** It goes with the transaction, and can't be unlocked. */
  readonly untilCommit: boolean;
}

export interface AdvisoryAccess {
  lock(request: AdvisoryRequest, ended: AbortSignal): void | Promise<void>;
  tryLock(request: AdvisoryRequest): boolean;
  unlock(request: AdvisoryRequest): boolean;
  unlockAll(): void;
}

const IN_SESSION = { volatility: 'volatile', needsSession: true } as const;
const KEYS = [[int8Type], [int4Type, int4Type]];

function accessOf({ session }: CallContext): AdvisoryAccess {
  return required(session, 'session').advisoryLocks;
}

function variants(mode: AdvisoryRequest['mode'], untilCommit: boolean): ScalarFunction[] {
  const suffix = mode === 'share' ? '_shared' : '';
  const name = `advisory_${untilCommit ? 'xact_' : ''}lock${suffix}`;
  const requestOf = (values: readonly (number | bigint)[]) => ({
    key: values.join(),
    mode,
    untilCommit,
  });
  return KEYS.flatMap((parameters) => {
    const answer = (called: string, action: 'tryLock' | 'unlock') =>
      scalar(
        called,
        parameters,
        boolType,
        (values, context) => accessOf(context)[action](requestOf(values)),
        IN_SESSION,
      );
    const lock = defineWaitingFunction({
      name: `pg_${name}`,
      parameters,
      result: voidType,
      wait(values, context, ended) {
        const granted = accessOf(context).lock(requestOf(values), ended);
        return granted ? granted.then(() => '') : '';
      },
    });
    const unlock = untilCommit ? [] : [answer(`pg_advisory_unlock${suffix}`, 'unlock')];
    return [lock, answer(`pg_try_${name}`, 'tryLock'), ...unlock];
  });
}

function unlockAll(_: unknown, context: CallContext): string {
  accessOf(context).unlockAll();
  return '';
}

export const advisoryLockFamily: FunctionFamily = {
  functions: [
    ...variants('exclusive', false),
    ...variants('exclusive', true),
    ...variants('share', false),
    ...variants('share', true),
    scalar('pg_advisory_unlock_all', [], voidType, unlockAll, IN_SESSION),
  ],
};
