/**
 * The top-down search of Cascades (Nippl §4.3.1.5). It knows nothing of SQL. Work is a stack of
 * tasks, so the depth of a plan never becomes depth of the call stack.
 */
import type { Group, Model } from './memo.ts';
import type { Candidate, Request, Rule, RuleScope, TransformationRule } from './rule.ts';

/** Whether the first plan serves every consumer at least as well as the second. */
export type Dominance<M extends Model> = (first: M['plan'], second: M['plan']) => boolean;

export interface SearchOptions<M extends Model> {
  readonly rules: readonly Rule<M>[];
  readonly context: M['context'];
  /** The same text exactly for equal requirements. */
  readonly requirementKey: (requirement: M['requirement']) => string;
  /** The number of candidates after which the search settles for the first plans it finds. */
  readonly budget: number;
  /** For the requests that must keep every plan which no other dominates, and so have no bound. */
  readonly dominanceFor?: (request: Request<M>) => Dominance<M> | undefined;
  readonly disabledRules?: ReadonlySet<string>;
  /** Counts, for each rule's name, the times that it gave something. */
  readonly applications?: Map<string, number>;
}

/** A request, and what is known of its answer. */
interface Goal<M extends Model> extends Request<M> {
  winner?: M['plan'];
  /** Only plans cheaper than this are wanted. Without a winner at the end, there is none. */
  limit: number;
  candidates?: readonly Candidate<M>[];
  rivals?: Rivals<M>;
}

interface Rivals<M extends Model> {
  readonly dominates: Dominance<M>;
  plans: M['plan'][];
}

type Task<M extends Model> =
  | { readonly kind: 'explore-group'; readonly group: Group<M> }
  | { readonly kind: 'apply-rule'; readonly group: Group<M>; readonly rule: TransformationRule<M> }
  | { readonly kind: 'optimize-group'; readonly goal: Goal<M> }
  | InputsTask<M>;

interface InputsTask<M extends Model> {
  readonly kind: 'optimize-inputs';
  readonly goal: Goal<M>;
  readonly candidate: Candidate<M>;
  /** For each input so far, its goal and that goal's winner. */
  readonly inputs: Goal<M>[];
  readonly planned: M['plan'][];
}

export class Search<M extends Model> implements RuleScope<M> {
  readonly context: M['context'];
  private readonly rules: readonly Rule<M>[];
  private readonly goals = new Map<Group<M>, Map<string, Goal<M>>>();
  private readonly tasks: Task<M>[] = [];
  private candidatesSeen = 0;

  constructor(private readonly options: SearchOptions<M>) {
    const { rules, disabledRules, context } = options;
    this.context = context;
    this.rules = rules.filter((rule) => !(rule.optional && disabledRules?.has(rule.name)));
  }

  get exhausted(): boolean {
    return this.candidatesSeen >= this.options.budget;
  }

  /** The cheapest plan for the request, if there is one that costs less than `limit`. */
  optimize(request: Request<M>, limit = Infinity): M['plan'] | undefined {
    const goal = this.goalOf(request);
    if (isOpen(goal, limit)) this.pursue(goal, limit);
    for (let task = this.tasks.pop(); task; task = this.tasks.pop()) this.perform(task);
    return goal.winner && goal.winner.cost < limit ? goal.winner : undefined;
  }

  private perform(task: Task<M>): void {
    switch (task.kind) {
      case 'explore-group':
        return this.exploreGroup(task.group);
      case 'apply-rule':
        return this.applyRule(task.group, task.rule);
      case 'optimize-group':
        return this.optimizeGroup(task.goal);
      case 'optimize-inputs':
        return this.optimizeInputs(task);
    }
  }

  private goalOf({ group, requirement }: Request<M>): Goal<M> {
    let goals = this.goals.get(group);
    if (!goals) this.goals.set(group, (goals = new Map<string, Goal<M>>()));
    const key = this.options.requirementKey(requirement);
    let goal = goals.get(key);
    if (!goal) goals.set(key, (goal = { group, requirement, limit: 0, winner: undefined }));
    return goal;
  }

  /** A goal that failed once is searched without a limit, so that none is searched three times. */
  private pursue(goal: Goal<M>, limit: number): void {
    const dominates = this.exhausted ? undefined : this.options.dominanceFor?.(goal);
    if (dominates) goal.rivals = { dominates, plans: [] };
    goal.limit = goal.candidates || dominates ? Infinity : limit;
    this.tasks.push({ kind: 'optimize-group', goal }, { kind: 'explore-group', group: goal.group });
  }

