import { ignoringCase, POSITIONS, tabulated } from './classes.ts';
import { type Options, withLetters } from './options.ts';
import { Scanner } from './scanner.ts';
import {
  capture,
  type CharacterTest,
  choice,
  invalidPattern,
  type Node,
  type PositionTest,
  repeat,
  sequence,
} from './tree.ts';

const MAX_COUNT = 255;
const LINE_FEED = 10;
const QUANTIFIER = /[*+?]|\{(?=\d)/y;
const UNBALANCED = 'parentheses () not balanced';

const CONSTRAINTS: readonly (readonly [string, PositionTest])[] = [
  ['\\A', POSITIONS.textStart],
  ['\\Z', POSITIONS.textEnd],
  ['\\m', POSITIONS.wordStart],
  ['\\M', POSITIONS.wordEnd],
  ['\\y', POSITIONS.wordEdge],
  ['\\Y', POSITIONS.notWordEdge],
  ['[[:<:]]', POSITIONS.wordStart],
  ['[[:>:]]', POSITIONS.wordEnd],
];

export interface ParsedPattern {
  readonly root: Node;
  readonly groupCount: number;
  readonly ignoreCase: boolean;
}

/** Reads PostgreSQL's advanced regular expressions. */
class Parser {
  /** A group has its entry once it is closed, and only then may be referred to. */
  private readonly closedGroups = new Map<number, Node>();
  private groupCount = 0;
  private lookDepth = 0;

  constructor(
    private readonly scanner: Scanner,
    private readonly options: Options,
  ) {}

  parse(): ParsedPattern {
    const root = this.options.literal ? this.literalText() : this.branches();
    if (!this.scanner.atEnd) throw invalidPattern(UNBALANCED);
    return { root, groupCount: this.groupCount, ignoreCase: this.options.ignoreCase ?? false };
  }

  private literalText(): Node {
    const items: Node[] = [];
    while (!this.scanner.atEnd) items.push(this.literal(this.scanner.character()));
    return sequence(items);
  }

  private branches(): Node {
    const items = [this.branch()];
    while (this.scanner.accept('|')) items.push(this.branch());
    return choice(items);
  }

  private branch(): Node {
    const items: Node[] = [];
    for (this.skipComments(); !this.scanner.match(/(?=[|)])|$/y); this.skipComments()) {
      items.push(this.constraint() ?? this.quantified(this.atom()));
    }
    return sequence(items);
  }

  private skipComments(): void {
    const comment = this.options.expanded ? /\(\?#[^)]*\)?|\s+|#[^\n]*/y : /\(\?#[^)]*\)?/y;
    while (this.scanner.match(comment));
  }

  private constraint(): Node | undefined {
    const look = this.scanner.match(/\(\?(<?)([=!])/y);
    if (!look) {
      const test = this.anchor() ?? CONSTRAINTS.find(([text]) => this.scanner.accept(text))?.[1];
      return test && { kind: 'position', test, groups: [] };
    }
    this.lookDepth++;
    const item = this.parenthesized();
    this.lookDepth--;
    return { kind: 'look', item, ahead: look[1] === '', negated: look[2] === '!', groups: [] };
  }

  private anchor(): PositionTest | undefined {
    const { anchorsAtLines } = this.options;
    if (this.scanner.accept('^')) return anchorsAtLines ? POSITIONS.lineStart : POSITIONS.textStart;
    if (this.scanner.accept('$')) return anchorsAtLines ? POSITIONS.lineEnd : POSITIONS.textEnd;
    return undefined;
  }

  private atom(): Node {
    const { scanner } = this;
    if (scanner.match(QUANTIFIER)) throw invalidPattern('quantifier operand invalid');
    if (scanner.accept('(?:')) return this.parenthesized();
    if (scanner.accept('(')) return this.lookDepth > 0 ? this.parenthesized() : this.group();
    if (scanner.accept('.')) return this.complement(() => false);
    if (scanner.accept('[^')) return this.complement(scanner.bracketMembers());
    if (scanner.accept('[')) return this.set(scanner.bracketMembers());
    if (!scanner.accept('\\')) return this.literal(scanner.character());
    return this.backreference() ?? this.escaped(scanner.escape());
  }

  private parenthesized(): Node {
    const item = this.branches();
    if (!this.scanner.accept(')')) throw invalidPattern(UNBALANCED);
    return item;
  }

  private group(): Node {
    const group = ++this.groupCount;
    const item = this.parenthesized();
    this.closedGroups.set(group, item);
    return capture(item, group);
  }

  /** Several digits that are the number of no group so far are a character in octal. */
  private backreference(): Node | undefined {
    const digits = this.scanner.match(/[1-9]\d*/y)?.[0];
    if (digits === undefined) return undefined;
    const group = Number(digits);
    if (digits.length > 1 && group > this.groupCount) {
      this.scanner.offset -= digits.length;
      return undefined;
    }
    const item = this.closedGroups.get(group);
    if (!item || this.lookDepth > 0) throw invalidPattern('invalid backreference number');
    return { kind: 'backreference', item, group, groups: [], hasBackreference: true };
  }

  private escaped(meaning: number | CharacterTest): Node {
    return typeof meaning === 'number' ? this.set((code) => code === meaning) : this.set(meaning);
  }

  private literal(expected: number): Node {
    const test = (code: number) => code === expected;
    if (this.options.ignoreCase) return this.set(test);
    return { kind: 'character', test, literal: String.fromCodePoint(expected), groups: [] };
  }

  private set(members: CharacterTest): Node {
    return { kind: 'character', test: tabulated(this.folded(members)), groups: [] };
  }

  private complement(members: CharacterTest): Node {
    const excluded = this.folded(members);
    const test = (code: number) =>
      !excluded(code) && !(this.options.stopsAtLines && code === LINE_FEED);
    return { kind: 'character', test: tabulated(test), groups: [] };
  }

  private folded(members: CharacterTest): CharacterTest {
    return this.options.ignoreCase ? ignoringCase(members) : members;
  }

  private quantified(item: Node): Node {
    this.skipComments();
    const symbol = this.scanner.match(QUANTIFIER)?.[0];
    if (symbol === undefined) return item;
    if (symbol === '{') return this.bounded(item);
    return repeat(item, symbol === '+' ? 1 : 0, symbol === '?' ? 1 : Infinity, this.preference());
  }

  private bounded(item: Node): Node {
    const [, first, comma, second] = this.scanner.match(/(\d+)(,?)(\d*)/y) ?? [];
    if (this.scanner.atEnd) throw invalidPattern('braces {} not balanced');
    const minimum = Number(first);
    const maximum = comma ? Number(second || Infinity) : minimum;
    const isValid = minimum <= maximum && Math.max(minimum, Number(second)) <= MAX_COUNT;
    if (!isValid || !this.scanner.accept('}')) throw invalidPattern('invalid repetition count(s)');
    const preference = this.preference();
    return repeat(item, minimum, maximum, comma ? preference : undefined);
  }

  private preference(): 'longest' | 'shortest' {
    return this.scanner.accept('?') ? 'shortest' : 'longest';
  }
}

/** A pattern may begin with options of its own, which override the given ones. */
function readOptions(scanner: Scanner, given: Options): Options {
  if (given.literal || scanner.accept('***=')) return { ...given, literal: true };
  scanner.accept('***:');
  const letters = scanner.match(/\(\?([a-zA-Z]+)/y)?.[1];
  if (letters === undefined) return given;
  const invalid = () => invalidPattern('invalid embedded option');
  if (!scanner.accept(')')) throw invalid();
  return withLetters(given, letters, invalid);
}

export function parsePattern(pattern: string, options: Options): ParsedPattern {
  const scanner = new Scanner(pattern);
  return new Parser(scanner, readOptions(scanner, options)).parse();
}
