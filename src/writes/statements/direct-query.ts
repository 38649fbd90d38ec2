/**
 * A query that only computes with given values has nothing to plan. It is run as closures over the
 * scalar implementations, which costs less for a row than starting the engine would.
 */
import type { CallContext } from '../../functions/declaration.ts';
import { compileScalar, type Evaluator, type Scope } from '../../plan/evaluate.ts';
import { contains, mayWait } from '../../plan/expression-analysis.ts';
import type { Assignment, Expression } from '../../plan/expression.ts';
import { expressionsOf, outputColumns } from '../../plan/logical-structure.ts';
import type { Join, LogicalPlan, LogicalQuery, Values } from '../../plan/logical.ts';
import type { Value } from '../../types/value.ts';

/** Fills in the plan's columns for the row of values with this index. False if it is dropped. */
type Producer = (index: number) => boolean;

const rowCounts = new WeakMap<LogicalQuery, number>();
const NOT_DIRECT = -1;

export class DirectQuery {
  /** By column ID. Only the columns that something reads are ever filled. */
  private readonly slots: Value[] = [];
  private readonly wanted = new Set<number>();
  private readonly scope: { -readonly [Field in keyof Scope]: Scope[Field] };
  private readonly output: readonly Evaluator[];
  private readonly produce: Producer;

  /** Gives nothing for a query that needs the engine. */
  static of(query: LogicalQuery, context: CallContext): DirectQuery | undefined {
    const rowCount = rowCounts.get(query) ?? rowsOfValues(query.plan);
    rowCounts.set(query, rowCount);
    return rowCount === NOT_DIRECT ? undefined : new DirectQuery(query, rowCount, context);
  }

  private constructor(
    { plan, output }: LogicalQuery,
    /** Before any filter. */
    readonly rowCount: number,
    context: CallContext,
  ) {
    const { slots, wanted } = this;
    this.scope = {
      context,
      parameters: [],
      column({ id }) {
        wanted.add(id);
        return () => slots[id];
      },
    };
    this.output = output.map((column) => this.scope.column(column));
    this.produce = this.compile(plan);
  }

  row(index: number, parameters: readonly Value[]): Value[] | undefined {
    this.scope.parameters = parameters;
    return this.produce(index) ? this.output.map((read) => read(0)) : undefined;
  }

  /** An operator is compiled before its inputs, which so know what is wanted of them. */
  private compile(plan: LogicalPlan): Producer {
    switch (plan.kind) {
      case 'values':
        return this.compileValues(plan);
      case 'filter': {
        const test = compileScalar(plan.predicate, this.scope);
        const input = this.compile(plan.input);
        return (index) => input(index) && test(0) === true;
      }
      case 'project': {
        const assign = this.assigner(plan.assignments);
        const input = this.compile(plan.input);
        return (index) => input(index) && assign();
      }
      case 'join':
        return this.compileJoin(plan);
      default:
        throw new Error(`a ${plan.kind} needs the engine`);
    }
  }

  private compileValues({ columns, rows }: Values): Producer {
    const assignerOf = (row: readonly Expression[]) =>
      this.assigner(columns.map((column, at) => ({ column, expression: row[at] })));
    return rows.length === 1 ? assignerOf(rows[0]) : (index) => assignerOf(rows[index])();
  }

  private compileJoin({ type, left, right, condition }: Join): Producer {
    const test = compileScalar(condition, this.scope);
    const produceRight = this.compile(right);
    const produceLeft = this.compile(left);
    const pad = () => {
      for (const { id } of outputColumns(right)) this.slots[id] = null;
      return true;
    };
    return () =>
      produceLeft(0) && ((produceRight(0) && test(0) === true) || (type === 'left' && pad()));
  }

  private assigner(assignments: readonly Assignment[]): () => true {
    const { slots, scope } = this;
    const needed = assignments.filter(
      ({ column, expression }) => column !== expression && this.wanted.has(column.id),
    );
    const values = needed.map(({ expression }) => compileScalar(expression, scope));
    return () => {
      for (let at = 0; at < needed.length; at++) slots[needed[at].column.id] = values[at](0);
      return true;
    };
  }
}

function rowsOfValues(plan: LogicalPlan): number {
  if (expressionsOf(plan).some(needsEngine)) return NOT_DIRECT;
  if (plan.kind === 'values') return plan.rows.length;
  if (plan.kind === 'filter' || plan.kind === 'project') return rowsOfValues(plan.input);
  if (plan.kind !== 'join' || (plan.type !== 'inner' && plan.type !== 'left')) return NOT_DIRECT;
  return rowsOfValues(plan.left) === 1 && rowsOfValues(plan.right) === 1 ? 1 : NOT_DIRECT;
}

function needsEngine(expression: Expression): boolean {
  return contains(expression, ({ kind }) => kind === 'subquery') || mayWait(expression);
}
