import { required } from '../errors/invariant.ts';
import { boolType } from '../types/boolean.ts';
import { int8Type, oidType } from '../types/integers.ts';
import {
  type CallContext,
  type FunctionFamily,
  scalar,
  type SequenceAccess,
} from './declaration.ts';

const IN_SESSION = { volatility: 'volatile', needsSession: true } as const;
const BY_NAME = { ...IN_SESSION, takesRelation: true };

function sequencesOf(context: CallContext): SequenceAccess {
  return required(context.session, 'session').sequences;
}

export const sequenceFamily: FunctionFamily = {
  functions: [
    scalar(
      'nextval',
      [oidType],
      int8Type,
      ([oid], context) => sequencesOf(context).next(Number(oid)),
      BY_NAME,
    ),
    scalar(
      'currval',
      [oidType],
      int8Type,
      ([oid], context) => sequencesOf(context).current(Number(oid)),
      BY_NAME,
    ),
    scalar('lastval', [], int8Type, (_, context) => sequencesOf(context).last(), IN_SESSION),
    scalar(
      'setval',
      [oidType, int8Type],
      int8Type,
      ([oid, value], context) => sequencesOf(context).set(Number(oid), value, true),
      BY_NAME,
    ),
    scalar(
      'setval',
      [oidType, int8Type, boolType],
      int8Type,
      ([oid, value, isCalled], context) => sequencesOf(context).set(Number(oid), value, isCalled),
      BY_NAME,
    ),
  ],
};
