import type { CommonTableExpr, WithClause } from 'libpg-query';
import { required } from '../../errors/invariant.ts';
import { SqlError } from '../../errors/sql-error.ts';
import { forEachField } from '../../parser/nodes.ts';
import type { CommonTable } from '../queries/common-tables.ts';
import { renameColumns } from '../queries/from.ts';
import type { QueryResult } from '../queries/query.ts';
import type { RangeColumn, Scope } from '../scope.ts';
import type { BoundStep, Step } from './bound-write.ts';
import { scanHeld } from './steps.ts';
import { bindWriteStep } from './write-statement.ts';

/** A query of a WITH that changes rows. It runs once and to its end, whoever reads it. */
export class ModifyingTable implements CommonTable {
  readonly name: string;
  private readonly step: Step;
  /** It, after those that it reads. */
  private readonly steps: readonly Step[];
  private readonly outputs: readonly RangeColumn[] | undefined;

  constructor(
    private readonly definition: CommonTableExpr,
    private readonly scope: Scope,
  ) {
    const { steps } = scope.statement;
    this.name = required(definition.ctename, 'name');
    const node = required(definition.ctequery, 'statement');
    const [bound, needed] = steps.setAside(() => bindWriteStep(node, this.name, scope));
    this.step = bound.step;
    this.steps = [...needed, bound.step];
    this.outputs = this.outputsOf(bound);
    steps.modifying.unshift(...this.steps);
  }

  read(alias: string, location: number | undefined): QueryResult {
    const { steps, columns } = this.scope.statement;
    if (!this.outputs) {
      const message = `WITH query "${this.name}" does not have a RETURNING clause`;
      throw new SqlError('featureNotSupported', message, { location });
    }
    const result = scanHeld(this.step, this.outputs, alias, columns);
    steps.needed.push(...this.steps);
    steps.commonPlans.push(result.plan);
    return result;
  }

  private outputsOf({ columns }: BoundStep): readonly RangeColumn[] | undefined {
    const { aliascolnames, location } = this.definition;
    const outputs = columns?.map(({ name, type, tableOid, columnNumber }) => ({
      name,
      column: this.scope.statement.columns.create(name, type),
      origin: { tableOid, columnNumber },
    }));
    const renamed = renameColumns(
      outputs ?? [],
      aliascolnames,
      `WITH query "${this.name}"`,
      location,
    );
    return outputs && renamed;
  }
}

export function checkModifying(
  { ctename, ctequery, location }: CommonTableExpr,
  clause: WithClause,
  { statement, recording, variables }: Scope,
): void {
  const refuse = (message: string) => new SqlError('featureNotSupported', message, { location });
  if (ctequery && 'MergeStmt' in ctequery) throw refuse('MERGE not supported in WITH query');
  if (recording && !variables)
    throw refuse('views must not contain data-modifying statements in WITH');
  if (clause !== statement.steps.topClause) {
    throw refuse('WITH clause containing a data-modifying statement must be at the top level');
  }
  if (!clause.recursive) return;
  forEachField(ctequery, (field, value) => {
    if (field !== 'relname' || value !== ctename) return;
    const message = `recursive query "${ctename}" must not contain data-modifying statements`;
    throw new SqlError('invalidRecursion', message, { location });
  });
}
