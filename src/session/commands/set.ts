/** SET and RESET. */
import type { A_Const, Node, VariableSetStmt } from 'libpg-query';
import { required } from '../../errors/invariant.ts';
import { SqlError, unsupported } from '../../errors/sql-error.ts';
import { quoteIdentifier } from '../../functions/strings/quoting.ts';
import { invalidValue, type Setting } from '../../settings/declaration.ts';
import { intervalType } from '../../types/datetime/index.ts';
import { DEFAULT_FORMAT } from '../../types/definition.ts';
import { type Command, done } from '../command.ts';
import type { Session } from '../session.ts';

const MICROSECONDS_PER_HOUR = 3_600_000_000;

export function setCommand(statement: VariableSetStmt, session: Session): Command {
  return {
    run() {
      const { kind, is_local: local } = statement;
      if (local) warnOutsideBlock('SET LOCAL', session);
      if (kind === 'VAR_RESET_ALL') session.settings.resetAll();
      else if (kind === 'VAR_SET_MULTI') setSeveral(statement, session);
      else setOne(statement, session);
      return done(kind === 'VAR_RESET' || kind === 'VAR_RESET_ALL' ? 'RESET' : 'SET');
    },
  };
}

function setOne(
  { kind, name = '', args = [], is_local: local }: VariableSetStmt,
  { settings }: Session,
): void {
  const setting = settings.findOrCreate(name);
  if (kind === 'VAR_SET_VALUE') settings.change(setting, joinArguments(args, setting), local);
  else if (kind === 'VAR_SET_CURRENT') settings.change(setting, settings.show(setting), local);
  else settings.change(setting, undefined, local);
}

function setSeveral({ name, args = [], is_local: local }: VariableSetStmt, session: Session): void {
  if (name === 'SESSION CHARACTERISTICS')
    return setTransactionModes(args, 'default_', session, local);
  if (name !== 'TRANSACTION') throw unsupported(`SET ${name}`);
  warnOutsideBlock('SET TRANSACTION', session);
  setTransactionModes(args, '', session);
}

/** The parser gives each mode, such as READ ONLY, the name of its setting. */
export function setTransactionModes(
  modes: readonly Node[],
  prefix: '' | 'default_',
  { settings }: Session,
  local = false,
): void {
  for (const mode of modes) {
    const { defname, arg } = required('DefElem' in mode ? mode.DefElem : undefined, 'mode');
    const setting = settings.named(`${prefix}${defname}`);
    settings.change(setting, argumentText(required(arg, 'value of a mode'), setting), local);
  }
}

function warnOutsideBlock(statement: string, session: Session): void {
  if (session.transaction.inBlock) return;
  const message = `${statement} can only be used in transaction blocks`;
  session.notify('warning', new SqlError('noActiveSqlTransaction', message));
}

export function joinArguments(values: readonly Node[], setting: Setting): string {
  if (values.length > 1 && !setting.list) {
    throw new SqlError('invalidParameterValue', `SET ${setting.name} takes only one argument`);
  }
  return values.map((value) => argumentText(value, setting)).join(', ');
}

function argumentText(value: Node, setting: Setting): string {
  if ('A_Const' in value) return constantText(value.A_Const, setting);
  // The grammar has a cast only in SET TIME ZONE INTERVAL.
  const literal = 'TypeCast' in value ? value.TypeCast.arg : undefined;
  if (!literal) throw new SqlError('syntaxError', 'SET takes only constants');
  const text = argumentText(literal, setting);
  const { months, days, microseconds } = intervalType.parse(text, DEFAULT_FORMAT);
  if (months !== 0 || days !== 0) throw invalidValue(setting.name, text);
  return (Number(microseconds) / MICROSECONDS_PER_HOUR).toFixed(6);
}

function constantText({ ival, fval, sval }: A_Const, setting: Setting): string {
  if (!sval) return fval?.fval ?? String(ival?.ival ?? 0);
  const text = sval.sval ?? '';
  return setting.list === 'identifiers' ? quoteIdentifier(text) : text;
}
