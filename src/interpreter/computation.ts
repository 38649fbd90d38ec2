import type { CallContext } from '../functions/declaration.ts';
import { CallJournal, Suspension } from '../plan/call-journal.ts';
import { compileScalar, type Scope } from '../plan/evaluate.ts';
import { mayWait } from '../plan/expression-analysis.ts';
import type { Column, Expression } from '../plan/expression.ts';
import type { MaybePromise } from '../storage/maybe-promise.ts';
import type { Value } from '../types/value.ts';
import type { RoutineHost } from './host.ts';

interface Compiled {
  readonly scope: { parameters: readonly Value[]; readonly journal?: CallJournal };
  readonly evaluate: () => Value;
}

/** An expression that runs as closures and needs no plan. Its parameters, or its columns by their IDs, are given. */
export class Computation {
  readonly waits: boolean;
  private context: CallContext | undefined;
  /** Closures hold the state of one evaluation, so each level of a recursion needs its own. */
  private idle: Compiled[] = [];

  constructor(readonly expression: Expression) {
    this.waits = mayWait(expression);
  }

  evaluate(parameters: readonly Value[], host: RoutineHost): MaybePromise<Value> {
    const { context } = host;
    if (context !== this.context) [this.context, this.idle] = [context, []];
    const { idle } = this;
    const compiled = idle.pop() ?? this.compile(host);
    compiled.scope.parameters = parameters;
    const { journal } = compiled.scope;
    const outcome = journal ? journal.attempt(compiled.evaluate) : compiled.evaluate();
    if (outcome instanceof Suspension) return finish(outcome, compiled, host);
    idle.push(compiled);
    return outcome;
  }

  private compile({ context, ended }: RoutineHost): Compiled {
    const journal = this.waits ? new CallJournal(ended) : undefined;
    const column =
      ({ id }: Column) =>
      () =>
        scope.parameters[id];
    const scope: Scope = { context, parameters: [], journal, column };
    const evaluator = compileScalar(this.expression, scope);
    return { scope, evaluate: () => evaluator(0) };
  }
}

async function finish(first: Suspension, compiled: Compiled, host: RoutineHost): Promise<Value> {
  let outcome: Value | Suspension = first;
  while (outcome instanceof Suspension) {
    await host.attend(outcome.over);
    outcome = compiled.scope.journal?.attempt(compiled.evaluate) ?? null;
  }
  return outcome;
}

const computations = new WeakMap<Expression, Computation>();

/** For an expression that stands outside any query, such as a CHECK, and may call a routine. */
export function compute(
  expression: Expression,
  values: readonly Value[],
  host: RoutineHost,
): MaybePromise<Value> {
  let computation = computations.get(expression);
  if (!computation) computations.set(expression, (computation = new Computation(expression)));
  return computation.evaluate(values, host);
}
