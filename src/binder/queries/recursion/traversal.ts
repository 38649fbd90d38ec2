/** The SEARCH and CYCLE clauses, which add columns that each row computes from its parent's. */
import type {
  CommonTableExpr,
  CTECycleClause,
  CTESearchClause,
  Node,
  SelectStmt,
} from 'libpg-query';
import { SqlError } from '../../../errors/sql-error.ts';
import { isSetOperation, namesOf, unwrap } from '../../../parser/nodes.ts';
import type { Expression } from '../../../plan/expression.ts';
import type { LogicalPlan } from '../../../plan/logical.ts';
import { bindExpression, bindOperands } from '../../expressions/expression.ts';
import { applyOperator } from '../../expressions/operators.ts';
import { unify } from '../../resolution/common-type.ts';
import { nestedScope, type RangeColumn, type Scope } from '../../scope.ts';
import { filter, project } from '../plans.ts';
import type { QueryResult } from '../query.ts';

/** Counts the rounds of a breadth-first search. No query can see it. */
const DEPTH = '*DEPTH*';

const text = (sval: string): Node => ({ String: { sval } });
const reference = (...names: string[]): Node => ({ ColumnRef: { fields: names.map(text) } });
const rowOf = (args: Node[]): Node => ({ RowExpr: { args, row_format: 'COERCE_EXPLICIT_CALL' } });
const pathOf = (row: Node): Node => ({ A_ArrayExpr: { elements: [row] } });

/** How one row's added columns come about. Its `parent` columns are there only in the step. */
interface Row {
  readonly hasParent: boolean;
  readonly bind: (node: Node) => Expression;
}

export class Traversal {
  /** The names of the columns after the query's own. */
  readonly added: string[] = [];
  /** The values of the mark: in a cycle, and otherwise. */
  private readonly marks: readonly Expression[] = [];

  static of(definition: CommonTableExpr, own: readonly RangeColumn[], scope: Scope) {
    const { ctename = '', search_clause: search, cycle_clause: cycle } = definition;
    if (!search && !cycle) return undefined;
    const traversal = new Traversal(ctename, search, cycle, own.length, scope);
    checkSides(unwrap(definition.ctequery, 'SelectStmt'));
    const names = own.map(({ name }) => name);
    checkNames(search, cycle, names);
    return traversal;
  }

  private constructor(
    private readonly name: string,
    private readonly search: CTESearchClause | undefined,
    private readonly cycle: CTECycleClause | undefined,
    private readonly ownCount: number,
    private readonly scope: Scope,
  ) {
    if (search) this.added.push(search.search_seq_column ?? '');
    if (cycle) {
      const values = [cycle.cycle_mark_value ?? [], cycle.cycle_mark_default ?? []].flat();
      this.marks = unify(bindOperands(values, scope), 'CYCLE', scope).expressions;
      this.added.push(cycle.cycle_mark_column ?? '', cycle.cycle_path_column ?? '');
    }
    if (search?.search_breadth_first) this.added.push(DEPTH);
  }

  extendAnchor(anchor: QueryResult): QueryResult {
    return this.extend(anchor, false);
  }

  /** `step` has its own columns, and then those that `carryingColumns` took from the parent. */
  extendStep(step: QueryResult): QueryResult {
    return this.extend(step, true);
  }

  /** The step, made to give the parent's added columns too. */
  carryingColumns(step: SelectStmt): SelectStmt {
    const alias = step.fromClause?.map((node) => this.aliasIn(node)).find((found) => found);
    const isShadowed = step.withClause?.ctes?.some(
      (node) => unwrap(node, 'CommonTableExpr').ctename === this.name,
    );
    if (!alias || isShadowed) {
      const message = `with a SEARCH or CYCLE clause, the recursive reference to WITH query "${this.name}" must be at the top level of its right-hand SELECT`;
      throw new SqlError('featureNotSupported', message);
    }
    const carried = this.added.map((name) => reference(alias, name));
    return {
      ...step,
      targetList: [...(step.targetList ?? []), ...carried.map((val) => ({ ResTarget: { val } }))],
      groupClause: step.groupClause && [...step.groupClause, ...carried],
    };
  }

  /** A row that closes a cycle is given, but leads to no other. */
  withoutCycles({ plan, outputs }: QueryResult): LogicalPlan {
    const mark = outputs.findLast(({ name }) => name === this.cycle?.cycle_mark_column);
    if (!mark) return plan;
    const operands = [mark.column, this.marks[0]].map((expression) => ({ expression }));
    return filter(plan, applyOperator({ name: '<>' }, operands, this.scope));
  }

  private aliasIn(node: Node | undefined): string | undefined {
    if (node && 'JoinExpr' in node) {
      const { larg, rarg, alias } = node.JoinExpr;
      return alias ? undefined : (this.aliasIn(larg) ?? this.aliasIn(rarg));
    }
    if (!node || !('RangeVar' in node)) return undefined;
    const { relname, schemaname, alias } = node.RangeVar;
    return relname === this.name && !schemaname ? (alias?.aliasname ?? relname) : undefined;
  }