  /** Comes back after each rule, until every rule has seen every expression. */
  private exploreGroup(group: Group<M>): void {
    for (const rule of this.rules) {
      if (rule.kind !== 'transformation' || this.rests(rule)) continue;
      if ((group.explored.get(rule.name) ?? 0) === group.expressions.length) continue;
      this.tasks.push({ kind: 'explore-group', group }, { kind: 'apply-rule', group, rule });
      return;
    }
  }

  private applyRule(group: Group<M>, rule: TransformationRule<M>): void {
    const { expressions, explored } = group;
    for (let index = explored.get(rule.name) ?? 0; index < expressions.length; index++) {
      this.collect(rule, rule.apply(expressions[index], group, this), expressions);
    }
    explored.set(rule.name, expressions.length);
  }

  private optimizeGroup(goal: Goal<M>): void {
    goal.candidates ??= this.candidatesFor(goal);
    for (let index = goal.candidates.length - 1; index >= 0; index--) {
      const candidate = goal.candidates[index];
      this.tasks.push({ kind: 'optimize-inputs', goal, candidate, inputs: [], planned: [] });
    }
  }

  private candidatesFor(goal: Goal<M>): Candidate<M>[] {
    const candidates: Candidate<M>[] = [];
    for (const rule of this.rules) {
      if (rule.kind === 'transformation' || this.rests(rule)) continue;
      if (rule.kind === 'enforcer') {
        this.collect(rule, rule.apply(goal, this.context), candidates);
        continue;
      }
      for (const expression of goal.group.expressions) {
        this.collect(rule, rule.apply(expression, goal, this.context), candidates);
      }
    }
    this.candidatesSeen += candidates.length;
    return candidates.sort((first, second) => (second.promise ?? 0) - (first.promise ?? 0));
  }

  /** Branch and bound: gives up as soon as an input can't be had for what is left of the limit. */
  private optimizeInputs(task: InputsTask<M>): void {
    const { goal, candidate, inputs, planned } = task;
    const limit = goal.rivals ? Infinity : (goal.winner?.cost ?? goal.limit);
    while (planned.length < candidate.inputs.length) {
      const inputLimit = candidate.inputLimit?.(limit, planned) ?? limit;
      const input = this.goalOf(candidate.inputs[planned.length]);
      if (isOpen(input, inputLimit)) {
        if (this.exhausted && goal.winner) return;
        this.tasks.push(task);
        return this.pursue(input, inputLimit);
      }
      if (!input.winner || input.winner.cost >= inputLimit) return;
      inputs.push(input);
      planned.push(input.winner);
    }
    this.assembleEach(task, 0);
  }

  /** Tries every combination of the inputs' rivals, from the input at `index` on. */
  private assembleEach(task: InputsTask<M>, index: number): void {
    const { goal, candidate, inputs, planned } = task;
    if (index === inputs.length) return offer(goal, candidate.assemble(planned));
    const { rivals } = inputs[index];
    if (!rivals) return this.assembleEach(task, index + 1);
    for (const plan of rivals.plans) {
      planned[index] = plan;
      this.assembleEach(task, index + 1);
    }
  }

  private rests(rule: Rule<M>): boolean {
    return rule.optional === true && this.exhausted;
  }

  private collect<T>({ name }: Rule<M>, results: readonly T[], into: T[]): void {
    if (results.length === 0) return;
    for (const result of results) into.push(result);
    const { applications } = this.options;
    applications?.set(name, (applications.get(name) ?? 0) + 1);
  }
}

function offer<M extends Model>(goal: Goal<M>, plan: M['plan'] | undefined): void {
  if (!plan) return;
  if (plan.cost < (goal.winner?.cost ?? goal.limit)) goal.winner = plan;
  const { rivals } = goal;
  if (!rivals || rivals.plans.some((rival) => rivals.dominates(rival, plan))) return;
  rivals.plans = [...rivals.plans.filter((rival) => !rivals.dominates(plan, rival)), plan];
}

/** Whether a search could find a plan under `limit` that is not yet known. */
function isOpen<M extends Model>(goal: Goal<M>, limit: number): boolean {
  return !goal.winner && goal.limit < limit;
}
