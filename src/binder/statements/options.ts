/** The options in a utility statement's parentheses. */
import type { DefElem, Node } from 'libpg-query';
import { SqlError } from '../../errors/sql-error.ts';
import { unwrap } from '../../parser/nodes.ts';

export function optionsOf(nodes: readonly Node[] | undefined): DefElem[] {
  return (nodes ?? []).map((node) => unwrap(node, 'DefElem'));
}

export function textOption({ defname, arg }: DefElem): string {
  if (arg && 'String' in arg) return arg.String.sval ?? '';
  if (arg && 'Integer' in arg) return String(arg.Integer.ival ?? 0);
  if (arg && 'Float' in arg) return arg.Float.fval ?? '';
  if (arg && 'Boolean' in arg) return String(arg.Boolean.boolval ?? false);
  throw new SqlError('syntaxError', `${defname} requires a parameter`);
}

export function booleanOption(option: DefElem, expected = 'a Boolean value'): boolean {
  if (!option.arg) return true;
  const [yes, no] = 'Integer' in option.arg ? [/^1$/, /^0$/] : [/^(true|on)$/i, /^(false|off)$/i];
  const text = textOption(option);
  if (yes.test(text) || no.test(text)) return yes.test(text);
  throw new SqlError('syntaxError', `${option.defname} requires ${expected}`);
}

export function unrecognizedOption(statement: string, { defname, location }: DefElem): SqlError {
  return new SqlError('syntaxError', `unrecognized ${statement} option "${defname}"`, { location });
}