  private extend({ plan, outputs }: QueryResult, hasParent: boolean): QueryResult {
    const scope = {
      ...nestedScope(this.scope),
      items: [{ columns: outputs }],
      recording: undefined,
      replay: undefined,
    };
    const row = { hasParent, bind: (node: Node) => bindExpression(node, scope) };
    const [sequence, ...depths] = this.searchValues(row);
    const values = [...(this.search ? [sequence] : []), ...this.cycleValues(row), ...depths];
    const own = outputs.slice(0, this.ownCount);
    const wanted = [
      ...own.map(({ name, column }) => ({ name, expression: column })),
      ...values.map((expression, at) => ({ name: this.added[at], expression })),
    ];
    const projected = project(plan, wanted, scope.statement.columns);
    const named = wanted.map(({ name }, at) => {
      const isHidden = depths.length > 0 && at === wanted.length - 1;
      return { name, column: projected.columns[at], isHidden };
    });
    return { plan: projected.plan, outputs: named };
  }

  /** The value to sort by, and for a breadth-first search the depth. */
  private searchValues(row: Row): Expression[] {
    if (!this.search) return [];
    const { search_col_list: names, search_seq_column: column = '' } = this.search;
    const keys = namesOf(names).map((name) => reference(name));
    if (!this.search.search_breadth_first) return [extendedPath(column, keys, row)];
    const depth = row.hasParent ? NEXT_DEPTH : FIRST_DEPTH;
    return [row.bind(rowOf([depth, ...keys])), row.bind(depth)];
  }

  /** The mark and the path. */
  private cycleValues(row: Row): Expression[] {
    if (!this.cycle) return [];
    const { cycle_col_list: names, cycle_path_column: column = '' } = this.cycle;
    const keys = namesOf(names).map((name) => reference(name));
    const [inCycle, otherwise] = this.marks;
    const path = extendedPath(column, keys, row);
    if (!row.hasParent) return [otherwise, path];
    const isRepeat = row.bind(operation('AEXPR_OP_ANY', '=', rowOf(keys), reference(column)));
    return [{ kind: 'case', type: otherwise.type, operands: [isRepeat, inCycle, otherwise] }, path];
  }
}

function operation(
  kind: 'AEXPR_OP' | 'AEXPR_OP_ANY',
  name: string,
  lexpr: Node,
  rexpr: Node,
): Node {
  return { A_Expr: { kind, name: [text(name)], lexpr, rexpr } };
}

const FIRST_DEPTH: Node = {
  TypeCast: {
    arg: { A_Const: { ival: { ival: 0 } } },
    typeName: { names: [text('pg_catalog'), text('int8')] },
  },
};
const NEXT_DEPTH = operation('AEXPR_OP', '+', reference(DEPTH), { A_Const: { ival: { ival: 1 } } });

function extendedPath(column: string, keys: Node[], { hasParent, bind }: Row): Expression {
  const last = pathOf(rowOf(keys));
  return bind(hasParent ? operation('AEXPR_OP', '||', reference(column), last) : last);
}

function checkSides({ larg, rarg }: SelectStmt): void {
  const message = (side: string) =>
    `with a SEARCH or CYCLE clause, the ${side} side of the UNION must be a SELECT`;
  if (larg && isSetOperation(larg)) throw new SqlError('featureNotSupported', message('left'));
  if (rarg && isSetOperation(rarg)) throw new SqlError('syntaxError', message('right'));
}

function checkNames(
  search: CTESearchClause | undefined,
  cycle: CTECycleClause | undefined,
  own: readonly string[],
): void {
  const added = [
    { role: 'search sequence', name: search?.search_seq_column, location: search?.location },
    { role: 'cycle mark', name: cycle?.cycle_mark_column, location: cycle?.location },
    { role: 'cycle path', name: cycle?.cycle_path_column, location: cycle?.location },
  ];
  checkKeys('search', namesOf(search?.search_col_list), own, search?.location);
  checkKeys('cycle', namesOf(cycle?.cycle_col_list), own, cycle?.location);
  for (const [index, { role, name, location }] of added.entries()) {
    if (name === undefined) continue;
    if (own.includes(name)) {
      const message = `${role} column name "${name}" already used in WITH query column list`;
      throw new SqlError('syntaxError', message, { location });
    }
    const twin = added.slice(0, index).findLast((other) => other.name === name);
    if (!twin) continue;
    const message = `${twin.role} column name and ${role} column name are the same`;
    throw new SqlError('syntaxError', message, { location: twin.location });
  }
}

function checkKeys(clause: string, keys: string[], own: readonly string[], location?: number) {
  for (const [index, key] of keys.entries()) {
    if (!own.includes(key)) {
      const message = `${clause} column "${key}" not in WITH query column list`;
      throw new SqlError('syntaxError', message, { location });
    }
    if (keys.indexOf(key) === index) continue;
    const message = `${clause} column "${key}" specified more than once`;
    throw new SqlError('duplicateColumn', message, { location });
  }
}
