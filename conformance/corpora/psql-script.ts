/** Cuts a script into the statements that psql would send. */
import type { ScriptStatement } from '../agreement/script.ts';

const TOKEN = new RegExp(
  [
    /--.*/,
    /\/\*/,
    /[eE]'(?:[^'\\]|\\[^]|'')*'/,
    /'[^']*'|"[^"]*"/,
    /\$(?<tag>(?:[\p{L}_][\p{L}\d_]*)?)\$[^]*?\$\k<tag>\$/u,
    /::|:'\w+'|:\w+/,
    /\\;|\\.*/,
    /[\p{L}_][\p{L}\d_$]*/u,
    /\s+|[^]/,
  ]
    .map(({ source }) => source)
    .join('|'),
  'uy',
);

const ROUTINE = /^create\s+(or\s+replace\s+)?(function|procedure)\b/i;
const COPY_FROM_CLIENT = /^copy\b[^]*\bfrom\s+std(in|out)\b/i;
const COPY_FROM_FILE = /^(copy\b[^]*\bfrom\s+)'([^']*\/data\/[^']*)'/i;

/** @param readData Gives a file that a COPY names, which is then sent as that statement's input. */
export function readPsqlScript(
  text: string,
  readData: (path: string) => string,
): ScriptStatement[] {
  return new ScriptReader(text, readData).read();
}

class ScriptReader {
  private readonly statements: ScriptStatement[] = [];
  private readonly variables = new Map<string, string>();
  private position = 0;
  private sql = '';
  private start = 0;
  /** Of parentheses, and of the blocks in a routine's body. A semicolon within them ends nothing. */
  private depth = 0;
  private reconnects = false;

  constructor(
    private readonly text: string,
    private readonly readData: (path: string) => string,
  ) {}

  read(): ScriptStatement[] {
    while (this.position < this.text.length) this.take(this.nextToken());
    this.endStatement();
    return this.statements;
  }

  private nextToken(): string {
    const first = (TOKEN.lastIndex = this.position);
    TOKEN.test(this.text);
    this.position = TOKEN.lastIndex;
    if (this.text.startsWith('/*', first)) this.skipComment();
    return this.text.slice(first, this.position);
  }

  private skipComment(): void {
    const edges = /\/\*|\*\/|$/g;
    edges.lastIndex = this.position;
    for (let open = 1; open > 0;) open += edges.exec(this.text)?.[0] === '/*' ? 1 : -1;
    this.position = edges.lastIndex || this.text.length;
  }

  private take(token: string): void {
    if (token.startsWith('--') || (this.sql === '' && /^(\s|\/\*)/.test(token))) return;
    if (token === ';' && this.depth === 0) return this.endStatement();
    if (token.startsWith('\\') && token !== '\\;') return this.obey(token);
    if (this.sql === '') this.start = this.position;
    this.depth = Math.max(0, this.depth + this.nestingOf(token.toLowerCase()));
    this.sql += token === '\\;' ? ';' : this.substitute(token);
  }

  private nestingOf(word: string): number {
    if (word === '(' || word === ')') return word === '(' ? 1 : -1;
    if (!['begin', 'case', 'end'].includes(word) || !ROUTINE.test(this.sql)) return 0;
    return word === 'end' ? -1 : 1;
  }

  private substitute(token: string): string {
    const [, quote, name] = /^:('?)(\w+)/.exec(token) ?? [];
    const value = this.variables.get(name);
    if (value === undefined) return token;
    return quote ? `'${value.replaceAll("'", "''")}'` : value;
  }

  /** Of psql's own commands, only those matter that change what is sent. */
  private obey(command: string): void {
    const [name, variable, ...parts] = command.match(/'[^']*'|\S+/g) ?? [];
    const unquoted = (part: string) => this.substitute(part).replace(/^'(.*)'$/, '$1');
    if (name === '\\set') this.variables.set(variable, parts.map(unquoted).join(''));
    else if (name === '\\getenv') this.variables.set(variable, '');
    else if (name === '\\c' || name === '\\connect') this.reconnects = true;
    else if (name === '\\copy' && COPY_FROM_CLIENT.test(command.slice(1))) this.inlineData();
    else if (/^\\g(x|set|exec)?$/.test(name ?? '')) this.endStatement();
  }

  private endStatement(): void {
    const { reconnects } = this;
    let sql = this.sql.trim();
    if (sql === '') return;
    const file = COPY_FROM_FILE.exec(sql)?.[2];
    const input = COPY_FROM_CLIENT.test(sql) ? this.inlineData() : file && this.readData(file);
    if (file) sql = sql.replace(COPY_FROM_FILE, '$1STDIN');
    const line = this.text.slice(0, this.start).split('\n').length;
    this.statements.push({ sql, line, input, reconnects });
    [this.sql, this.depth, this.reconnects] = ['', 0, false];
  }

  /** The lines up to `\.`. A COPY that is meant to fail has none, and another COPY comes first. */
  private inlineData(): string {
    const first = this.text.indexOf('\n', this.position) + 1;
    const end = /^(\\\.$|\\?copy\b)/gim;
    end.lastIndex = first;
    const found = first > 0 ? end.exec(this.text) : null;
    if (found?.[0] !== '\\.') return '';
    this.position = end.lastIndex;
    return this.text.slice(first, found.index);
  }
}
