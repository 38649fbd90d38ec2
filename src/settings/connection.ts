/** The settings that say who is connected, what names mean, and which messages are wanted. */
import { SqlError } from '../errors/sql-error.ts';
import { clipToBytes } from '../types/utf8.ts';
import { choiceSetting, invalidValue, type Setting, textSetting } from './declaration.ts';
import { parseIdentifierList } from './identifier-list.ts';

function readSearchPath(text: string): string[] {
  const names = parseIdentifierList(text);
  if (names) return names;
  throw invalidValue('search_path', text, { detail: 'List syntax is invalid.' });
}

export const searchPath: Setting<string[]> = {
  name: 'search_path',
  description: 'The schemas in which names without a schema are looked up.',
  initial: '"$user", public',
  list: 'identifiers',
  check(text) {
    readSearchPath(text);
    return text;
  },
  read: readSearchPath,
};

/** Least severe first. */
export const MESSAGE_LEVELS = [
  'debug5',
  'debug4',
  'debug3',
  'debug2',
  'debug1',
  'log',
  'notice',
  'warning',
  'error',
] as const;

export const clientMinMessages = choiceSetting({
  name: 'client_min_messages',
  description: 'The least severe messages that the client is sent.',
  initial: 'notice',
  choices: MESSAGE_LEVELS,
});

const applicationName = textSetting({
  name: 'application_name',
  description: "The client's name for itself.",
  initial: '',
  reported: true,
  // As in PostgreSQL, each byte that isn't printable ASCII becomes a question mark.
  check: (text) =>
    Buffer.from(clipToBytes(text, 63))
      .toString('latin1')
      .replace(/[^ -~]/g, '?'),
});

function checkRole(name: string, user: string): string {
  if (name === user) return name;
  throw new SqlError('invalidParameterValue', `role "${name}" does not exist`);
}

export const sessionAuthorization = textSetting({
  name: 'session_authorization',
  description: 'The user of this session.',
  initial: '',
  reported: true,
  survivesResetAll: true,
  check: (text, { user }) => checkRole(text, user),
});

export const role = textSetting({
  name: 'role',
  description: 'The role that this session acts as.',
  initial: 'none',
  survivesResetAll: true,
  check: (text, { user }) => (text === 'none' ? text : checkRole(text, user)),
});

export const connectionSettings: readonly Setting[] = [
  searchPath,
  clientMinMessages,
  applicationName,
  sessionAuthorization,
  role,
];
