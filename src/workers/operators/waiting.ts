/**
 * The operators whose expressions call a function that waits, such as `pg_sleep`. They run on the
 * main thread, a row at a time, and pause their task for as long as a call is waiting.
 */
import { CallJournal, Suspension } from '../../plan/call-journal.ts';
import { mayWait } from '../../plan/expression-analysis.ts';
import { constant } from '../../plan/expression-builders.ts';
import type { Assignment, Column, Expression } from '../../plan/expression.ts';
import type {
  ExpandRows,
  HashAggregate,
  PhysicalPlan,
  Projection,
  Selection,
} from '../../plan/physical.ts';
import { operatorExpressions } from '../../plan/physical-structure.ts';
import type { Batch } from '../../vectors/batch.ts';
import { evaluateOnce } from '../expressions/scalar.ts';
import type { Runtime } from '../runtime.ts';
import { sliceBatch } from '../selection.ts';
import { PAUSE, type Resumable, type Stream } from '../stream.ts';
import { projectionOf, selectionOf } from './row-wise.ts';

type WaitingRuntime = Runtime & { readonly journal: CallJournal };
type Opener = Runtime['open'];

/** Any other kind of operator makes the plain call, which says that it isn't supported. */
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
  switch (plan.kind) {
    case 'filter':
    case 'project':
      return rowByRow(plan, runtime.open(plan.input, runtime), waiting);
    case 'table-scan':
    case 'index-scan': {
      const columns = plan.sources.map(({ column }) => column);
      return filtered({ ...plan, columns, predicates: [] }, plan.predicates);
    }
    case 'hash-join': {
      if (plan.type !== 'inner') return openPlain(plan, runtime);
      const columns = [...plan.probe.columns, ...plan.build.columns];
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
    // No column or operator of the query has a negative identifier.
    const id = -1 - input.columns.length;
    const column: Column = { kind: 'column', id, name: 'operand', type: expression.type };
    const [assignments, columns] = [[{ column, expression }], [...input.columns, column]];
    input = { kind: 'project', id, estimate: input.estimate, input, assignments, columns };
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

function* patiently<Result>(evaluate: () => Result, runtime: WaitingRuntime): Resumable<Result> {
  for (;;) {
    const outcome = runtime.journal.attempt(evaluate);
    if (!(outcome instanceof Suspension)) return outcome;
    runtime.inbox.awaitCall(outcome.over);
    yield PAUSE;
  }
}
