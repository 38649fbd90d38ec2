/** `WITH (name = value)`. These tune PostgreSQL's storage, so Midas checks and keeps them, and no more. */
import type { DefElem, Node } from 'libpg-query';
import type { StorageParameters } from '../../catalog/catalog.ts';
import { SqlError, unsupported } from '../../errors/sql-error.ts';
import { namesOf } from '../../parser/nodes.ts';
import { booleanOption, optionsOf, textOption } from '../statements/options.ts';

interface Range {
  readonly kind: 'integer' | 'floating point';
  readonly lowest: number;
  readonly highest: number;
}

const integer = (lowest: number, highest = 2 ** 31 - 1): Range => ({
  kind: 'integer',
  lowest,
  highest,
});
const FRACTION: Range = { kind: 'floating point', lowest: 0, highest: 100 };

type Rules = readonly (readonly [name: RegExp, rule: Range | 'boolean'])[];

const FILL_FACTOR = [/^fillfactor$/, integer(10, 100)] as const;

const RULES: Readonly<Record<'table' | 'index', Rules>> = {
  index: [FILL_FACTOR, [/^deduplicate_items$/, 'boolean']],
  table: [
    FILL_FACTOR,
    [/^parallel_workers$/, integer(0, 1024)],
    [/^toast_tuple_target$/, integer(128, 8160)],
    [/^(toast\.)?(autovacuum_enabled|vacuum_truncate)$/, 'boolean'],
    [
      /^(toast\.)?autovacuum_((analyze|vacuum|vacuum_insert)_scale_factor|vacuum_cost_delay)$/,
      FRACTION,
    ],
    [/^(toast\.)?autovacuum_((analyze|vacuum)_threshold|vacuum_cost_limit)$/, integer(0)],
    [/^(toast\.)?autovacuum_(multixact_)?freeze_(min|max|table)_age$/, integer(0)],
    [/^(toast\.)?(autovacuum_vacuum_insert_threshold|log_autovacuum_min_duration)$/, integer(-1)],
  ],
};

/** The grammar takes a bare word such as `local` for a type's name. */
export function wordOption(option: DefElem): string {
  const { arg } = option;
  if (!arg) return 'true';
  return 'TypeName' in arg ? namesOf(arg.TypeName.names).join('.') : textOption(option);
}

export function parameterName({ defname = '', defnamespace }: DefElem): string {
  return defnamespace ? `${defnamespace}.${defname}` : defname;
}

export function storageParameters(
  options: readonly Node[] | undefined,
  kind: keyof typeof RULES,
): { parameters?: StorageParameters } {
  const parameters = new Map<string, string>();
  for (const option of optionsOf(options)) {
    const name = parameterName(option);
    if (name === 'oids' && !booleanOption(option)) continue;
    if (parameters.has(name)) throw invalid(`parameter "${name}" specified more than once`);
    parameters.set(name, checked(name, wordOption(option), RULES[kind]));
  }
  return parameters.size > 0 ? { parameters } : {};
}

function checked(name: string, text: string, rules: Rules): string {
  if (name === 'oids')
    throw new SqlError('featureNotSupported', 'tables declared WITH OIDS are not supported');
  if (/^(user_catalog_table|vacuum_index_cleanup)$/.test(name))
    throw unsupported(`storage parameter "${name}"`);
  const rule = rules.find(([pattern]) => pattern.test(name))?.[1];
  if (!rule) throw invalid(`unrecognized parameter "${name}"`);
  if (rule === 'boolean') {
    if (/^(t(rue)?|f(alse)?|y(es)?|no?|on|off|[01])$/i.test(text)) return text;
    throw invalid(`invalid value for boolean option "${name}": ${text}`);
  }
  const { kind, lowest, highest } = rule;
  if (Number.parseFloat(text) !== Number(text))
    throw invalid(`invalid value for ${kind} option "${name}": ${text}`);
  const value = kind === 'integer' ? Math.round(Number(text)) : Number(text);
  if (value >= lowest && value <= highest) return text;
  const detail = `Valid values are between "${lowest}" and "${highest}".`;
  throw invalid(`value ${text} out of bounds for option "${name}"`, detail);
}

function invalid(message: string, detail?: string): SqlError {
  return new SqlError('invalidParameterValue', message, { detail });
}
