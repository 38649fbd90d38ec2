/** CHECKPOINT, and the statements about whole databases. None belongs to a transaction. */
import type {
  AlterDatabaseSetStmt,
  AlterDatabaseStmt,
  AlterOwnerStmt,
  CommentStmt,
  CreatedbStmt,
  DropdbStmt,
  Node,
  RenameStmt,
  VariableSetStmt,
} from 'libpg-query';
import {
  checkOwner,
  type DatabaseSurroundings,
  readDatabaseOptions,
  TEMPLATES,
} from '../../binder/statements/database-options.ts';
import { SqlError, unsupported } from '../../errors/sql-error.ts';
import { Settings } from '../../settings/settings.ts';
import type { Eviction } from '../../storage/cluster/cluster.ts';
import { type DatabaseDefinition, defaultProperties } from '../../storage/cluster/registry.ts';
import { type Command, done } from '../command.ts';
import type { Session } from '../session.ts';
import { joinArguments } from './set.ts';

export function databaseCommand(node: Node, session: Session): Command | undefined {
  if ('CheckPointStmt' in node) {
    return { run: () => session.services.cluster.checkpoint().then(() => done('CHECKPOINT')) };
  }
  const change = changeOf(node, session);
  if (!change) return undefined;
  const [tag, apply] = change;
  return {
    async run() {
      const { transaction } = session;
      transaction.checkWritable(tag);
      if (/^(CREATE|DROP)/.test(tag)) transaction.checkOutsideBlock(tag);
      // PostgreSQL could roll these back.
      if (transaction.inBlock) throw unsupported('changing a database in a transaction block');
      await apply();
      return done(tag);
    },
  };
}

type Change = readonly [tag: string, apply: () => Promise<void>];

function changeOf(node: Node, session: Session): Change | undefined {
  const alter = (apply: () => Promise<void>): Change => ['ALTER DATABASE', apply];
  if ('CreatedbStmt' in node) return ['CREATE DATABASE', () => create(node.CreatedbStmt, session)];
  if ('DropdbStmt' in node) return ['DROP DATABASE', () => drop(node.DropdbStmt, session)];
  if ('AlterDatabaseStmt' in node) return alter(() => setOptions(node.AlterDatabaseStmt, session));
  if ('AlterDatabaseSetStmt' in node) return alter(() => set(node.AlterDatabaseSetStmt, session));
  if ('RenameStmt' in node && node.RenameStmt.renameType === 'OBJECT_DATABASE') {
    return alter(() => rename(node.RenameStmt, session));
  }
  if ('AlterOwnerStmt' in node && node.AlterOwnerStmt.objectType === 'OBJECT_DATABASE') {
    return alter(() => setOwner(node.AlterOwnerStmt, session));
  }
  if ('CommentStmt' in node && node.CommentStmt.objtype === 'OBJECT_DATABASE') {
    return ['COMMENT', () => comment(node.CommentStmt, session)];
  }
  return undefined;
}

function surroundingsOf(session: Session): DatabaseSurroundings {
  const databases = session.services.cluster.definitions.map(({ name }) => name);
  return { user: session.context().user, databases };
}

function exists(name: string, session: Session): boolean {
  return surroundingsOf(session).databases.includes(name);
}

function isCurrent(name: string, session: Session): boolean {
  return session.context().database === name;
}

function evictionBy({ interrupts }: Session, force = false): Eviction {
  return { force, checkInterrupts: () => interrupts.check() };
}

function nameIn(object: Node | undefined): string {
  return (object && 'String' in object && object.String.sval) || '';
}

function checkNotTemplate(name: string): void {
  if (!TEMPLATES.includes(name)) return;
  throw new SqlError('duplicateDatabase', `database "${name}" already exists`);
}

function create({ dbname = '', options }: CreatedbStmt, session: Session): Promise<void> {
  const { template, ...properties } = readDatabaseOptions(
    options,
    'create',
    surroundingsOf(session),
  );
  checkNotTemplate(dbname);
  return session.services.cluster.create({ ...defaultProperties(dbname), ...properties }, template);
}

/** FORCE is the only option that the grammar has. */
async function drop({ dbname = '', missing_ok, options }: DropdbStmt, session: Session) {
  if (TEMPLATES.includes(dbname)) {
    throw new SqlError('wrongObjectType', 'cannot drop a template database');
  }
  if (isCurrent(dbname, session)) {
    throw new SqlError('objectInUse', 'cannot drop the currently open database');
  }
  try {
    await session.services.cluster.drop(dbname, evictionBy(session, Boolean(options?.length)));
  } catch (error) {
    if (!missing_ok || !(error instanceof SqlError)) throw error;
    if (error.condition !== 'invalidCatalogName') throw error;
    session.notify('notice', new SqlError('successfulCompletion', `${error.message}, skipping`));
  }
}

function rename({ subname = '', newname = '' }: RenameStmt, session: Session): Promise<void> {
  if (exists(subname, session) && exists(newname, session)) {
    throw new SqlError('duplicateDatabase', `database "${newname}" already exists`);
  }
  checkNotTemplate(newname);
  if (isCurrent(subname, session)) {
    throw new SqlError('featureNotSupported', 'current database cannot be renamed');
  }
  return session.services.cluster.rename(subname, newname, evictionBy(session));
}

function setOptions({ dbname = '', options }: AlterDatabaseStmt, session: Session): Promise<void> {
  const properties = readDatabaseOptions(options, 'alter', surroundingsOf(session));
  if (properties.allowsConnections === false && isCurrent(dbname, session)) {
    throw new SqlError('invalidParameterValue', 'cannot disallow connections for current database');
  }
  return session.services.cluster.alter(dbname, (old) => ({ ...old, ...properties }));
}

/** There is one role, so there is nothing to change. */
function setOwner({ object, newowner }: AlterOwnerStmt, session: Session): Promise<void> {
  const surroundings = surroundingsOf(session);
  const isPublic = newowner?.roletype === 'ROLESPEC_PUBLIC';
  checkOwner(isPublic ? 'public' : (newowner?.rolename ?? surroundings.user), surroundings);
  return session.services.cluster.alter(nameIn(object), (old) => old);
}

async function comment({ object, comment }: CommentStmt, session: Session): Promise<void> {
  const name = nameIn(object);
  if (exists(name, session)) {
    return session.services.cluster.alter(name, (old) => ({ ...old, comment }));
  }
  // Only a warning, so that a dump can be restored under another name.
  const missing = new SqlError('invalidCatalogName', `database "${name}" does not exist`);
  session.notify('warning', missing);
}

function set({ dbname = '', setstmt = {} }: AlterDatabaseSetStmt, session: Session): Promise<void> {
  return session.services.cluster.alter(dbname, (old) => ({
    ...old,
    settings: settingsAfter(setstmt, old, session),
  }));
}

function settingsAfter(statement: VariableSetStmt, old: DatabaseDefinition, session: Session) {
  const { kind, name = '', args = [] } = statement;
  if (kind === 'VAR_SET_MULTI') throw unsupported(`ALTER DATABASE ... SET ${name}`);
  const settings = new Map(kind === 'VAR_RESET_ALL' ? [] : old.settings);
  if (kind === 'VAR_RESET_ALL') return settings;
  const setting = session.settings.findOrCreate(name);
  if (kind === 'VAR_SET_VALUE') settings.set(setting.name, joinArguments(args, setting));
  else if (kind === 'VAR_SET_CURRENT') settings.set(setting.name, session.settings.show(setting));
  else settings.delete(setting.name);
  // What a session can't start with would lock everyone out.
  new Settings(session.context().user, settings);
  return settings;
}
