import { required } from '../errors/invariant.ts';
import { arrayOf } from '../types/arrays/definition.ts';
import { listOf } from '../types/arrays/dimensions.ts';
import { boolType } from '../types/boolean.ts';
import { timestamptzType } from '../types/datetime/index.ts';
import { regtypeType } from '../types/object-identifiers.ts';
import { recordType } from '../types/registry.ts';
import { textType } from '../types/text.ts';
import { defineTableFunction, type FunctionFamily } from './declaration.ts';

export interface StatementListing {
  readonly name: string;
  readonly text: string | undefined;
  readonly preparedAt: bigint;
  readonly parameterTypes: readonly number[];
  /** It came by PREPARE, and not by the protocol's Parse. */
  readonly isFromSql: boolean;
}

const preparedStatements = defineTableFunction({
  name: 'pg_prepared_statement',
  parameters: [],
  result: recordType,
  outputs: [
    { name: 'name', type: textType },
    { name: 'statement', type: textType },
    { name: 'prepare_time', type: timestamptzType },
    { name: 'parameter_types', type: arrayOf(regtypeType) },
    { name: 'from_sql', type: boolType },
  ],
  volatility: 'stable',
  needsSession: true,
  rows: (_, { session }) =>
    required(session, 'session')
      .preparedStatements()
      .map(({ name, text = null, preparedAt, parameterTypes, isFromSql }) => [
        name,
        text,
        preparedAt,
        listOf(parameterTypes.map(BigInt)),
        isFromSql,
      ]),
});

export const preparedStatementFamily: FunctionFamily = { functions: [preparedStatements] };
