/**
 * Regular expressions in PostgreSQL's dialect. JavaScript's own engine won't do: it takes the first
 * alternative that matches instead of the longest, and can backtrack for hours. RE2's ports lack
 * backreferences, lookahead, and a preference for the shortest match overall.
 *
 * The parser gives a tree, `Subject` finds a match by running the tree's automaton over the text,
 * and `Dissection` finds the groups within it.
 */
import { SqlError } from '../../../errors/sql-error.ts';
import { cachePatterns } from '../pattern-cache.ts';
import { codeAfter, widthOf } from './classes.ts';
import { Dissection } from './dissection.ts';
import { withLetters } from './options.ts';
import { type ParsedPattern, parsePattern } from './parser.ts';
import { type Span, Subject } from './subject.ts';
import type { Node } from './tree.ts';

export interface Match {
  readonly span: Span;
  /** Group 0 is the whole match. A group that took no part has no span. */
  group(group: number): Span | undefined;
}

/** The longest text that every match must hold, as far as that is plain to see. */
function requiredText(node: Node): string {
  if (node.kind === 'character') return node.literal ?? '';
  if (node.kind === 'group') return requiredText(node.item);
  if (node.kind !== 'sequence') return '';
  const pieces = node.items.map(
    (item) => (item.kind === 'character' && item.literal) || `\0${requiredText(item)}\0`,
  );
  return pieces
    .join('')
    .split('\0')
    .reduce((best, run) => (run.length > best.length ? run : best));
}

export class Regex {
  private readonly required: string;

  constructor(private readonly pattern: ParsedPattern) {
    this.required = requiredText(pattern.root);
  }

  get groupCount(): number {
    return this.pattern.groupCount;
  }

  first(text: string): Match | undefined {
    return text.includes(this.required) ? this.find(new Subject(text), 0) : undefined;
  }

  /** Matches that don't overlap. An empty one may directly follow one that is not. */
  *all(text: string, from = 0): Iterable<Match> {
    if (!text.includes(this.required, from)) return;
    const subject = new Subject(text);
    for (let match = this.find(subject, from); match;) {
      yield match;
      const [start, end] = match.span;
      match = this.find(subject, end > start ? end : end + widthOf(codeAfter(text, end)));
    }
  }

  private find(subject: Subject, from: number): Match | undefined {
    const { root } = this.pattern;
    for (let offset = from; offset <= subject.text.length;) {
      const span = subject.leftmost(root, offset);
      if (!span) return undefined;
      const match = root.hasBackreference
        ? this.verify(subject, span[0])
        : this.matchOf(subject, span);
      if (match) return match;
      offset = span[0] + widthOf(codeAfter(subject.text, span[0]));
    }
    return undefined;
  }

  /** With backreferences the automaton accepts too much, so each end that it offers is checked. */
  private verify(subject: Subject, start: number): Match | undefined {
    const { root, ignoreCase } = this.pattern;
    const dissection = new Dissection(subject, ignoreCase);
    const ends = dissection.endsOf(root, start, subject.text.length);
    const end = ends.find((candidate) => dissection.assign(root, start, candidate));
    return end === undefined ? undefined : this.matchOf(subject, [start, end]);
  }

  /** Groups are only looked for when one is asked for. */
  private matchOf(subject: Subject, span: Span): Match {
    let dissection: Dissection | undefined;
    const group = (group: number) => {
      if (group === 0) return span;
      if (!dissection) {
        dissection = new Dissection(subject, this.pattern.ignoreCase);
        dissection.assign(this.pattern.root, ...span);
      }
      return dissection.spans[group];
    };
    return { span, group };
  }
}

const compilerFor = cachePatterns((flags) => {
  const options = withLetters(
    {},
    flags,
    (letter) =>
      new SqlError('invalidParameterValue', `invalid regular expression option: "${letter}"`),
  );
  return cachePatterns((pattern) => new Regex(parsePattern(pattern, options)));
});

export function compileRegex(pattern: string, flags = ''): Regex {
  return compilerFor(flags)(pattern);
}
