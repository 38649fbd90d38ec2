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
import { bindRecursiveQuery } from './recursion/recursive-query.ts';
import { inDependencyOrder, type OrderedDefinition } from './recursion/well-formed.ts';

/** One query of a WITH. */
export interface CommonTable {
  readonly name: string;
  /** `location` is that of the name that reads it. */
  read(alias: string, location: number | undefined, reader: Scope): QueryResult;
}

/** `statement` is the syntax in which the WITH's names can be read. */
export function withCommonTables(
  clause: WithClause | undefined,
  statement: object,
  outer: Scope,
): Scope {
  if (!clause) return outer;
  const definitions = (clause.ctes ?? []).map((node) => unwrap(node, 'CommonTableExpr'));
  checkNames(definitions);
  const ordered = clause.recursive
    ? inDependencyOrder(definitions)
    : definitions.map((definition) => ({ definition, isRecursive: false }));
  for (const each of ordered) checkDefinition(each, clause, outer);
  outer.statement.steps.several ||= definitions.some(isModifying);
  const mentions = countMentions(statement);
  return ordered.reduce((scope, { definition, isRecursive }) => {
    const readers = (mentions.get(definition.ctename) ?? 0) - Number(isRecursive);
    const table = isModifying(definition)
      ? new ModifyingTable(definition, scope)
      : new QueryTable(definition, isRecursive, readers, scope);
    return { ...scope, commonTables: [table, ...scope.commonTables] };
  }, outer);
}

function isModifying({ ctequery }: CommonTableExpr): boolean {
  return !('SelectStmt' in required(ctequery, 'query'));
}

function checkNames(definitions: readonly CommonTableExpr[]): void {
  for (const [index, { ctename, location }] of definitions.entries()) {
    if (definitions.findIndex((other) => other.ctename === ctename) === index) continue;
    const message = `WITH query name "${ctename}" specified more than once`;
    throw new SqlError('duplicateAlias', message, { location });
  }
}

function checkDefinition(
  { definition, isRecursive }: OrderedDefinition,
  clause: WithClause,
  scope: Scope,
): void {
  if (isModifying(definition)) checkModifying(definition, clause, scope);
  if (isRecursive || !(definition.search_clause ?? definition.cycle_clause)) return;
  throw new SqlError('syntaxError', 'WITH query is not recursive', {
    location: definition.location,
  });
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
    private readonly isRecursive: boolean,
    private readonly mentions: number,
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

  read(alias: string, _location: number | undefined, reader: Scope): QueryResult {
    const { needed, commonPlans } = this.scope.statement.steps;
    needed.push(...this.steps);
    const result = this.streamsTo(reader) ? this.first : this.rows(alias);
    commonPlans.push(result.plan);
    return result;
  }

  /** A shared plan runs to its end, which a recursion need not have when a LIMIT reads it. */
  private streamsTo({ level, statement }: Scope): boolean {
    const isReadOnce = this.mentions === 1 && level === this.scope.level;
    return this.isRecursive && this.shared && isReadOnce && !statement.steps.several;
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
    if (this.isRecursive) return bindRecursiveQuery(this.definition, this.scope);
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
