import { required } from '../errors/invariant.ts';
import { boolType } from '../types/boolean.ts';
import { int8Type } from '../types/integers.ts';
import { regclassType } from '../types/object-identifiers.ts';
import {
  type CallContext,
  type FunctionFamily,
  scalar,
  type SequenceAccess,
} from './declaration.ts';

const IN_SESSION = { volatility: 'volatile', needsSession: true } as const;

function sequencesOf(context: CallContext): SequenceAccess {
  return required(context.session, 'session').sequences;
}

export const sequenceFamily: FunctionFamily = {
  functions: [
    scalar(
      'nextval',
      [regclassType],
      int8Type,
      ([oid], context) => sequencesOf(context).next(Number(oid)),
      IN_SESSION,
    ),
    scalar(
      'currval',
      [regclassType],
      int8Type,
      ([oid], context) => sequencesOf(context).current(Number(oid)),
      IN_SESSION,
    ),
    scalar('lastval', [], int8Type, (_, context) => sequencesOf(context).last(), IN_SESSION),
    scalar(
      'setval',
      [regclassType, int8Type],
      int8Type,
      ([oid, value], context) => sequencesOf(context).set(Number(oid), value, true),
      IN_SESSION,
    ),
    scalar(
      'setval',
      [regclassType, int8Type, boolType],
      int8Type,
      ([oid, value, isCalled], context) => sequencesOf(context).set(Number(oid), value, isCalled),
      IN_SESSION,
    ),
  ],
};
