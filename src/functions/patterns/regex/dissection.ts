import { toLower } from '../../strings/letter-case.ts';
import type { Span, Subject } from './subject.ts';
import { isObserved, type Node, repeat, type Repeat } from './tree.ts';

const earlierRounds = new WeakMap<Repeat, Node>();

/** All rounds of a repeat but its last, whose groups are the ones that are reported. */
function earlierRoundsOf(node: Repeat): Node {
  const rounds = earlierRounds.get(node) ?? {
    ...repeat(node.item, node.minimum - 1, node.maximum - 1, node.preference),
    groups: [],
  };
  earlierRounds.set(node, rounds);
  return rounds;
}

/**
 * Shares a match out among a pattern's groups. In PostgreSQL the whole match is settled first;
 * then each part, from the left and from the outside in, takes as much or as little as it prefers.
 */
export class Dissection {
  readonly spans: (Span | undefined)[] = [];

  constructor(
    private readonly subject: Subject,
    private readonly ignoreCase: boolean,
  ) {}

  /** Where a node that begins at `start` may end, best first. */
  endsOf(node: Node, start: number, limit: number): number[] {
    const ends = this.subject.reach(node, 'forward', start, limit);
    return node.preference === 'shortest' ? ends : ends.reverse();
  }

  /** The node's automaton has accepted the span, so only a backreference can make this fail. */
  assign(node: Node, start: number, end: number): boolean {
    if (!isObserved(node)) return true;
    this.forget(node);
    const fits = this.assignParts(node, start, end);
    if (!fits) this.forget(node);
    return fits;
  }

  private forget(node: Node): void {
    for (const group of node.groups) this.spans[group] = undefined;
  }

  private assignParts(node: Node, start: number, end: number): boolean {
    switch (node.kind) {
      case 'group':
        this.spans[node.group] = [start, end];
        return this.assign(node.item, start, end);
      case 'backreference':
        return this.repeatsGroup(node.group, start, end);
      case 'sequence':
        return this.assignPair(node.items[0], node.items[1], start, end);
      case 'choice':
        return node.items.some((item) => this.assignIfMatching(item, start, end));
      case 'repeat':
        return this.assignRepeat(node, start, end);
      default:
        return true;
    }
  }

  private assignIfMatching(node: Node, start: number, end: number): boolean {
    return this.endsOf(node, start, end).includes(end) && this.assign(node, start, end);
  }

  private repeatsGroup(group: number, start: number, end: number): boolean {
    const span = this.spans[group];
    if (!span || span[1] - span[0] !== end - start) return false;
    const earlier = this.subject.text.slice(...span);
    const later = this.subject.text.slice(start, end);
    return this.ignoreCase ? toLower(earlier) === toLower(later) : earlier === later;
  }

  private assignPair(first: Node, second: Node, start: number, end: number): boolean {
    const middles = new Set(this.subject.reach(second, 'backward', end, start));
    return this.endsOf(first, start, end).some(
      (middle) =>
        middles.has(middle) &&
        this.assign(first, start, middle) &&
        this.assign(second, middle, end),
    );
  }

  private assignRepeat(node: Repeat, start: number, end: number): boolean {
    const { item, minimum } = node;
    if (minimum > 0 && !node.hasBackreference)
      return this.assignPair(earlierRoundsOf(node), item, start, end);
    if (start < end) return this.assignRounds(node, start, end);
    if (minimum === 0 && item.preference === 'shortest') return true;
    return this.assignIfMatching(item, start, end) || minimum === 0;
  }

  /** A depth-first search for rounds that cover the span. No offset is tried twice in one round. */
  private assignRounds({ item, minimum, maximum }: Repeat, start: number, end: number): boolean {
    const tried = new Set<string>();
    const pending = [{ from: start, to: start, round: 0 }];
    for (let next = pending.pop(); next; next = pending.pop()) {
      const { from, to, round } = next;
      if (round > 0 && !this.assign(item, from, to)) continue;
      if (to === end && round >= minimum) return true;
      const key = `${to} ${maximum === Infinity ? Math.min(round, minimum) : round}`;
      if (round === maximum || tried.has(key)) continue;
      tried.add(key);
      for (const further of this.endsOf(item, to, end).reverse()) {
        if (further > to || round < minimum)
          pending.push({ from: to, to: further, round: round + 1 });
      }
    }
    return false;
  }
}
