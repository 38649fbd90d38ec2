import { required } from '../errors/invariant.ts';
import { int8Type } from '../types/integers.ts';
import { textType } from '../types/text.ts';
import { type FunctionFamily, scalar } from './declaration.ts';

/** WHERE CURRENT OF: of a cursor's name and a table's OID, the row's identifier. */
export const currentRow = scalar(
  'current_row',
  [textType, int8Type],
  int8Type,
  ([cursor, table], { session }) =>
    BigInt(required(session, 'session').currentRowOf(cursor, Number(table))),
  { volatility: 'stable', needsSession: true, internal: true },
);

export const cursorFamily: FunctionFamily = { functions: [currentRow] };
