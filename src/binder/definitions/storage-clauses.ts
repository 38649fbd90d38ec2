/** The clauses about how and where a relation is stored. */
import type { DefElem, Node, OnCommitAction } from 'libpg-query';
import type { Table } from '../../catalog/catalog.ts';
import { SqlError, unsupported } from '../../errors/sql-error.ts';
import { namesOf } from '../../parser/nodes.ts';
import { booleanOption, optionsOf, textOption } from '../statements/options.ts';
import type { Placement } from './new-names.ts';

const LOWEST_FILL_FACTOR = 10;
const HIGHEST_FILL_FACTOR = 100;

/** PostgreSQL's parameters for machinery that Midas doesn't have. */
const MISSING_PARAMETERS =
  /^((log_)?autovacuum_\w+|vacuum_\w+|toast_tuple_target|parallel_workers|user_catalog_table|deduplicate_items)$/;

export interface TableClauses {
  readonly options?: readonly Node[];
  readonly onCommit?: OnCommitAction;
  readonly tableSpaceName?: string;
  readonly accessMethod?: string;
}

export function tableStorage(
  { options, onCommit = 'ONCOMMIT_NOOP', tableSpaceName, accessMethod = 'heap' }: TableClauses,
  { temporary }: Placement,
): Pick<Table, 'onCommit' | 'fillFactor'> {
  if (onCommit !== 'ONCOMMIT_NOOP' && !temporary) {
    throw new SqlError('invalidTableDefinition', 'ON COMMIT can only be used on temporary tables');
  }
  checkTablespace(tableSpaceName);
  if (accessMethod !== 'heap') throw unknownAccessMethod(accessMethod);
  return {
    ...storageParameters(options),
    ...(onCommit === 'ONCOMMIT_DROP' && { onCommit: 'drop' }),
    ...(onCommit === 'ONCOMMIT_DELETE_ROWS' && { onCommit: 'delete rows' }),
  };
}

export function checkTablespace(name = 'pg_default'): void {
  if (name === 'pg_default') return;
  throw new SqlError('undefinedObject', `tablespace "${name}" does not exist`);
}

export function unknownAccessMethod(name: string): SqlError {
  return new SqlError('undefinedObject', `access method "${name}" does not exist`);
}

export function storageParameters(options: readonly Node[] | undefined): { fillFactor?: number } {
  let fillFactor: number | undefined;
  for (const option of optionsOf(options)) {
    const { defname: name = '', defnamespace: namespace } = option;
    if (name === 'oids' && !booleanOption(option)) continue;
    if (name === 'oids') {
      throw new SqlError('featureNotSupported', 'tables declared WITH OIDS are not supported');
    }
    if (MISSING_PARAMETERS.test(name)) throw unsupported(`storage parameter "${name}"`);
    if (name !== 'fillfactor' || namespace) throw invalid(`unrecognized parameter "${name}"`);
    if (fillFactor) throw invalid(`parameter "${name}" specified more than once`);
    fillFactor = fillFactorOf(option);
  }
  return fillFactor ? { fillFactor } : {};
}

/** The grammar takes a bare word such as `local` for a type's name. */
export function wordOption(option: DefElem): string {
  const { arg } = option;
  if (!arg) return 'true';
  return 'TypeName' in arg ? namesOf(arg.TypeName.names).join('.') : textOption(option);
}

function fillFactorOf(option: DefElem): number {
  const text = wordOption(option);
  const value = Math.round(Number.parseFloat(text) === Number(text) ? Number(text) : NaN);
  if (Number.isNaN(value)) throw invalid(`invalid value for integer option "fillfactor": ${text}`);
  if (value >= LOWEST_FILL_FACTOR && value <= HIGHEST_FILL_FACTOR) return value;
  const detail = `Valid values are between "${LOWEST_FILL_FACTOR}" and "${HIGHEST_FILL_FACTOR}".`;
  throw invalid(`value ${text} out of bounds for option "fillfactor"`, detail);
}

function invalid(message: string, detail?: string): SqlError {
  return new SqlError('invalidParameterValue', message, { detail });
}
