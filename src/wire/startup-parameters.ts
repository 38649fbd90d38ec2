import { SqlError, unsupported } from '../errors/sql-error.ts';

export interface StartupRequest {
  readonly user: string;
  readonly database: string;
  /** In the order in which they apply. */
  readonly settings: readonly (readonly [string, string])[];
  /** The extensions of the protocol that were asked for. Midas knows none. */
  readonly extensions: readonly string[];
}

const NOT_SETTINGS = ['user', 'database', 'options', 'replication'];

export function readStartupRequest(parameters: ReadonlyMap<string, string>): StartupRequest {
  const user = parameters.get('user');
  if (!user) {
    const message = 'no PostgreSQL user name specified in startup packet';
    throw new SqlError('invalidAuthorizationSpecification', message);
  }
  if (!/^(false|off|no|0)$/i.test(parameters.get('replication') ?? 'off')) {
    throw unsupported('replication');
  }
  const extensions = [...parameters.keys()].filter((name) => name.startsWith('_pq_.'));
  const named = [...parameters].filter(
    ([name]) => !NOT_SETTINGS.includes(name) && !extensions.includes(name),
  );
  const settings = [...parseOptions(parameters.get('options') ?? ''), ...named];
  return { user, database: parameters.get('database') || user, settings, extensions };
}

/** Reads `-c name=value` and `--name=value`. A backslash keeps a space within a word. */
function parseOptions(options: string): [string, string][] {
  const words = (options.match(/(?:\\.|[^\s\\])+/gs) ?? []).map((word) =>
    word.replace(/\\(.)/gs, '$1'),
  );
  const settings: [string, string][] = [];
  for (let word = words.shift(); word !== undefined; word = words.shift()) {
    const argument = word === '-c' ? word + (words.shift() ?? '') : word;
    const assignment = /^-[c-]([^=]+)=(.*)$/s.exec(argument);
    if (!assignment) {
      const message = `invalid command-line argument for server process: ${argument}`;
      throw new SqlError('syntaxError', message, { hint: 'Write options as -c name=value.' });
    }
    settings.push([assignment[1].replaceAll('-', '_'), assignment[2]]);
  }
  return settings;
}
