/** A WITH query that reads itself: an anchor, UNION, and a step. */
import type { CommonTableExpr, SelectStmt } from 'libpg-query';
import { required } from '../../../errors/invariant.ts';
import { SqlError } from '../../../errors/sql-error.ts';
import { locationOf, unwrap } from '../../../parser/nodes.ts';
import type { LogicalPlan, RecursiveUnion } from '../../../plan/logical.ts';
import { describeType } from '../../../types/registry.ts';
import { BOOLEAN } from '../../../types/sql-type.ts';
import { relabel } from '../../resolution/coercion.ts';
import { unify } from '../../resolution/common-type.ts';
import { groupable } from '../../resolution/orderable.ts';
import { nestedScope, type QueryLevel, type RangeColumn, type Scope } from '../../scope.ts';
import { type CommonTable, withCommonTables } from '../common-tables.ts';
import { renameColumns } from '../from.ts';
import { project } from '../plans.ts';
import { bindQuery, bindUntypedQuery, type QueryResult } from '../query.ts';
import type { SelectResult } from '../select.ts';
import { Traversal } from './traversal.ts';

export function bindRecursiveQuery(definition: CommonTableExpr, outer: Scope): QueryResult {
  const { ctename: name = '', aliascolnames, location } = definition;
  const union = unwrap(definition.ctequery, 'SelectStmt');
  const scope = withCommonTables(union.withClause, union, nestedScope(outer));
  const written = bindQuery(required(union.larg, 'anchor'), scope);
  const own = renameColumns(written.outputs, aliascolnames, `WITH query "${name}"`, location);
  const traversal = Traversal.of(definition, own, scope);
  const start = { plan: written.plan, outputs: own };
  const anchor = traversal?.extendAnchor(start) ?? start;

  const work = new WorkTable(name, anchor.outputs, traversal, scope);
  const step = bindStep(required(union.rarg, 'step'), work, own, traversal, scope);
  if (!union.all) {
    for (const { column, node } of own) groupable({ expression: column, node }, scope);
  }
  const { columns } = scope.statement;
  const outputs = anchor.outputs.map(({ name: columnName, column, isHidden }) => ({
    name: columnName,
    column: columns.create(columnName, column.type, name),
    isHidden,
  }));
  const plan: RecursiveUnion = {
    kind: 'recursive-union',
    recursion: work.recursion,
    name,
    distinct: !union.all,
    columns: outputs.map(({ column }) => column),
    inputs: [anchor.plan, step.plan],
    inputColumns: [anchor, step].map((input) => input.outputs.map(({ column }) => column)),
  };
  return { plan, outputs: outputs.filter(({ isHidden }) => !isHidden) };
}

function bindStep(
  syntax: SelectStmt,
  work: WorkTable,
  own: readonly RangeColumn[],
  traversal: Traversal | undefined,
  scope: Scope,
): QueryResult {
  const inner = { ...scope, commonTables: [work, ...scope.commonTables] };
  const bound = bindUntypedQuery(traversal?.carryingColumns(syntax) ?? syntax, inner);
  work.refuseAggregates();
  const step = conform(bound, own, traversal?.added.length ?? 0, work.name, scope);
  return traversal?.extendStep(step) ?? step;
}

/** The anchor alone decides the types. The step's last `carried` columns have them already. */
function conform(
  { plan, targets }: SelectResult,
  own: readonly RangeColumn[],
  carried: number,
  query: string,
  scope: Scope,
): QueryResult {
  if (targets.length - carried !== own.length) {
    const message = 'each UNION query must have the same number of columns';
    throw new SqlError('syntaxError', message, { location: locationOf(targets.at(0)?.node) });
  }
  const converted = own.map(({ name, column, node }, at) => {
    const { type, expressions } = unify(
      [{ expression: column, node }, targets[at]],
      'UNION',
      scope,
    );
    if (type.oid === column.type.oid && type.modifier === column.type.modifier) {
      return { name, expression: relabel(expressions[1], type) };
    }
    const types = `${describeType(column.type)} in non-recursive term but type ${describeType(type)}`;
    const message = `recursive query "${query}" column ${at + 1} has type ${types} overall`;
    throw new SqlError('datatypeMismatch', message, {
      location: locationOf(node),
      hint: 'Cast the output of the non-recursive term to the correct type.',
    });
  });
  const wanted = [...converted, ...targets.slice(own.length)];
  const projected = project(plan, wanted, scope.statement.columns);
  const outputs = wanted.map(({ name }, at) => ({ name, column: projected.columns[at] }));
  return { plan: projected.plan, outputs };
}

/** What the query's own name means within its step. */
class WorkTable implements CommonTable {
  readonly recursion: number;
  private reader: QueryLevel | undefined;

  constructor(
    readonly name: string,
    private readonly columns: readonly RangeColumn[],
    private readonly traversal: Traversal | undefined,
    private readonly scope: Scope,
  ) {
    // The identifiers of columns are unique, so one of them can name the recursion.
    this.recursion = scope.statement.columns.nextId++;
  }

  read(alias: string, location: number | undefined, { level }: Scope): QueryResult {
    const { recursion, name, traversal } = this;
    const { columns, references } = this.scope.statement;
    this.reader = level;
    const firstAdded = this.columns.length - (traversal?.added.length ?? 0);
    const outputs = this.columns.map((entry, position) => ({
      name: entry.name,
      column: columns.create(entry.name, entry.column.type, alias),
      isHidden: position >= firstAdded,
    }));
    // Like an outer column, it keeps a WITH query within the step from being computed just once.
    const marker = columns.create(name, BOOLEAN);
    references.push({ level: this.scope.level, column: marker, location });
    const sources = outputs.map(({ column }, position) => ({ column, position, notNull: false }));
    const plan: LogicalPlan = { kind: 'work-scan', recursion, name, alias, sources };
    return { plan: traversal?.withoutCycles({ plan, outputs }) ?? plan, outputs };
  }

  refuseAggregates(): void {
    const call = this.reader?.aggregates.at(0);
    if (!call) return;
    const use = this.scope.statement.references.find(({ column }) => column === call.column);
    const message = "aggregate functions are not allowed in a recursive query's recursive term";
    throw new SqlError('invalidRecursion', message, { location: use?.location });
  }
}
