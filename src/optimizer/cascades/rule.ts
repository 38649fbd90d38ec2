import type { Group, LogicalExpression, Model } from './memo.ts';

/** Asks for the cheapest plan of a group that has the required properties. */
export interface Request<M extends Model> {
  readonly group: Group<M>;
  readonly requirement: M['requirement'];
}

/** A physical operator whose inputs have yet to be planned. */
export interface Candidate<M extends Model> {
  /** Planned in this order. */
  readonly inputs: readonly Request<M>[];
  /** Higher ones are tried first, so that a good plan bounds the others early. 0 when absent. */
  readonly promise?: number;
  /**
   * The cost at which the next input makes this candidate cost `limit` or more. When absent it is
   * `limit` itself: no plan is cheaper than one of its inputs.
   */
  inputLimit?(limit: number, planned: readonly M['plan'][]): number;
  /** Gives nothing if the operator can't work on these inputs. It must not keep the list. */
  assemble(inputs: readonly M['plan'][]): M['plan'] | undefined;
}

interface NamedRule {
  readonly name: string;
  /** There is a plan without this rule, so it may be switched off, and rests beyond the budget. */
  readonly optional?: boolean;
}

export interface RuleScope<M extends Model> {
  readonly context: M['context'];
  /** The budget is spent: the search now wants any plan, soon. */
  readonly exhausted: boolean;
}

/** Gives equivalent expressions. The rules of a model must not give any expression twice. */
export interface TransformationRule<M extends Model> extends NamedRule {
  readonly kind: 'transformation';
  apply(
    expression: LogicalExpression<M>,
    group: Group<M>,
    scope: RuleScope<M>,
  ): readonly LogicalExpression<M>[];
}

/** Gives the operators that compute an expression and meet the requirement. */
export interface ImplementationRule<M extends Model> extends NamedRule {
  readonly kind: 'implementation';
  apply(
    expression: LogicalExpression<M>,
    request: Request<M>,
    context: M['context'],
  ): readonly Candidate<M>[];
}

/** Meets a requirement with an operator on top of the same group, of which it asks less. */
export interface EnforcerRule<M extends Model> extends NamedRule {
  readonly kind: 'enforcer';
  apply(request: Request<M>, context: M['context']): readonly Candidate<M>[];
}

export type Rule<M extends Model> = TransformationRule<M> | ImplementationRule<M> | EnforcerRule<M>;
