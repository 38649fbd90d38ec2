/** Finds the text of the expressions that a definition stores. The tree doesn't say where they end. */
import type { Node } from 'libpg-query';
import { locationOf } from '../../parser/nodes.ts';
import type { ParsedStatement } from '../../parser/parse.ts';
import { type Token, tokensOf } from '../../parser/tokens.ts';
import type { Span } from '../stored-sql.ts';

export class SourceText {
  private scanned?: readonly Token[];

  constructor(readonly statement: ParsedStatement) {}

  /** What stands in the first parentheses after a place in the tree. */
  inParentheses(location = 0): Span {
    const open = this.find(this.tokenAt(location), ({ text }) => text === '(');
    return this.span(open + 1, this.closing(open) - 1);
  }

  /** An expression after a keyword. It runs to the end of its list item, or to the next clause. */
  afterKeyword(expression: Node, clauses: readonly { location?: number }[] = []): Span {
    const { tokens } = this;
    let first = this.tokenAt(locationOf(expression));
    while (tokens[first - 1].text === '(') first--;
    const { depth } = tokens[first];
    const ends = (token: Token): boolean =>
      token.depth < depth ||
      (token.depth === depth && token.text === ',') ||
      clauses.some(({ location = 0 }) => location - this.statement.location === token.start);
    return this.span(first, this.find(first + 1, ends) - 1);
  }

  /** A key of CREATE INDEX, which is a call or is in parentheses, and so ends with one. */
  indexKey(expression: Node): Span {
    const { tokens } = this;
    let first = this.tokenAt(locationOf(expression));
    const endsEarlierKey = ({ depth, text }: Token) => depth === 0 || (depth === 1 && text === ',');
    while (!endsEarlierKey(tokens[first - 1])) first--;
    return this.span(first, this.closing(this.find(first, ({ text }) => text === '(')));
  }

  /** All that follows the view's AS, but for WITH CHECK OPTION. */
  viewQuery(hasClosingWith: boolean): Span {
    const { tokens } = this;
    const first = tokens.findIndex((_, at) => this.isKeyword(at, 'as')) + 1;
    const end = hasClosingWith
      ? tokens.findLastIndex((_, at) => this.isKeyword(at, 'with'))
      : tokens.length;
    return this.span(first, end - 1);
  }

  /** All that follows a materialized view's AS, but for WITH [NO] DATA. */
  materializedQuery(): Span {
    const ending = this.tokens.slice(-3).map(({ text }) => text.toLowerCase());
    return this.viewQuery(/(^| )with (no )?data$/.test(ending.join(' ')));
  }

  /** The texts of the statements within CREATE SCHEMA, each of which begins with CREATE. */
  innerStatements(nodes: readonly Node[]): SourceText[] {
    const bytes = Buffer.from(this.statement.text);
    const starts = this.tokens.filter((_, at) => this.isKeyword(at, 'create'));
    return nodes.map((node, at) => {
      const { start } = starts[at];
      const text = bytes.toString('utf8', start, starts.at(at + 1)?.start);
      return new SourceText({ node, text, location: this.statement.location + start });
    });
  }

  hasKeyword(word: string): boolean {
    return this.tokens.some((_, at) => this.isKeyword(at, word));
  }

  private get tokens(): readonly Token[] {
    return (this.scanned ??= tokensOf(this.statement.text));
  }

  /** Outside all brackets, and not the first word. After a dot or AS, even a reserved word is a name. */
  private isKeyword(at: number, word: string): boolean {
    const { text, depth } = this.tokens[at];
    if (at === 0 || depth > 0 || text.toLowerCase() !== word) return false;
    return this.tokens[at - 1].text !== '.' && !this.isKeyword(at - 1, 'as');
  }

  private tokenAt(location = 0): number {
    return this.find(0, ({ start }) => start >= location - this.statement.location);
  }

  private closing(open: number): number {
    return this.find(open + 1, ({ depth }) => depth === this.tokens[open].depth);
  }

  /** Gives the number of tokens if none passes. */
  private find(from: number, test: (token: Token) => boolean): number {
    const { tokens } = this;
    let at = from;
    while (at < tokens.length && !test(tokens[at])) at++;
    return at;
  }

  private span(first: number, last: number): Span {
    return { start: this.tokens[first].start, end: this.tokens[last].end };
  }
}
