/** The settings that give a transaction its mode and its time limits. */
import { SqlError } from '../errors/sql-error.ts';
import {
  booleanSetting,
  choiceSetting,
  guarded,
  integerSetting,
  type Setting,
} from './declaration.ts';
import { MILLISECONDS } from './quantity.ts';

const LEVELS = ['serializable', 'repeatable read', 'read committed', 'read uncommitted'] as const;

function isolationSetting(name: string, description: string, startsFrom?: Setting) {
  const initial = 'read committed';
  return choiceSetting({ name, description, startsFrom, initial, choices: LEVELS });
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
  (value, { current, queryStarted, hasSavepoint }) => {
    if (value === current) return;
    const command = 'SET TRANSACTION ISOLATION LEVEL';
    if (queryStarted) throw tooLate(`${command} must be called before any query`);
    if (hasSavepoint) throw tooLate(`${command} must not be called in a subtransaction`);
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
  (value, { current, queryStarted, hasSavepoint }) => {
    if (value === 'on' || value === current) return;
    const mode = 'transaction read-write mode';
    if (hasSavepoint) throw tooLate(`cannot set ${mode} inside a read-only transaction`);
    if (queryStarted) throw tooLate(`${mode} must be set before any query`);
  },
);

const defaultDeferrable = booleanSetting({
  name: 'default_transaction_deferrable',
  description: 'Whether each transaction starts as deferrable.',
  initial: 'off',
});

export const deferrable = guarded(
  booleanSetting({
    name: 'transaction_deferrable',
    description: 'Whether this transaction is deferrable, which matters only when serializable.',
    initial: 'off',
    startsFrom: defaultDeferrable,
  }),
  (_value, { queryStarted, hasSavepoint }) => {
    const command = 'SET TRANSACTION [NOT] DEFERRABLE';
    if (hasSavepoint) throw tooLate(`${command} cannot be called within a subtransaction`);
    if (queryStarted) throw tooLate(`${command} must be called before any query`);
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

export const lockTimeout = timeoutSetting(
  'lock_timeout',
  'How long a statement may wait for a lock; 0 is no limit.',
);

export const deadlockTimeout = integerSetting({
  name: 'deadlock_timeout',
  description: 'How long a statement waits for a lock before it looks for a deadlock.',
  initial: '1s',
  minimum: 1,
  maximum: 2 ** 31 - 1,
  units: MILLISECONDS,
});

export const synchronousCommit = choiceSetting({
  name: 'synchronous_commit',
  description: 'Whether a commit waits until it is on disk. Only "off" does not.',
  initial: 'on',
  choices: ['local', 'remote_write', 'remote_apply', 'on', 'off'],
});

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
  deadlockTimeout,
  synchronousCommit,
  idleInTransactionTimeout,
];
