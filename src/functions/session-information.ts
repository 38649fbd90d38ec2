import { required } from '../errors/invariant.ts';
import { SqlError } from '../errors/sql-error.ts';
import { boolType } from '../types/boolean.ts';
import { int4Type } from '../types/integers.ts';
import { nameType, textType } from '../types/text.ts';
import {
  type CallContext,
  defineNullableFunction,
  type FunctionFamily,
  scalar,
  type SessionAccess,
} from './declaration.ts';

/** The release of PostgreSQL that Midas behaves as. */
export const POSTGRESQL_VERSION = '15.0';

const STABLE = { volatility: 'stable' } as const;
const READS_SESSION = { ...STABLE, needsSession: true };

function sessionOf(context: CallContext): SessionAccess {
  return required(context.session, 'session');
}

const setConfig = defineNullableFunction({
  name: 'set_config',
  parameters: [textType, textType, boolType],
  result: textType,
  volatility: 'volatile',
  needsSession: true,
  call([name, value, local], context) {
    if (name === null) throw new SqlError('nullValueNotAllowed', 'SET requires parameter name');
    return sessionOf(context).changeSetting(name, value, local ?? false);
  },
});

export const sessionInformationFamily: FunctionFamily = {
  functions: [
    scalar(
      'version',
      [],
      textType,
      () =>
        `PostgreSQL ${POSTGRESQL_VERSION} (Midas) on ${process.arch}-${process.platform}, Node.js ${process.versions.node}`,
      STABLE,
    ),
    scalar('current_database', [], nameType, (_, { database }) => database, STABLE),
    scalar('current_schema', [], nameType, (_, { currentSchema }) => currentSchema, STABLE),
    ...['current_user', 'session_user', 'getpgusername'].map((name) =>
      scalar(name, [], nameType, (_, { user }) => user, STABLE),
    ),
    ...['getdatabaseencoding', 'pg_client_encoding'].map((name) =>
      scalar(name, [], nameType, () => 'UTF8', STABLE),
    ),
    scalar('pg_backend_pid', [], int4Type, (_, { processId }) => processId, STABLE),
    scalar(
      'current_setting',
      [textType],
      textType,
      ([name], context) => sessionOf(context).showSetting(name, false),
      READS_SESSION,
    ),
    scalar(
      'current_setting',
      [textType, boolType],
      textType,
      ([name, missingOk], context) => sessionOf(context).showSetting(name, missingOk),
      READS_SESSION,
    ),
    setConfig,
  ],
};
