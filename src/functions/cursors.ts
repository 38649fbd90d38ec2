import { required } from '../errors/invariant.ts';
import { boolType } from '../types/boolean.ts';
import { timestamptzType } from '../types/datetime/index.ts';
import { int8Type } from '../types/integers.ts';
import { recordType } from '../types/registry.ts';
import { textType } from '../types/text.ts';
import { defineTableFunction, type FunctionFamily, scalar } from './declaration.ts';

/** WHERE CURRENT OF: of a cursor's name and a table's OID, the row's identifier. */
export const currentRow = scalar(
  'current_row',
  [textType, int8Type],
  int8Type,
  ([cursor, table], { session }) =>
    BigInt(required(session, 'session').currentRowOf(cursor, Number(table))),
  { volatility: 'stable', needsSession: true, internal: true },
);

export interface CursorListing {
  readonly name: string;
  readonly text: string | undefined;
  readonly hold: boolean;
  readonly binary: boolean;
  readonly scroll?: boolean;
  readonly declaredAt: bigint;
}

const cursors = defineTableFunction({
  name: 'pg_cursor',
  parameters: [],
  result: recordType,
  outputs: [
    { name: 'name', type: textType },
    { name: 'statement', type: textType },
    { name: 'is_holdable', type: boolType },
    { name: 'is_binary', type: boolType },
    { name: 'is_scrollable', type: boolType },
    { name: 'creation_time', type: timestamptzType },
  ],
  volatility: 'stable',
  needsSession: true,
  rows: (_, { session }) =>
    required(session, 'session')
      .cursors()
      .map((it) => [
        it.name,
        it.text ?? null,
        it.hold,
        it.binary,
        it.scroll ?? true,
        it.declaredAt,
      ]),
});

export const cursorFamily: FunctionFamily = { functions: [currentRow, cursors] };
