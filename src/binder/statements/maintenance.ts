import type { TruncateStmt, VacuumStmt } from 'libpg-query';
import { allTables, type Table } from '../../catalog/catalog.ts';
import { required } from '../../errors/invariant.ts';
import { type ErrorReport, SqlError, unsupported } from '../../errors/sql-error.ts';
import { namesOf, unwrap } from '../../parser/nodes.ts';
import type { BoundAnalyze, BoundTruncate } from '../bound-statement.ts';
import { utilityRelation } from '../names.ts';
import type { StatementState } from '../scope.ts';
import { columnPositions } from './assignment.ts';
import { booleanOption, optionsOf, unrecognizedOption } from './options.ts';

/** With no sequences and no foreign keys, RESTART IDENTITY and CASCADE have nothing to act on. */
export function bindTruncate(
  { relations = [] }: TruncateStmt,
  statement: StatementState,
): BoundTruncate {
  const tables = relations.map((node) => {
    const relation = utilityRelation(unwrap(node, 'RangeVar'), statement);
    if (relation.kind === 'table') return relation;
    throw new SqlError('wrongObjectType', `"${relation.name}" is not a table`);
  });
  return { kind: 'truncate', tables: [...new Set(tables)] };
}

export function bindAnalyze(analyze: VacuumStmt, statement: StatementState): BoundAnalyze {
  if (analyze.is_vacuumcmd) throw unsupported('VACUUM');
  for (const option of optionsOf(analyze.options)) {
    const { defname: name, location } = option;
    if (name !== 'verbose' && name !== 'skip_locked') throw unrecognizedOption('ANALYZE', option);
    if (booleanOption(option)) throw unsupported(`ANALYZE option ${name.toUpperCase()}`, location);
  }
  if (!analyze.rels) return { kind: 'analyze', tables: allTables(statement.catalog), notices: [] };
  const tables: Table[] = [];
  const notices: ErrorReport[] = [];
  for (const node of analyze.rels) {
    const { relation: range, va_cols: columns } = unwrap(node, 'VacuumRelation');
    const relation = utilityRelation(required(range, 'table'), statement);
    // The list is only checked: analysing the whole table covers it.
    columnPositions(
      relation,
      namesOf(columns).map((name) => ({ name })),
    );
    if (relation.kind === 'table') tables.push(relation);
    else notices.push(notATable(relation.name));
  }
  return { kind: 'analyze', tables, notices };
}

function notATable(name: string): ErrorReport {
  const message = `skipping "${name}" --- cannot analyze non-tables or special system tables`;
  return { condition: 'warning', message, fields: {} };
}
