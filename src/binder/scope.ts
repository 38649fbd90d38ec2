import type { CollateClause, Node, SubLink } from 'libpg-query';
import type { Catalog, Relation } from '../catalog/catalog.ts';
import type { CallContext } from '../functions/declaration.ts';
import {
  type AggregateCall,
  type Assignment,
  type Column,
  ColumnFactory,
  type Expression,
} from '../plan/expression.ts';
import type { LogicalPlan, SharedPlan } from '../plan/logical.ts';
import type { SetCall } from '../plan/set-calls.ts';
import type { RelationLock, TableLockMode } from '../storage/locks/modes.ts';
import type { SqlType } from '../types/sql-type.ts';
import type { BindingEnvironment } from './bound-statement.ts';
import type { GroupingCall } from './expressions/grouping-call.ts';
import type { BoundWindowCall } from './expressions/window-call.ts';
import type { NamedWindow } from './expressions/window-definition.ts';
import { Parameters } from './parameters.ts';
import type { CommonTable } from './queries/common-tables.ts';
import type { Variables } from './routines/variables.ts';
import type { Recording, Replay } from './stored-sql.ts';
import { Steps } from './changes/steps.ts';

/** A bound expression with the syntax that it came from, where errors about it point. */
export interface Operand {
  readonly expression: Expression;
  readonly node?: Node;
}

/** The column of a table or view that a result column plainly is. */
export interface Origin {
  readonly tableOid: number;
  readonly columnNumber: number;
}

export interface RangeColumn {
  readonly name: string;
  readonly column: Column;
  readonly origin?: Origin;
  /** It can be named, but `*` leaves it out. */
  readonly isHidden?: boolean;
  /** For a query's result column, the syntax that computes it. */
  readonly node?: Node;
}

/** What one entry of FROM lets expressions name. */
export interface RangeItem {
  /** Absent for a join without an alias. */
  readonly name?: string;
  readonly columns: readonly RangeColumn[];
  readonly relation?: Relation;
  readonly aliased?: boolean;
  /** For a function, the type of its result. One that is no record is its own whole row. */
  readonly wholeType?: SqlType;
  /** All that its relation has now, of which stored SQL may know only some. */
  readonly allColumns?: readonly Column[];
  /** An outer join may give NULLs in place of its row. `marker` is NULL just then. */
  readonly padding?: { readonly marker?: Column };
  /** Its rows, for FOR UPDATE to look into. Absent for a join. */
  readonly plan?: LogicalPlan;
  /** Its columns need its name before them, because a join above it offers them too. */
  readonly qualifiedOnly?: boolean;
}

/** One use of a column or an aggregate. */
export interface Reference {
  /** The query that gives the column. */
  readonly level: QueryLevel;
  readonly column: Column;
  readonly location?: number;
  /** Absent for an aggregate's result. */
  readonly source?: { readonly item: RangeItem; readonly entry: RangeColumn };
  /** It stands in the argument of an aggregate of `level`. */
  aggregated?: boolean;
}

export interface BoundSubLink {
  readonly link: SubLink;
  readonly plan: LogicalPlan;
  readonly firstColumnName?: string;
  /** What it uses of the query that it stands in. */
  readonly references: readonly Reference[];
}

/** What binding one SELECT's expressions gathers for its plan. */
export class QueryLevel {
  /** Every entry of FROM so far, also those out of sight, for hints. */
  readonly items: RangeItem[] = [];
  readonly aggregates: AggregateCall[] = [];
  readonly groupingCalls: GroupingCall[] = [];
  readonly windows: NamedWindow[] = [];
  readonly windowCalls: BoundWindowCall[] = [];
  /** What each computed column of a join's USING stands for. */
  readonly mergedColumns: Assignment[] = [];
  readonly subLinks: BoundSubLink[] = [];
  /** The select list's set-returning calls. One in another's arguments comes before it. */
  readonly setCalls: SetCall[] = [];
  /** One for each time that any of them is written. */
  readonly setCallLocations: (number | undefined)[] = [];
}

