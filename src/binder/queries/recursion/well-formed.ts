/** The order in which the queries of a WITH RECURSIVE can be bound, and the form that they must have. */
import type { CommonTableExpr, Node, SelectStmt } from 'libpg-query';
import { SqlError } from '../../../errors/sql-error.ts';
import { locationOf } from '../../../parser/nodes.ts';
import { type Barrier, mentionsIn } from './mentions.ts';

export interface OrderedDefinition {
  readonly definition: CommonTableExpr;
  /** It reads itself. */
  readonly isRecursive: boolean;
}

/** Each comes after the others that it reads. */
export function inDependencyOrder(definitions: readonly CommonTableExpr[]): OrderedDefinition[] {
  const pending = definitions.map((definition) => ({
    definition,
    reads: new Set<unknown>(mentionsIn(definition.ctequery).map(({ name }) => name)),
  }));
  const ordered: OrderedDefinition[] = [];
  while (pending.length > 0) {
    const next = pending.findIndex((own) =>
      pending.every((other) => other === own || !own.reads.has(other.definition.ctename)),
    );
    if (next < 0) {
      const message = 'mutual recursion between WITH items is not implemented';
      throw new SqlError('featureNotSupported', message, {
        location: pending[0].definition.location,
      });
    }
    const [{ definition, reads }] = pending.splice(next, 1);
    ordered.push({ definition, isRecursive: reads.has(definition.ctename) });
  }
  for (const { definition, isRecursive } of ordered) if (isRecursive) checkForm(definition);
  return ordered;
}

function checkForm({ ctename: name, ctequery, location }: CommonTableExpr): void {
  const invalid = (problem: string) =>
    new SqlError('invalidRecursion', `recursive query "${name}" ${problem}`, { location });
  if (!ctequery || !('SelectStmt' in ctequery)) {
    throw invalid('must not contain data-modifying statements');
  }
  const union = ctequery.SelectStmt;
  if (union.op !== 'SETOP_UNION') {
    throw invalid('does not have the form non-recursive-term UNION [ALL] recursive-term');
  }
  const { withClause, larg, rarg } = union;
  checkMentions(name, { withClause }, 'a subquery');
  refuseClauses(union);
  checkMentions(name, larg, 'its non-recursive term');
  checkMentions(name, rarg);
}

function checkMentions(name: string | undefined, syntax: unknown, barrier?: Barrier): void {
  const mentions = mentionsIn(syntax, { shadowed: [], barrier }).filter((it) => it.name === name);
  for (const [index, { barrier: within, location }] of mentions.entries()) {
    if (!within && index === 0) continue;
    const how = within ? `within ${within}` : 'more than once';
    const message = `recursive reference to query "${name}" must not appear ${how}`;
    throw new SqlError('invalidRecursion', message, { location });
  }
}

function refuseClauses({ sortClause, limitOffset, limitCount, lockingClause }: SelectStmt): void {
  const clauses: [string, Node | undefined][] = [
    ['ORDER BY', sortClause?.[0]],
    ['OFFSET', limitOffset],
    ['LIMIT', limitCount],
    ['FOR UPDATE/SHARE', lockingClause?.[0]],
  ];
  for (const [clause, node] of clauses) {
    if (!node) continue;
    const message = `${clause} in a recursive query is not implemented`;
    throw new SqlError('featureNotSupported', message, { location: locationOf(node) });
  }
}
