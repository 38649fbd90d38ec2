import type { DefElem, ExplainStmt, Node } from 'libpg-query';
import { required } from '../../errors/invariant.ts';
import { SqlError, unsupported } from '../../errors/sql-error.ts';
import type { BoundAction, BoundExplain, ExplainOptions } from '../bound-statement.ts';
import { booleanOption, optionsOf, textOption, unrecognizedOption } from './options.ts';

const SWITCHES = ['analyze', 'verbose', 'costs', 'timing', 'summary', 'phases'];
const MOST_WORKERS = 1024;
const MISSING_SWITCHES = ['buffers', 'wal', 'settings'];

export function bindExplain(
  explain: ExplainStmt,
  bindInner: (node: Node) => BoundAction,
): BoundExplain {
  const query = required(explain.query, 'statement');
  if ('ExecuteStmt' in query) throw unsupported('EXPLAIN EXECUTE');
  const inner = bindInner(query);
  const options = bindOptions(optionsOf(explain.options));
  if (inner.kind === 'cursor') return { kind: 'explain', options, inner: inner.source };
  if (inner.kind === 'query' || inner.kind === 'write' || inner.kind === 'create-table-as') {
    return { kind: 'explain', options, inner };
  }
  throw unsupported('EXPLAIN of a statement that runs no query');
}

function bindOptions(written: readonly DefElem[]): ExplainOptions {
  const switches = new Map<string, boolean>();
  let format: ExplainOptions['format'] = 'text';
  let workers: number | undefined;
  for (const option of written) {
    const { defname: name = '', location } = option;
    if (name === 'format') format = formatOf(option);
    else if (name === 'workers') workers = workersOf(option);
    else if (SWITCHES.includes(name)) switches.set(name, booleanOption(option));
    else if (!MISSING_SWITCHES.includes(name)) throw unrecognizedOption('EXPLAIN', option);
    else if (booleanOption(option))
      throw unsupported(`EXPLAIN option ${name.toUpperCase()}`, location);
  }
  const analyze = switches.get('analyze') ?? false;
  if (switches.get('timing') && !analyze) {
    throw new SqlError('invalidParameterValue', 'EXPLAIN option TIMING requires ANALYZE');
  }
  if (workers !== undefined && analyze) {
    const message = 'EXPLAIN options ANALYZE and WORKERS cannot be used together';
    throw new SqlError('invalidParameterValue', message);
  }
  return {
    analyze,
    format,
    workers,
    phases: switches.get('phases') ?? false,
    verbose: switches.get('verbose') ?? false,
    costs: switches.get('costs') ?? true,
    timing: switches.get('timing') ?? analyze,
    summary: switches.get('summary') ?? analyze,
  };
}

function workersOf(option: DefElem): number {
  const workers = Number(textOption(option));
  if (Number.isInteger(workers) && workers >= 1 && workers <= MOST_WORKERS) return workers;
  const message = `EXPLAIN option WORKERS must be a whole number from 1 to ${MOST_WORKERS}`;
  throw new SqlError('invalidParameterValue', message, { location: option.location });
}

function formatOf(option: DefElem): ExplainOptions['format'] {
  const format = textOption(option);
  const { location } = option;
  if (format === 'text' || format === 'json' || format === 'html') return format;
  if (format === 'xml' || format === 'yaml') {
    throw unsupported(`EXPLAIN format ${format.toUpperCase()}`, location);
  }
  const message = `unrecognized value for EXPLAIN option "format": "${format}"`;
  throw new SqlError('invalidParameterValue', message, { location });
}