/** What all queries of one statement share. */
export class StatementState {
  /** A definition moves it on, step by step. */
  catalog: Catalog;
  /** CREATE SCHEMA puts its schema first, for the statements within it. */
  searchPath: readonly string[];
  readonly context: CallContext;
  readonly parameters: Parameters;
  readonly columns = new ColumnFactory();
  readonly shared: SharedPlan<LogicalPlan>[] = [];
  readonly steps = new Steps();
  /** In the order of binding, so that a slice tells what one piece of syntax used. */
  readonly references: Reference[] = [];
  /** What the session must hold before the statement runs. */
  readonly locks: RelationLock[];
  /** The expressions that have an explicit collation. Few statements have any. */
  collations: Map<Expression, CollateClause> | undefined;
  volatileCalls = 0;
  contextual = false;
  /** It may change a materialized view. */
  isRefresh = false;
  /** A materialized view that it reads and that has no rows yet. Only a definition may. */
  unpopulated: Relation | undefined;
  private readonly firstNewOid: number;

  constructor(environment: BindingEnvironment) {
    this.catalog = environment.catalog;
    this.searchPath = environment.searchPath;
    this.context = environment.context;
    this.parameters = new Parameters(environment.parameterTypes, environment.catalog);
    this.locks = environment.locks ?? [];
    this.firstNewOid = environment.catalog.nextOid;
  }

  /** Call it before looking into the relation: whoever holds the lock may be changing it. */
  lock(oid: number, mode: TableLockMode): void {
    // What the statement makes is unseen by others, and its OID may go to one of theirs after a wait.
    if (oid >= this.firstNewOid) return;
    if (!this.locks.some((it) => it.oid === oid && it.mode === mode))
      this.locks.push({ oid, mode });
  }
}

/** Where an expression stands, in the words of error messages. */
export type Clause =
  | 'SELECT'
  | 'FROM clause of their own query level'
  | 'functions in FROM'
  | 'JOIN conditions'
  | 'WHERE'
  | 'GROUP BY'
  | 'HAVING'
  | 'ORDER BY'
  | 'DISTINCT ON'
  | 'LIMIT'
  | 'OFFSET'
  | 'FILTER'
  | 'window definitions'
  | `window ${'ROWS' | 'RANGE' | 'GROUPS'}`
  | 'VALUES'
  | 'UPDATE'
  | 'RETURNING'
  | 'MERGE WHEN conditions'
  | 'COPY FROM WHERE conditions'
  | 'DEFAULT expressions'
  | 'check constraints'
  | 'column generation expressions'
  | 'index expressions'
  | 'index predicates'
  | 'transform expressions'
  | 'CALL arguments'
  | 'EXECUTE parameters';

/** What names mean at one place in a statement. */
export interface Scope {
  readonly statement: StatementState;
  readonly level: QueryLevel;
  /** The place in the enclosing query at which this one stands. */
  readonly outer: Scope | undefined;
  readonly clause: Clause;
  readonly items: readonly RangeItem[];
  /** Innermost first. */
  readonly commonTables: readonly CommonTable[];
  /** Set while binding SQL that is about to be stored. */
  readonly recording: Recording | undefined;
  /** Set while binding stored SQL. */
  readonly replay: Replay | undefined;
  /** Set while binding a statement within a routine. */
  readonly variables?: Variables;
  /** What VALUE means, within a domain's check. */
  readonly domainValue?: Expression;
  /** The syntax of the whole statement, or of the stored SQL. */
  readonly tree?: object;
}

export function rootScope(statement: StatementState): Scope {
  return {
    statement,
    level: new QueryLevel(),
    outer: undefined,
    clause: 'SELECT',
    items: [],
    commonTables: [],
    recording: undefined,
    replay: undefined,
  };
}

export function nestedScope(outer: Scope): Scope {
  return { ...outer, level: new QueryLevel(), outer, clause: 'SELECT', items: [] };
}

/** The scope and those around it, innermost first. */
export function enclosingScopes(scope: Scope): Scope[] {
  const scopes = [];
  for (let next: Scope | undefined = scope; next; next = next.outer) scopes.push(next);
  return scopes;
}

/** Of the references of a query that stands at `scope`, the first to a query around it. */
export function firstOuterUse(
  references: readonly Reference[],
  scope: Scope,
): Reference | undefined {
  const levels = new Set(enclosingScopes(scope).map(({ level }) => level));
  return references.find(({ level }) => levels.has(level));
}

/** Runs `bind`, and also gives the references that it made. */
export function watchReferences<T>(scope: Scope, bind: () => T): [T, Reference[]] {
  const { references } = scope.statement;
  const start = references.length;
  return [bind(), references.slice(start)];
}
