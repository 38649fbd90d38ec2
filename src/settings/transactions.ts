/** The settings that give a transaction its mode and its time limits. */
import { SqlError } from '../errors/sql-error.ts';
import {
  booleanSetting,
  choiceSetting,
  guarded,
  integerSetting,
  type Setting,
  supportingOnly,
} from './declaration.ts';
import { MILLISECONDS } from './quantity.ts';

const LEVELS = ['serializable', 'repeatable read', 'read committed', 'read uncommitted'] as const;
const SUPPORTED_LEVELS = LEVELS.filter((level) => level !== 'serializable');

function isolationSetting(name: string, description: string, startsFrom?: Setting) {
  const declared = { name, description, startsFrom, initial: 'read committed', choices: LEVELS };
  return supportingOnly(SUPPORTED_LEVELS, choiceSetting(declared));
}

function tooLate(message: string): SqlError {
  return new SqlError('activeSqlTransaction', message);
}

const defaultIsolation = isolationSetting(
  'default_transaction_isolation',
  'The isolation level with which each transaction starts.',
);

export const isolation = guarded(
  isolationSetting(
    'transaction_isolation',
    "This transaction's isolation level.",
    defaultIsolation,
  ),
  (value, { current, queryStarted }) => {
    if (!queryStarted || value === current) return;
    throw tooLate('SET TRANSACTION ISOLATION LEVEL must be called before any query');
  },
);

const defaultReadOnly = booleanSetting({
  name: 'default_transaction_read_only',
  description: 'Whether each transaction starts as read-only.',
  initial: 'off',
  reported: true,
});

export const readOnly = guarded(
  booleanSetting({
    name: 'transaction_read_only',
    description: 'Whether this transaction is read-only.',
    initial: 'off',
    startsFrom: defaultReadOnly,
  }),
  (value, { current, queryStarted }) => {
    if (!queryStarted || value === 'on' || value === current) return;
    throw tooLate('transaction read-write mode must be set before any query');
  },
);

const defaultDeferrable = booleanSetting({
  name: 'default_transaction_deferrable',
  description: 'Whether each transaction starts as deferrable.',
  initial: 'off',
});

const deferrable = guarded(
  booleanSetting({
    name: 'transaction_deferrable',
    description: 'Whether this transaction is deferrable, which matters only when serializable.',
    initial: 'off',
    startsFrom: defaultDeferrable,
  }),
  (_value, { queryStarted }) => {
    if (queryStarted)
      throw tooLate('SET TRANSACTION [NOT] DEFERRABLE must be called before any query');
  },
);

function timeoutSetting(name: string, description: string): Setting<number> {
  const range = { minimum: 0, maximum: 2 ** 31 - 1, units: MILLISECONDS };
  return integerSetting({ name, description, initial: '0', ...range });
}

export const statementTimeout = timeoutSetting(
  'statement_timeout',
  'How long a statement may take; 0 is no limit.',
);

/** Every value holds, since no statement waits for a lock. */
const lockTimeout = timeoutSetting(
  'lock_timeout',
  'How long a statement may wait for a lock; 0 is no limit.',
);

export const idleInTransactionTimeout = timeoutSetting(
  'idle_in_transaction_session_timeout',
  'How long a connection may be idle inside a transaction; 0 is no limit.',
);

export const transactionModes: readonly Setting[] = [isolation, readOnly, deferrable];

export const transactionSettings: readonly Setting[] = [
  defaultIsolation,
  isolation,
  defaultReadOnly,
  readOnly,
  defaultDeferrable,
  deferrable,
  statementTimeout,
  lockTimeout,
  idleInTransactionTimeout,
];
