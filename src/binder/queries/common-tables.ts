import type { CommonTableExpr, WithClause } from 'libpg-query';
import { required } from '../../errors/invariant.ts';
import { SqlError, unsupported } from '../../errors/sql-error.ts';
import { forEachField, unwrap } from '../../parser/nodes.ts';
import { enclosingScopes, type Scope, watchReferences } from '../scope.ts';
import { renameColumns } from './from.ts';
import { bindQuery, type QueryResult } from './query.ts';

/** `statement` is the syntax in which the WITH's names can be read. */
export function withCommonTables(
  clause: WithClause | undefined,
  statement: object,
  outer: Scope,
): Scope {
  if (!clause) return outer;
  const definitions = (clause.ctes ?? []).map((node) => unwrap(node, 'CommonTableExpr'));
  checkDefinitions(definitions, clause);
  const mentions = countMentions(statement);
  return definitions.reduce((scope, definition) => {
    const table = new CommonTable(definition, mentions.get(definition.ctename) ?? 0, scope);
    return { ...scope, commonTables: [table, ...scope.commonTables] };
  }, outer);
}

function checkDefinitions(definitions: readonly CommonTableExpr[], clause: WithClause): void {
  for (const [index, definition] of definitions.entries()) {
    const { ctename, ctequery, location } = definition;
    if (definitions.findIndex((other) => other.ctename === ctename) < index) {
      const message = `WITH query name "${ctename}" specified more than once`;
      throw new SqlError('duplicateAlias', message, { location });
    }
    if (!('SelectStmt' in required(ctequery, 'query'))) {
      throw unsupported('a data-modifying statement in WITH', location);
    }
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

/** One query of a WITH. It is either shared by its readers, or bound in place for each. */
export class CommonTable {
  readonly name: string;
  private readonly first: QueryResult;
  private readonly correlated: boolean;
  private readonly volatile: boolean;
  private readonly shared: boolean;
  private sharedId?: number;
  private reads = 0;

  constructor(
    private readonly definition: CommonTableExpr,
    mentions: number,
    private readonly scope: Scope,
  ) {
    const volatileBefore = scope.statement.volatileCalls;
    const [first, references] = watchReferences(scope, () => this.bind());
    const levels = new Set(enclosingScopes(scope).map(({ level }) => level));
    const { ctename, ctematerialized } = definition;
    const wanted =
      ctematerialized === 'CTEMaterializeAlways' ||
      (ctematerialized === 'CTEMaterializeDefault' && mentions > 1);
    this.name = required(ctename, 'name');
    this.first = first;
    this.correlated = references.some(({ level }) => levels.has(level));
    this.volatile = scope.statement.volatileCalls > volatileBefore;
    this.shared = !this.correlated && (wanted || this.volatile);
  }

  read(alias: string): QueryResult {
    this.reads++;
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
