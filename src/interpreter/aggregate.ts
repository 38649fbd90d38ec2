/** Folds the rows that a user's aggregate has collected for one group. */
import { bindStep } from '../binder/routines/aggregate-steps.ts';
import { settledType } from '../binder/routines/instance.ts';
import type { SupportFunction, UserAggregate } from '../catalog/routines.ts';
import { parseValue, typeKey } from '../types/registry.ts';
import type { SqlType } from '../types/sql-type.ts';
import { isArray, isRecord, type Value } from '../types/value.ts';
import { Computation } from './computation.ts';
import { BindingCache, type RoutineHost } from './host.ts';
import { type Task, wait } from './task.ts';

interface Step {
  readonly computation: Computation;
  readonly strict: boolean;
}

interface Fold {
  readonly initial: Value;
  readonly transition: Step;
  readonly final: Step | undefined;
}

const folds = new BindingCache<UserAggregate, Map<string, Fold>>();

export function* fold(
  aggregate: UserAggregate,
  collected: Value,
  types: readonly SqlType[],
  host: RoutineHost,
): Task<Value[]> {
  const known = folds.get(host, aggregate, () => new Map());
  const key = types.map(typeKey).join();
  const steps = known.get(key) ?? bindFold(aggregate, types, host);
  known.set(key, steps);
  const state = yield* advance(steps, isArray(collected) ? collected.elements : [], host);
  if (!steps.final) return [state];
  const operands = aggregate.finalTakesArguments ? [state, ...types.map(() => null)] : [state];
  return [yield* wait(steps.final.computation.evaluate(operands, host))];
}

/** A strict transition skips rows with a NULL, and without an initial state takes the first value. */
function* advance({ initial, transition }: Fold, rows: readonly Value[], host: RoutineHost) {
  let state = initial;
  let isEmpty = transition.strict && initial === null;
  for (const { values } of rows.filter(isRecord)) {
    if (transition.strict && values.includes(null)) continue;
    const next = isEmpty ? values[0] : transition.computation.evaluate([state, ...values], host);
    state = next instanceof Promise ? yield* wait(next) : next;
    isEmpty = false;
    const pause = host.pace();
    if (pause) yield pause;
  }
  return state;
}

function bindFold(aggregate: UserAggregate, types: readonly SqlType[], host: RoutineHost): Fold {
  const { initial, transition, final, finalTakesArguments } = aggregate;
  const state = settledType(aggregate.state, aggregate, types);
  const step = (support: SupportFunction, extra: readonly SqlType[]): Step => {
    const { expression, strict } = bindStep(support, [state, ...extra], host.environment());
    return { computation: new Computation(expression), strict };
  };
  return {
    initial: initial === undefined ? null : parseValue(initial, state, host.context),
    transition: step(transition, types),
    final: final === undefined ? undefined : step(final, finalTakesArguments ? types : []),
  };
}
