import type { CommonTableExpr, WithClause } from 'libpg-query';
import { required } from '../../errors/invariant.ts';
import { SqlError, unsupported } from '../../errors/sql-error.ts';
import { forEachField, unwrap } from '../../parser/nodes.ts';
import { firstOuterUse, type Scope, watchReferences } from '../scope.ts';
import type { Step } from '../changes/bound-write.ts';
import { checkModifying, ModifyingTable } from '../changes/modifying-table.ts';
import { scanHeld } from '../changes/steps.ts';
import { readStep } from '../changes/write-statement.ts';
import { renameColumns } from './from.ts';
import { bindQuery, type QueryResult } from './query.ts';

/** One query of a WITH. */
export interface CommonTable {
  readonly name: string;
  /** `location` is that of the name that reads it. */
  read(alias: string, location: number | undefined): QueryResult;
}

/** `statement` is the syntax in which the WITH's names can be read. */
export function withCommonTables(
  clause: WithClause | undefined,
  statement: object,
  outer: Scope,
): Scope {
  if (!clause) return outer;
  const definitions = (clause.ctes ?? []).map((node) => unwrap(node, 'CommonTableExpr'));
  checkDefinitions(definitions, clause, outer);
  outer.statement.steps.several ||= definitions.some(isModifying);
  const mentions = countMentions(statement);
  return definitions.reduce((scope, definition) => {
    const table = isModifying(definition)
      ? new ModifyingTable(definition, scope)
      : new QueryTable(definition, mentions.get(definition.ctename) ?? 0, scope);
    return { ...scope, commonTables: [table, ...scope.commonTables] };
  }, outer);
}

function isModifying({ ctequery }: CommonTableExpr): boolean {
  return !('SelectStmt' in required(ctequery, 'query'));
}

function checkDefinitions(
  definitions: readonly CommonTableExpr[],
  clause: WithClause,
  scope: Scope,
): void {
  for (const [index, definition] of definitions.entries()) {
    const { ctename, ctequery, location } = definition;
    if (definitions.findIndex((other) => other.ctename === ctename) < index) {
      const message = `WITH query name "${ctename}" specified more than once`;
      throw new SqlError('duplicateAlias', message, { location });
    }
    if (isModifying(definition)) checkModifying(definition, clause, scope);
    // RECURSIVE changes nothing unless a query names itself or a later one.
    const mentions = clause.recursive ? countMentions(ctequery) : undefined;
    if (mentions && definitions.slice(index).some((other) => mentions.has(other.ctename))) {
      throw unsupported('WITH RECURSIVE', clause.location);
    }
    const extra = definition.search_clause ?? definition.cycle_clause;
    if (extra) throw new SqlError('syntaxError', 'WITH query is not recursive', { location });
  }
}

/** Counts shadowed names too, which at worst shares a plan that is read once. */
function countMentions(syntax: unknown): Map<unknown, number> {
  const mentions = new Map<unknown, number>();
  forEachField(syntax, (field, value) => {
    if (field === 'relname') mentions.set(value, (mentions.get(value) ?? 0) + 1);
  });
  return mentions;
}

/** It is either shared by its readers, or bound in place for each. */
class QueryTable implements CommonTable {
  readonly name: string;
  private readonly first: QueryResult;
  private readonly correlated: boolean;
  private readonly volatile: boolean;
  private readonly shared: boolean;
  /** Those of its locking subqueries and of the WITH queries that it reads. */
  private readonly steps: readonly Step[];
  private sharedId?: number;
  private holder?: Step;
  private reads = 0;

  constructor(
    private readonly definition: CommonTableExpr,
    mentions: number,
    private readonly scope: Scope,
  ) {
    const volatileBefore = scope.statement.volatileCalls;
    const [[first, references], steps] = scope.statement.steps.setAside(() =>
      watchReferences(scope, () => this.bind()),
    );
    const { ctename, ctematerialized } = definition;
    const wanted =
      ctematerialized === 'CTEMaterializeAlways' ||
      (mentions > 1 && (ctematerialized === 'CTEMaterializeDefault' || steps.length > 0));
    this.name = required(ctename, 'name');
    this.first = first;
    this.steps = steps;
    this.correlated = firstOuterUse(references, scope) !== undefined;
    this.volatile = scope.statement.volatileCalls > volatileBefore;
    this.shared = !this.correlated && (wanted || this.volatile);
  }

  read(alias: string): QueryResult {
    const { needed, commonPlans } = this.scope.statement.steps;
    needed.push(...this.steps);
    const result = this.rows(alias);
    commonPlans.push(result.plan);
    return result;
  }

  private rows(alias: string): QueryResult {
    this.reads++;
    if (this.shared && this.volatile && this.scope.statement.steps.several)
      return this.scanHeld(alias);
    if (this.shared) return this.scanShared(alias);
    if (this.volatile && this.reads > 1) {
      const feature = 'reading a volatile, correlated WITH query more than once';
      throw unsupported(feature, this.definition.location);
    }
    // Binding a correlated query again also tells its reader about the outer references.
    return this.reads === 1 && !this.correlated ? this.first : this.bind();
  }

  private bind(): QueryResult {
    const { ctename, ctequery, aliascolnames, location } = this.definition;
    const { plan, outputs } = bindQuery(unwrap(ctequery, 'SelectStmt'), this.scope);
    const owner = `WITH query "${ctename}"`;
    return { plan, outputs: renameColumns(outputs, aliascolnames, owner, location) };
  }

  private scanHeld(alias: string): QueryResult {
    const { statement } = this.scope;
    this.holder ??= readStep(this.first, this.name, this.scope);
    statement.steps.needed.push(this.holder);
    return scanHeld(this.holder, this.first.outputs, alias, statement.columns);
  }

  private scanShared(alias: string): QueryResult {
    const { columns, shared } = this.scope.statement;
    if (this.sharedId === undefined) {
      this.sharedId = shared.length;
      const { plan, outputs } = this.first;
      const own = outputs.map(({ column }) => column);
      shared.push({ id: this.sharedId, name: this.name, plan, columns: own });
    }
    const outputs = this.first.outputs.map((output) => ({
      ...output,
      column: columns.create(output.name, output.column.type, alias),
    }));
    const sources = outputs.map(({ column }, position) => ({ column, position, notNull: false }));
    return { plan: { kind: 'shared-scan', shared: this.sharedId, alias, sources }, outputs };
  }
}
