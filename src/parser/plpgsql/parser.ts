import { required } from '../../errors/invariant.ts';
import { type Names, type Reading, readingsOf } from './names.ts';
import { Reader, type Token } from './reader.ts';
import type { DynamicSql, Into, Query, Sql, Target, Variable } from './tree.ts';

/** What the parser must know of the routine. */
export interface Header {
  readonly name: string;
  readonly parameterNames: readonly (string | undefined)[];
  /** `outputs` are OUT parameters. */
  readonly gives: 'value' | 'outputs' | 'void' | 'procedure';
  readonly returnsSet: boolean;
  readonly hasPolymorphicResult: boolean;
  readonly isTrigger: boolean;
}

export const EXPRESSION_PREFIX = 'SELECT ';

/** The state of one body's parsing, and the pieces that many statements share. */
export class Parser extends Reader {
  readonly variables: Variable[] = [];
  readonly shadowing: { name: string; location: number }[] = [];
  names: Names;

  constructor(
    source: string,
    readonly header: Header,
  ) {
    super(source);
    this.names = { kind: 'other', label: header.name, variables: new Map() };
  }

  /** The names that `read` declares are out of sight afterwards. */
  within<T>(kind: Names['kind'], label: string | undefined, read: () => T): T {
    const outer = this.names;
    this.names = { kind, label, variables: new Map(), outer };
    const result = read();
    this.names = outer;
    return result;
  }

  declare(name: string, properties: Partial<Variable> = {}): Variable {
    const variable = { index: this.variables.length, name, line: this.peek().line, ...properties };
    this.variables.push(variable);
    this.alias(name, variable);
    return variable;
  }

  alias(name: string, variable: Variable): void {
    this.names = { ...this.names, variables: new Map(this.names.variables).set(name, variable) };
  }

  expression(...stops: string[]): Sql {
    const first = this.peek();
    return this.expressionOf(this.textUntil(stops, 'expression'), first);
  }

  expressionOf(text: string, first: Token): Sql {
    const parsed = this.parse(EXPRESSION_PREFIX, text, first);
    if ('SelectStmt' in parsed.node && !parsed.node.SelectStmt.intoClause) {
      return { text, parsed, names: this.names };
    }
    throw this.error('syntax error at or near "into"', first);
  }

  statement(...stops: string[]): Sql {
    const first = this.peek();
    return this.statementOf(this.textUntil(stops, 'statement'), first);
  }

  statementOf(text: string, first: Token): Sql {
    return { text, parsed: this.parse('', text, first), names: this.names };
  }

  /** A statement, or EXECUTE with its text and values. */
  query(stop: string): Query {
    return this.accept('execute') ? this.dynamicSql(stop) : this.statement(stop);
  }

  private dynamicSql(stop: string): DynamicSql {
    const command = this.expression(stop, 'using');
    const using = this.accept('using') ? this.commaList(() => this.expression(stop, ',')) : [];
    return { command, using };
  }

  /** The variable that comes next, if one does. It is not taken. */
  peekVariable(): Reading | undefined {
    return readingsOf(this.peekNames(), this.names).at(0);
  }

  variable(): Reading {
    const parts = this.peekNames();
    if (parts.length === 0) throw this.syntaxError();
    if (!this.peekVariable()) throw this.error(`"${parts.join('.')}" is not a known variable`);
    const reading = required(this.peekVariable(), 'variable');
    this.skipNames(parts.length);
    return reading;
  }

  assignable(): Reading {
    const first = this.peek();
    const reading = this.variable();
    if (!reading.variable.constant) return reading;
    const message = `variable "${reading.variable.name}" is declared CONSTANT`;
    throw this.error(message, first, 'errorInAssignment');
  }

  target(): Target {
    const first = this.peek();
    const { variable, fields } = this.assignable();
    if (fields.length < 2) return { variable, field: fields.at(0) };
    throw this.error(`"${[variable.name, ...fields].join('.')}" is not a known variable`, first);
  }

  targets(): Target[] {
    return this.commaList(() => this.target());
  }

  /** After the keyword. */
  into(): Into {
    return { strict: this.accept('strict') !== undefined, targets: this.targets() };
  }
}
