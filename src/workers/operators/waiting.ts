/**
 * The operators whose expressions call a function that waits, such as `pg_sleep`. They run on the
 * main thread, and pause their task for as long as a call is waiting.
 */
import { CallJournal } from '../../plan/call-journal.ts';
import { isVolatile, mayWait } from '../../plan/expression-analysis.ts';
import { constant, TRUE } from '../../plan/expression-builders.ts';
import type { Assignment, Column, Expression } from '../../plan/expression.ts';
import type {
  ExpandRows,
  HashAggregate,
  IndexScan,
  PhysicalPlan,
  Projection,
  Selection,
  TableScan,
} from '../../plan/physical.ts';
import { childrenOf, operatorExpressions } from '../../plan/physical-structure.ts';
import type { Batch } from '../../vectors/batch.ts';
import { evaluateOnce } from '../expressions/scalar.ts';
import type { Runtime } from '../runtime.ts';
import { sliceBatch } from '../selection.ts';
import { PAUSE, type Stream } from '../stream.ts';
import { projectionOf, selectionOf } from './row-wise.ts';
import { patiently, projectInRuns, type WaitingRuntime } from './waiting-runs.ts';

/** Of a projection that only feeds an aggregate. No column or operator of a query has a negative identifier. */
const AGGREGATED = -2;

type Opener = Runtime['open'];

/** Any other kind of operator makes the plain call, which fails if it would have to wait. */
export function openWaiting(
  plan: PhysicalPlan,
  runtime: Runtime,
  ended: AbortSignal,
  openPlain: Opener,
): Stream {
  if (!operatorExpressions(plan).some(mayWait)) return openPlain(plan, runtime);
  const waiting = { ...runtime, kernels: false, journal: new CallJournal(ended) };
  const filtered = (input: PhysicalPlan, predicates: readonly Expression[]) => {
    const filter: Selection = { ...plan, kind: 'filter', input, predicates };
    return rowByRow(filter, openPlain(input, runtime), waiting);
  };
  // The predicates before the first that waits keep their kernels.
  const scanned = (scan: TableScan | IndexScan) => {
    const first = scan.predicates.findIndex(mayWait);
    if (first < 0) return openPlain(scan, runtime);
    const columns = scan.sources.map(({ column }) => column);
    return filtered(
      { ...scan, columns, predicates: scan.predicates.slice(0, first) },
      scan.predicates.slice(first),
    );
  };
  switch (plan.kind) {
    case 'filter':
      return rowByRow(plan, runtime.open(plan.input, runtime), waiting);
    case 'project': {
      const input = runtime.open(plan.input, runtime);
      // A volatile call must see what its statement has done with the rows before.
      const isEach = plan.id !== AGGREGATED && operatorExpressions(plan).some(isVolatile);
      return isEach ? rowByRow(plan, input, waiting) : projectInRuns(plan, input, runtime, waiting);
    }
    case 'table-scan':
      return scanned(plan);
    case 'index-scan': {
      const { prefix, low, high } = plan;
      const bounds = [low, high].map((bound) => (bound ? [bound.value] : []));
      return withConstants([...bounds, ...prefix], waiting, ([[from], [to], ...keys]) =>
        scanned({
          ...plan,
          prefix: keys,
          low: low && { ...low, value: from },
          high: high && { ...high, value: to },
        }),
      );
    }
    case 'limit': {
      const bounds = [plan.count, plan.offset].map((bound) => (bound ? [bound] : []));
      return withConstants(bounds, waiting, ([[count], [offset]]) =>
        openPlain({ ...plan, count, offset }, runtime),
      );
    }
    case 'dependent-join': {
      if (plan.type !== 'inner') return openPlain(plan, runtime);
      const columns = [...plan.left.columns, ...plan.right.columns];
      return filtered({ ...plan, columns, condition: TRUE }, [plan.condition]);
    }
    case 'merge-join':
    case 'hash-join': {
      if (plan.type !== 'inner') return openPlain(plan, runtime);
      const columns = childrenOf(plan).flatMap((child) => child.columns);
      return filtered({ ...plan, columns, residual: [] }, plan.residual);
    }
    case 'hash-aggregate':
      return openPlain(withProjectedOperands(plan), runtime);
    case 'expand':
      return openPlain(withProjectedArguments(plan), runtime);
    case 'values-scan':
      return withConstants(plan.rows, waiting, (rows) => openPlain({ ...plan, rows }, runtime));
    case 'function-scan':
      return withConstants([plan.operands], waiting, ([operands]) =>
        openPlain({ ...plan, operands }, runtime),
      );
    default:
      return openPlain(plan, runtime);
  }
}

/** Moves what the calls compute into projections below: first their filters, then their operands. */
function withProjectedOperands(plan: HashAggregate): HashAggregate {
  let { input } = plan;
  const project = (expression: Expression): Column => {
    const id = -1 - input.columns.length;
    const column: Column = { kind: 'column', id, name: 'operand', type: expression.type };
    const [assignments, columns] = [[{ column, expression }], [...input.columns, column]];
    input = {
      kind: 'project',
      id: AGGREGATED,
      estimate: input.estimate,
      input,
      assignments,
      columns,
    };
    return column;
  };
  const aggregates = plan.aggregates.map((call) => {
    const filter = call.filter && project(call.filter);
    const guarded = (operand: Expression): Expression => {
      const { type } = operand;
      return filter
        ? { kind: 'case', type, operands: [filter, operand, constant(null, type)] }
        : operand;
    };
    return { ...call, filter, operands: call.operands.map((operand) => project(guarded(operand))) };
  });
  return { ...plan, input, aggregates };
}

function withProjectedArguments(plan: ExpandRows): ExpandRows {
  const assignments: Assignment[] = [];
  const project = (expression: Expression): Column => {
    const id = -1 - assignments.length;
    const column: Column = { kind: 'column', id, name: 'argument', type: expression.type };
    assignments.push({ column, expression });
    return column;
  };
  const calls = plan.calls.map((call) => ({ ...call, operands: call.operands.map(project) }));
  const { input, estimate } = plan;
  const columns = [...input.columns, ...assignments.map(({ column }) => column)];
  return {
    ...plan,
    calls,
    input: { kind: 'project', id: -1, estimate, input, assignments, columns },
  };
}

function* rowByRow(plan: Selection | Projection, input: Stream, runtime: WaitingRuntime): Stream {
  const apply = plan.kind === 'filter' ? selectionOf(plan, runtime) : projectionOf(plan, runtime);
  for (const batch of input) {
    if (batch.count === 0) yield PAUSE;
    for (let index = 0; index < batch.count; index++) {
      yield yield* patiently<Batch>(() => apply(sliceBatch(batch, index, 1)), runtime);
    }
  }
}

function* withConstants(
  rows: readonly (readonly Expression[])[],
  runtime: WaitingRuntime,
  open: (rows: Expression[][]) => Stream,
): Stream {
  const evaluated: Expression[][] = [];
  const toConstant = (part: Expression) => constant(evaluateOnce(part, runtime), part.type);
  for (const row of rows) evaluated.push(yield* patiently(() => row.map(toConstant), runtime));
  yield* open(evaluated);
}
