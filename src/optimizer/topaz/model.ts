/** The search space of TOPAZ (Nippl ch. 4): where a sequential plan is cut, and by which rivers. */
import { expressionKey } from '../../plan/expression-analysis.ts';
import type { Column, ColumnFactory, Expression, SortKey } from '../../plan/expression.ts';
import type { Group, Memo } from '../cascades/memo.ts';
import type { Request } from '../cascades/rule.ts';
import type { Step, Volume } from '../step.ts';
import type { BlockCosts, ParallelPlan } from './block-costs.ts';
import type { ParPrune } from './parprune.ts';

/** How rows are spread over the shares of the block that reads them. */
export type Distribution =
  /** The block has one share. */
  | { readonly kind: 'single' }
  /** Each row is in one share or another (the thesis's Any). */
  | { readonly kind: 'divided' }
  /** Rows that agree in `columns`, which have `groups` values, are in one share (Attr). */
  | { readonly kind: 'grouped'; readonly columns: readonly Column[]; readonly groups: number }
  /** By the hash of exactly these keys, so that the two inputs of a join meet. */
  | { readonly kind: 'hashed'; readonly keys: readonly Expression[] }
  /** Each share has one range in this order, and the shares are in that order too. */
  | { readonly kind: 'ranged'; readonly keys: readonly SortKey[] }
  /** All shares see all rows, in one hash table. */
  | { readonly kind: 'replicated' };

export interface DistributionRequirement {
  readonly distribution: Distribution;
  /**
   * Who may provide it. A river asks for an `operator`, so that no river feeds another. Asking for
   * a `river` keeps the consumer in a block of its own, and for a `buffer` also lets the sender run
   * ahead of it.
   */
  readonly from: 'operator' | 'river' | 'buffer' | 'either';
}

export type Reader = 'client' | 'limit' | 'blocking';

export interface Subplan {
  readonly volume: Volume;
  /** Nanoseconds in the whole sequential subplan. */
  readonly work: number;
  /** Its rows come in an order that its consumer relies on. */
  readonly isOrdered: boolean;
  /** That order, if each of several shares can keep it for a merge. Otherwise it needs one share. */
  readonly mergeKeys?: readonly SortKey[];
  /** It calls a function that needs the session, and so stays in the top block. */
  readonly isPinned: boolean;
  /** What takes its rows in the end. Only a `blocking` operator takes all, and at once. */
  readonly reader?: Reader;
  /** It is part of a hash join's build input or of a shared plan, and so not of the top block. */
  readonly isBuilt?: boolean;
  /** It has no blocking operator. */
  readonly streams?: boolean;
  /** Nanoseconds in the operators above that take its rows as they come. */
  readonly consumerWork?: number;
}

/** The phases (§4.5). Each allows what the one before did, and more. */
export const INTER_OPERATOR = 1;
export const INTRA_OPERATOR = 2;
export const BLOCK_EXPANSION = 3;
export const BLOCK_COMBINATION = 4;

export interface TopazContext {
  readonly phase: number;
  readonly memo: Memo<Topaz>;
  readonly costs: BlockCosts;
  readonly parprune: ParPrune;
  readonly columns: ColumnFactory;
}

export interface Topaz {
  /** A step of the sequential plan. The expression's inputs replace its streamed ones. */
  readonly operator: Step;
  readonly properties: Subplan;
  readonly requirement: DistributionRequirement;
  readonly plan: ParallelPlan;
  readonly context: TopazContext;
}

export type TopazGroup = Group<Topaz>;

export const SINGLE: Distribution = { kind: 'single' };
export const DIVIDED: Distribution = { kind: 'divided' };
export const REPLICATED: Distribution = { kind: 'replicated' };

export function request(
  group: TopazGroup,
  distribution: Distribution,
  from: DistributionRequirement['from'] = 'either',
): Request<Topaz> {
  return { group, requirement: { distribution, from } };
}

const PLAIN_KEYS = {
  single: { operator: 'so', river: 'sr', buffer: 'sb', either: 'se' },
  divided: { operator: 'do', river: 'dr', buffer: 'db', either: 'de' },
  replicated: { operator: 'ro', river: 'rr', buffer: 'rb', either: 're' },
};

export function requirementKey({ distribution, from }: DistributionRequirement): string {
  if (distribution.kind === 'grouped') return `${from} ${keysOf(distribution.columns)}`;
  if (distribution.kind === 'hashed') return `hash ${from} ${keysOf(distribution.keys)}`;
  // A group is only ever asked for the order of the one sort above it.
  if (distribution.kind === 'ranged') return `range ${from}`;
  return PLAIN_KEYS[distribution.kind][from];
}

function keysOf(expressions: readonly Expression[]): string {
  return expressions.map(expressionKey).join();
}
