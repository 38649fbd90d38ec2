/** The options of CREATE DATABASE and ALTER DATABASE. */
import type { DefElem, Node } from 'libpg-query';
import { SqlError, unsupported } from '../../errors/sql-error.ts';
import { type DatabaseProperties, NO_CONNECTION_LIMIT } from '../../storage/cluster/registry.ts';
import { booleanOption, optionsOf, textOption } from './options.ts';

/** They are always empty, so they need not exist. */
export const TEMPLATES = ['template0', 'template1'];

export interface DatabaseSurroundings {
  readonly user: string;
  readonly databases: readonly string[];
}

export interface DatabaseOptions extends Partial<DatabaseProperties> {
  /** The database to copy. */
  readonly template?: string;
}

type Reading = DatabaseOptions | undefined;
type OptionReader = (option: DefElem, surroundings: DatabaseSurroundings) => Reading;
type OptionReaders = ReadonlyMap<string, OptionReader>;

/** An option with one value that Midas has. */
function only(accepted: RegExp, feature: string): OptionReader {
  return (option) => {
    const value = textOption(option);
    if (accepted.test(value)) return undefined;
    throw unsupported(`${feature} "${value}"`, option.location);
  };
}

function readConnectionLimit(option: DefElem): Reading {
  if (!option.arg || !('Integer' in option.arg)) {
    throw new SqlError('syntaxError', `${option.defname} requires an integer value`);
  }
  const connectionLimit = option.arg.Integer.ival ?? 0;
  if (connectionLimit >= NO_CONNECTION_LIMIT) return { connectionLimit };
  throw new SqlError('invalidParameterValue', `invalid connection limit: ${connectionLimit}`);
}

function readIsTemplate(option: DefElem): Reading {
  if (booleanOption(option)) throw unsupported('IS_TEMPLATE', option.location);
  return undefined;
}

function readTablespace(option: DefElem): Reading {
  const name = textOption(option);
  if (name === 'pg_default') return undefined;
  throw new SqlError('undefinedObject', `tablespace "${name}" does not exist`);
}

function readTemplate(option: DefElem, { databases }: DatabaseSurroundings): Reading {
  const name = textOption(option);
  if (TEMPLATES.includes(name)) return undefined;
  if (databases.includes(name)) return { template: name };
  throw new SqlError('invalidCatalogName', `template database "${name}" does not exist`);
}

function readStrategy(option: DefElem): Reading {
  const strategy = textOption(option);
  if (/^(wal_log|file_copy)$/i.test(strategy)) return undefined;
  throw new SqlError('invalidParameterValue', `invalid create database strategy "${strategy}"`, {
    hint: 'Valid strategies are "wal_log" and "file_copy".',
  });
}

export function checkOwner(role: string, { user }: DatabaseSurroundings): undefined {
  if (role !== user) throw new SqlError('undefinedObject', `role "${role}" does not exist`);
}

const refuse: OptionReader = ({ defname = '', location }) => {
  throw unsupported(defname.toUpperCase(), location);
};

const readLocale = only(/^(C|POSIX|C\.utf-?8)$/i, 'locale');

const ALTERABLE: OptionReaders = new Map<string, OptionReader>([
  ['allow_connections', (option) => ({ allowsConnections: booleanOption(option) })],
  ['connection_limit', readConnectionLimit],
  ['is_template', readIsTemplate],
  ['tablespace', readTablespace],
]);

const AT_CREATION: OptionReaders = new Map<string, OptionReader>([
  ...ALTERABLE,
  ['owner', (option, surroundings) => checkOwner(textOption(option), surroundings)],
  ['template', readTemplate],
  ['strategy', readStrategy],
  ['encoding', only(/^(utf[-_]?8|unicode|6)$/i, 'encoding')],
  ['locale', readLocale],
  ['lc_collate', readLocale],
  ['lc_ctype', readLocale],
  ['locale_provider', only(/^libc$/i, 'locale provider')],
  ['icu_locale', refuse],
  ['collation_version', refuse],
  ['location', refuse],
  ['oid', refuse],
]);

export function readDatabaseOptions(
  nodes: readonly Node[] | undefined,
  statement: 'create' | 'alter',
  surroundings: DatabaseSurroundings,
): DatabaseOptions {
  const readers = statement === 'create' ? AT_CREATION : ALTERABLE;
  const properties: DatabaseOptions = {};
  const seen = new Set<string>();
  for (const option of optionsOf(nodes)) {
    const { defname: name = '', location } = option;
    const read = readers.get(name);
    if (!read) throw new SqlError('syntaxError', `option "${name}" not recognized`, { location });
    if (seen.has(name)) {
      throw new SqlError('syntaxError', 'conflicting or redundant options', { location });
    }
    seen.add(name);
    // An option without a value was given as DEFAULT.
    if (option.arg) Object.assign(properties, read(option, surroundings));
  }
  return properties;
}
