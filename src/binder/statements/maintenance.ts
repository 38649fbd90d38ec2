/** VACUUM and ANALYZE. They lock their tables one by one as they run. */
import type { DefElem, VacuumRelation, VacuumStmt } from 'libpg-query';
import { allTables, type Relation, type Table, TEMPORARY_SCHEMA } from '../../catalog/catalog.ts';
import { required } from '../../errors/invariant.ts';
import { type ErrorReport, SqlError } from '../../errors/sql-error.ts';
import { namesOf, unwrap } from '../../parser/nodes.ts';
import type { BoundMaintenance } from '../bound-statement.ts';
import { actualSchema, utilityRelation } from '../names.ts';
import type { StatementState } from '../scope.ts';
import { booleanOption, optionsOf, textOption, unrecognizedOption } from './options.ts';

const ANALYZE_OPTIONS = ['verbose', 'skip_locked'];
/** The last five choose among ways to do the work, which no statement can tell apart. */
const VACUUM_OPTIONS = [
  ...ANALYZE_OPTIONS,
  'analyze',
  'full',
  ...['freeze', 'disable_page_skipping', 'index_cleanup', 'process_toast', 'truncate'],
];
const MOST_PARALLEL_WORKERS = 1024;

export function bindMaintenance(node: VacuumStmt, statement: StatementState): BoundMaintenance {
  const tag = node.is_vacuumcmd ? 'VACUUM' : 'ANALYZE';
  const chosen = new Map(optionsOf(node.options).map((it) => [it.defname, isOn(it, tag)]));
  const analyzes = tag === 'ANALYZE' || chosen.get('analyze') === true;
  const named = node.rels?.map((it) =>
    relationOf(unwrap(it, 'VacuumRelation'), analyzes, statement),
  );
  const isOwn = ({ temporary, schema }: Table) =>
    !temporary || schema === actualSchema(TEMPORARY_SCHEMA, statement);
  return {
    kind: 'maintenance',
    tag,
    tables:
      named?.filter((it) => it.kind === 'table') ?? allTables(statement.catalog).filter(isOwn),
    analyzes,
    full: chosen.get('full') === true,
    verbose: chosen.get('verbose') === true,
    skipsLocked: chosen.get('skip_locked') === true,
    notices: (named ?? []).filter((it) => it.kind !== 'table').map((it) => notATable(it, tag)),
  };
}

function isOn(option: DefElem, tag: BoundMaintenance['tag']): boolean {
  const { defname: name = '', arg, location } = option;
  if (tag === 'VACUUM' && name === 'parallel') {
    const workers = arg && 'Integer' in arg ? (arg.Integer.ival ?? 0) : -1;
    if (workers >= 0 && workers <= MOST_PARALLEL_WORKERS) return workers > 0;
    const message = `parallel workers for vacuum must be between 0 and ${MOST_PARALLEL_WORKERS}`;
    throw new SqlError('syntaxError', message, { location });
  }
  const known = tag === 'VACUUM' ? VACUUM_OPTIONS : ANALYZE_OPTIONS;
  if (!known.includes(name)) throw unrecognizedOption(tag, option);
  const isAuto = name === 'index_cleanup' && arg && textOption(option).toLowerCase() === 'auto';
  return isAuto || booleanOption(option);
}

/** A list of columns is only checked: analysing the whole table covers it. */
function relationOf(
  target: VacuumRelation,
  analyzes: boolean,
  statement: StatementState,
): Relation {
  const names = namesOf(target.va_cols);
  if (names.length > 0 && !analyzes) {
    const message = 'ANALYZE option must be specified when a column list is provided';
    throw new SqlError('featureNotSupported', message);
  }
  const relation = utilityRelation(required(target.relation, 'table'), statement);
  if (relation.kind !== 'table') return relation;
  for (const [at, name] of names.entries()) {
    const column = `column "${name}" of relation "${relation.name}"`;
    if (!relation.columns.some((it) => it.name === name)) {
      throw new SqlError('undefinedColumn', `${column} does not exist`);
    }
    if (names.indexOf(name) < at) {
      throw new SqlError('duplicateColumn', `${column} appears more than once`);
    }
  }
  return relation;
}

function notATable({ name }: Relation, tag: string): ErrorReport {
  const reason = `cannot ${tag.toLowerCase()} non-tables or special system tables`;
  return { condition: 'warning', message: `skipping "${name}" --- ${reason}`, fields: {} };
}
