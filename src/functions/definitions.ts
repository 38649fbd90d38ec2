/** Functions that read the catalog. */
import { required } from '../errors/invariant.ts';
import { arrayOf } from '../types/arrays/definition.ts';
import { listOf } from '../types/arrays/dimensions.ts';
import { boolType } from '../types/boolean.ts';
import { int4Type, int8Type, oidType } from '../types/integers.ts';
import { regclassType } from '../types/object-identifiers.ts';
import { nameType, textType } from '../types/text.ts';
import {
  type CallContext,
  type DefinitionAccess,
  type FunctionFamily,
  scalar,
} from './declaration.ts';

const IN_SESSION = { volatility: 'stable', needsSession: true } as const;
const OF_SEQUENCE = { ...IN_SESSION, volatility: 'volatile' } as const;

function definitionsOf(context: CallContext): DefinitionAccess {
  return required(context.session, 'session').definitions;
}

function stateOf(oid: bigint | number, context: CallContext) {
  return required(context.session, 'session').sequences.state(Number(oid));
}

export const definitionFamily: FunctionFamily = {
  functions: [
    scalar(
      'current_schemas',
      [boolType],
      arrayOf(nameType),
      ([withImplicit], context) => listOf(definitionsOf(context).searchedSchemas(withImplicit)),
      IN_SESSION,
    ),
    scalar(
      'pg_get_serial_sequence',
      [textType, textType],
      textType,
      ([table, column], context) => definitionsOf(context).serialSequence(table, column),
      IN_SESSION,
    ),
    scalar(
      'obj_description',
      [oidType],
      textType,
      ([oid], context) => definitionsOf(context).comment(Number(oid)),
      IN_SESSION,
    ),
    scalar(
      'obj_description',
      [oidType, nameType],
      textType,
      ([oid, catalog], context) => definitionsOf(context).comment(Number(oid), catalog),
      IN_SESSION,
    ),
    scalar(
      'col_description',
      [oidType, int4Type],
      textType,
      ([oid, number], context) => definitionsOf(context).columnComment(Number(oid), number),
      IN_SESSION,
    ),
    // The two columns of a sequence that is read as a table.
    scalar(
      'pg_sequence_value',
      [regclassType],
      int8Type,
      ([oid], context) => stateOf(oid, context).value,
      OF_SEQUENCE,
    ),
    scalar(
      'pg_sequence_is_called',
      [regclassType],
      boolType,
      ([oid], context) => stateOf(oid, context).isCalled,
      OF_SEQUENCE,
    ),
  ],
};
