import { type CharacterTest, type Node, type Repeat, tooComplex } from './tree.ts';

const MAX_STATES = 100_000;

/** A state of Thompson's construction. Only one that has a `test` reads a character. */
export interface State {
  readonly test: CharacterTest | undefined;
  /** Must hold at the present offset for the state to be left. */
  readonly condition: (Node & { kind: 'position' | 'look' }) | undefined;
  readonly targets: State[];
  /** The step of a scan that last reached the state, so that no step visits it twice. */
  visited: number;
}

export type Direction = 'forward' | 'backward';

/** Recognises a node's matches, reading the text in one direction. It knows nothing of groups. */
export class Automaton {
  private size = 0;
  /** Above zero within a backreference, which repeats a group's text but not its conditions. */
  private referenceDepth = 0;
  readonly accepting = this.state([]);
  readonly initial: State;

  constructor(
    node: Node,
    readonly direction: Direction,
  ) {
    this.initial = this.build(node, this.accepting);
  }

  private state(targets: State[], test?: State['test'], condition?: State['condition']): State {
    this.grow();
    return { test, condition, targets, visited: 0 };
  }

  private grow(): void {
    if (++this.size > MAX_STATES) throw tooComplex();
  }

  /** The state from which matching `node` leads to `next`. */
  private build(node: Node, next: State): State {
    switch (node.kind) {
      case 'character':
        return this.state([next], node.test);
      case 'position':
      case 'look':
        return this.state([next], undefined, this.referenceDepth > 0 ? undefined : node);
      case 'sequence': {
        const lastFirst = this.direction === 'forward' ? node.items.toReversed() : node.items;
        return lastFirst.reduce((rest, item) => this.build(item, rest), next);
      }
      case 'choice':
        return this.state(node.items.map((item) => this.build(item, next)));
      case 'repeat':
        return this.buildRepeat(node, next);
      case 'group':
        return this.build(node.item, next);
      case 'backreference':
        return this.buildReference(node.item, next);
    }
  }

  /** Accepts whatever the group could have matched. Dissection then checks that it did. */
  private buildReference(group: Node, next: State): State {
    this.grow();
    this.referenceDepth++;
    const initial = this.build(group, next);
    this.referenceDepth--;
    return initial;
  }

  private buildRepeat({ item, minimum, maximum }: Repeat, next: State): State {
    let initial = next;
    let required = minimum;
    if (maximum === Infinity) {
      const loop = this.state([next]);
      const body = this.build(item, loop);
      loop.targets.push(body);
      initial = required-- > 0 ? body : loop;
    } else {
      for (let optional = minimum; optional < maximum; optional++)
        initial = this.state([this.build(item, initial), next]);
    }
    for (; required > 0; required--) {
      this.grow();
      initial = this.build(item, initial);
    }
    return initial;
  }
}

const built = { forward: new WeakMap<Node, Automaton>(), backward: new WeakMap<Node, Automaton>() };

export function automatonOf(node: Node, direction: Direction): Automaton {
  let automaton = built[direction].get(node);
  if (!automaton) built[direction].set(node, (automaton = new Automaton(node, direction)));
  return automaton;
}
