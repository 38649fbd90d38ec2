/**
 * Keeps plans free of deadlocks (Nippl §3.4, §4.6).
 *
 * Blocks form a tree, so a cycle of waits needs a river that forks: a partition river whose sender
 * waits for one share while another starves. That is harmless as long as the first share gets on. It
 * may not if it, or the receiver above it, insists on rows from one particular stream. Each such
 * cycle is broken where the fewest bytes flow, by a sender that writes out instead of waiting.
 */
import { childrenOf, withChildren } from '../../plan/physical-structure.ts';
import type { Exchange, PhysicalPlan, PhysicalQuery } from '../../plan/physical.ts';
import { flowOf, isDemandDriven } from '../../plan/river.ts';

export function preventDeadlocks(query: PhysicalQuery): PhysicalQuery {
  const shared = query.shared.map((block) => ({ ...block, plan: withoutCycles(block.plan) }));
  return { ...query, plan: withoutCycles(query.plan), shared };
}

function withoutCycles(top: PhysicalPlan): PhysicalPlan {
  const breaker = new CycleBreaker();
  const visit = (plan: PhysicalPlan): PhysicalPlan => {
    breaker.examine(plan);
    const visited = withChildren(plan, childrenOf(plan).map(visit));
    const writesOut = visited.kind === 'exchange' && breaker.writingOut.has(visited.id);
    return writesOut ? { ...visited, flow: 'writeout' } : visited;
  };
  return visit(top);
}

/** Is shown the operators from the top down. */
class CycleBreaker {
  readonly writingOut = new Set<number>();

  examine(plan: PhysicalPlan): void {
    // §3.4.3. Even a right input that is sorted first counts: it is read only after a left row.
    if (plan.kind === 'merge-join')
      this.breakAtSmaller(this.unread(plan.left), this.forks(plan.right));
    if (plan.kind !== 'exchange' || !this.waits(plan) || !isDemandDriven(plan.river)) return;
    const { river, input, dop } = plan;
    const hasShares = dop > 1 || partitionRivers(input).length > 0;
    // §3.4.1: each of two receivers may insist on the sender that waits for the other.
    if (river.kind === 'partition' && hasShares) this.writingOut.add(plan.id);
    // §3.4.2: the receiver insists on a share that starves, and so holds up one that doesn't.
    else this.breakAtSmaller(this.unread(input), [plan]);
  }

  private breakAtSmaller(first: readonly Exchange[], second: readonly Exchange[]): void {
    if (first.length === 0 || second.length === 0) return;
    const smaller = bytesOf(first) <= bytesOf(second) ? first : second;
    for (const { id } of smaller) this.writingOut.add(id);
  }

  private waits(exchange: Exchange): boolean {
    return flowOf(exchange) === 'wait' && !this.writingOut.has(exchange.id);
  }

  /** The partition rivers into this part of a block whose senders wait. */
  private forks(plan: PhysicalPlan): Exchange[] {
    return partitionRivers(plan).filter((exchange) => this.waits(exchange));
  }

  /** Those of them that may still have rows to come when the operator gives its first. */
  private unread(plan: PhysicalPlan): Exchange[] {
    switch (plan.kind) {
      case 'exchange':
        return this.forks(plan);
      case 'sort':
      case 'window':
        return [];
      case 'hash-aggregate':
        return plan.phase === 'partial' || plan.sortedBy ? this.unread(plan.input) : [];
      case 'hash-join':
        return this.unread(plan.probe);
      case 'merge-join': {
        const needsMatch = plan.type === 'inner' || plan.type === 'semi';
        const right = needsMatch ? this.unread(plan.right) : this.forks(plan.right);
        return [...this.unread(plan.left), ...right];
      }
      default:
        return childrenOf(plan).flatMap((input, index) =>
          index === 0 ? this.unread(input) : this.forks(input),
        );
    }
  }
}

function partitionRivers(plan: PhysicalPlan): Exchange[] {
  if (plan.kind !== 'exchange') return childrenOf(plan).flatMap(partitionRivers);
  return plan.river.kind === 'partition' ? [plan] : [];
}

function bytesOf(rivers: readonly Exchange[]): number {
  return rivers.reduce((sum, { estimate: { rows, width = 1 } }) => sum + rows * width, 0);
}
