import { type Automaton, automatonOf, type Direction, type State } from './automaton.ts';
import { codeAfter, codeBefore, widthOf } from './classes.ts';
import { type Look, type Node, tooComplex } from './tree.ts';

export type Span = readonly [start: number, end: number];

// Backreferences and nested counts can still multiply the work, so it has a limit.
const BASE_STEPS = 20_000_000;
const STEPS_PER_CHARACTER = 200;

/** Numbers the steps of all scans, since automata are shared between them. */
let clock = 0;

/** The states that read a character at one offset, each with where its match began. */
class Frontier {
  readonly states: State[] = [];
  readonly origins: number[] = [];
  size = 0;
  stamp = ++clock;
  /** The origin of the first match that ends here, or -1. */
  accepted = -1;

  clear(): void {
    this.size = 0;
    this.stamp = ++clock;
    this.accepted = -1;
  }
}

/** Hears of each offset at which a match ends, and gives the last origin that is still wanted. */
type Listener = (origin: number, offset: number) => number;

/** A text under search. It follows all of an automaton's paths at once, and so reads the text once. */
export class Subject {
  private steps: number;
  private looks?: Map<Look, Uint8Array>;

  constructor(readonly text: string) {
    this.steps = BASE_STEPS + STEPS_PER_CHARACTER * text.length;
  }

  private spend(steps: number): void {
    this.steps -= steps;
    if (this.steps < 0) throw tooComplex();
  }

  /** The offsets between `from` and `limit` at which a match from `from` can end, nearest first. */
  reach(node: Node, direction: Direction, from: number, limit: number): number[] {
    const offsets: number[] = [];
    this.scan(automatonOf(node, direction), from, limit, from, (_, offset) => {
      offsets.push(offset);
      return from;
    });
    return offsets;
  }

  /** The match that begins first, and of those the one that the node prefers. */
  leftmost(node: Node, from: number): Span | undefined {
    let best: Span | undefined;
    this.scan(automatonOf(node, 'forward'), from, this.text.length, Infinity, (origin, offset) => {
      best = [origin, offset];
      return node.preference === 'shortest' ? origin - 1 : origin;
    });
    return best;
  }

  /** Matches may begin at `from`, and at every further offset while `lastOrigin` is infinite. */
  private scan(
    automaton: Automaton,
    from: number,
    limit: number,
    lastOrigin: number,
    listen: Listener,
  ): void {
    const forward = automaton.direction === 'forward';
    let current = new Frontier();
    let previous = new Frontier();
    for (let offset = from; ;) {
      if (offset === from || lastOrigin === Infinity)
        this.enter(current, automaton.initial, offset, offset);
      if (current.accepted >= 0) lastOrigin = listen(current.accepted, offset);
      if (offset === limit || (current.size === 0 && lastOrigin !== Infinity)) return;
      const code = forward ? codeAfter(this.text, offset) : codeBefore(this.text, offset);
      offset += forward ? widthOf(code) : -widthOf(code);
      [previous, current] = [current, previous];
      current.clear();
      for (let index = 0; index < previous.size && previous.origins[index] <= lastOrigin; index++) {
        const { test, targets } = previous.states[index];
        if (test?.(code)) this.enter(current, targets[0], previous.origins[index], offset);
      }
    }
  }

  /** Earlier origins enter first, so each state keeps the earliest that reaches it. */
  private enter(frontier: Frontier, state: State, origin: number, offset: number): void {
    if (state.visited === frontier.stamp) return;
    state.visited = frontier.stamp;
    this.spend(1);
    if (state.test) {
      frontier.states[frontier.size] = state;
      frontier.origins[frontier.size++] = origin;
    } else if (state.targets.length === 0) {
      frontier.accepted = origin;
    } else if (!state.condition || this.holds(state.condition, offset)) {
      for (const target of state.targets) this.enter(frontier, target, origin, offset);
    }
  }

  private holds(condition: NonNullable<State['condition']>, offset: number): boolean {
    if (condition.kind === 'position') return condition.test(this.text, offset);
    return (this.lookTable(condition)[offset] === 1) !== condition.negated;
  }

  /** One scan, against the look's direction, finds every offset at which its pattern matches. */
  private lookTable(look: Look): Uint8Array {
    const known = this.looks?.get(look);
    if (known) return known;
    const table = new Uint8Array(this.text.length + 1);
    const [from, limit] = look.ahead ? [this.text.length, 0] : [0, this.text.length];
    const automaton = automatonOf(look.item, look.ahead ? 'backward' : 'forward');
    this.scan(automaton, from, limit, Infinity, (_, offset) => {
      table[offset] = 1;
      return Infinity;
    });
    (this.looks ??= new Map()).set(look, table);
    return table;
  }
}
