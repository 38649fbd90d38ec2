/** The statements that hold no others. Each reader stops before the semicolon. */
import type { Node } from 'libpg-query';
import { unwrap } from '../nodes.ts';
import { readClose, readFetch, readOpen } from './cursors.ts';
import { enclosing } from './names.ts';
import type { Parser } from './parser.ts';
import { readAssert, readDiagnostics, readRaise } from './reports.ts';
import type {
  Assignment,
  Command,
  Execute,
  Into,
  Jump,
  Sql,
  Statement,
  TransactionEnd,
} from './tree.ts';

const READERS = new Map<string, (parser: Parser, line: number) => Statement>([
  ['assert', readAssert],
  ['close', readClose],
  ['commit', (parser, line) => readTransactionEnd('commit', parser, line)],
  ['continue', (parser, line) => readJump('continue', parser, line)],
  ['execute', readExecute],
  ['exit', (parser, line) => readJump('exit', parser, line)],
  ['fetch', (parser, line) => readFetch('fetch', parser, line)],
  ['get', readDiagnostics],
  ['move', (parser, line) => readFetch('move', parser, line)],
  ['open', readOpen],
  ['perform', readPerform],
  ['raise', readRaise],
  ['return', readReturn],
  ['rollback', (parser, line) => readTransactionEnd('rollback', parser, line)],
]);

export function readCommand(parser: Parser): Statement {
  const { word, line } = parser.peek();
  const parts = parser.peekNames().length;
  if (parts > 0 && [':=', '=', '['].includes(parser.peek(2 * parts - 1).text)) {
    return readAssignment(parser, line);
  }
  if (word === 'call' || word === 'do') return { kind: 'call', line, sql: parser.statement(';') };
  const read = READERS.get(word);
  if (!read) return readSql(parser, line);
  parser.next();
  return read(parser, line);
}

function readAssignment(parser: Parser, line: number): Assignment {
  const { variable, fields } = parser.assignable();
  const path: Node[] = fields.map((sval) => ({ String: { sval } }));
  if (parser.isAt('[')) {
    const first = parser.peek();
    const { node } = parser.parse('UPDATE t SET v', `${subscriptsOf(parser)} = 0`, first);
    const [target] = unwrap(node, 'UpdateStmt').targetList ?? [];
    path.push(...(unwrap(target, 'ResTarget').indirection ?? []));
  }
  parser.next();
  return { kind: 'assign', line, variable, path, value: parser.expression(';') };
}

function subscriptsOf(parser: Parser): string {
  return parser.textUntil([':=', '='], 'expression');
}

function readJump(kind: Jump['kind'], parser: Parser, line: number): Jump {
  const first = parser.peek();
  const label = parser.isName() ? parser.name() : undefined;
  const target = enclosing(parser.names).find((names) =>
    label === undefined ? names.kind === 'loop' : names.label === label,
  );
  if (!target) throw parser.error(missingTarget(kind, label), first);
  if (kind === 'continue' && target.kind !== 'loop') {
    throw parser.error(`block label "${label}" cannot be used in CONTINUE`, first);
  }
  return { kind, line, label, condition: parser.accept('when') && parser.expression(';') };
}

function missingTarget(kind: Jump['kind'], label: string | undefined): string {
  if (label !== undefined) {
    return `there is no label "${label}" attached to any block or loop enclosing this statement`;
  }
  return kind === 'exit'
    ? 'EXIT cannot be used outside a loop, unless it has a label'
    : 'CONTINUE cannot be used outside a loop';
}

function readReturn(parser: Parser, line: number): Statement {
  const { returnsSet, gives } = parser.header;
  const refuse = (message: string) => parser.error(message, parser.peek(), 'datatypeMismatch');
  const form = parser.peekVariable() && !returnsSet ? undefined : parser.accept('next', 'query');
  if (form && !returnsSet) {
    throw refuse(`cannot use RETURN ${form.toUpperCase()} in a non-SETOF function`);
  }
  if (form === 'query') return { kind: 'return-query', line, query: parser.query(';') };
  const kind = form ? 'return-next' : 'return';
  const takesValue = gives !== 'outputs' && (form ? true : gives === 'value' && !returnsSet);
  if (takesValue) return { kind, line, value: parser.expression(';') };
  if (parser.isAt(';')) return { kind, line };
  const refusal = `RETURN${form ? ' NEXT' : ''} cannot have a parameter in`;
  if (gives === 'procedure') throw parser.error(`${refusal} a procedure`);
  if (returnsSet && !form) throw refuse(`${refusal} function returning set`);
  throw refuse(
    `${refusal} function ${gives === 'void' ? 'returning void' : 'with OUT parameters'}`,
  );
}

function readPerform(parser: Parser, line: number): Command {
  const { parsed, names } = parser.expression(';');
  return { kind: 'perform', line, sql: { text: parsed.text, parsed, names } };
}

function readExecute(parser: Parser, line: number): Execute {
  const command = parser.expression(';', 'into', 'using');
  let into: Into | undefined;
  let using: Sql[] | undefined;
  const readValue = () => parser.expression(';', ',', 'into');
  while (!parser.isAt(';')) {
    if (!into && parser.accept('into')) into = parser.into();
    else if (!using && parser.accept('using')) using = parser.commaList(readValue);
    else throw parser.syntaxError();
  }
  return { kind: 'execute', line, command, using: using ?? [], into };
}

function readTransactionEnd(
  kind: TransactionEnd['kind'],
  parser: Parser,
  line: number,
): TransactionEnd {
  if (!parser.accept('and')) return { kind, line, chain: false };
  const chain = !parser.accept('no');
  parser.expect('chain');
  return { kind, line, chain };
}

/** INTO may stand almost anywhere in a statement, and is cut out of it. */
function readSql(parser: Parser, line: number): Command {
  const first = parser.peek();
  let start = parser.position;
  let head = '';
  let into: Into | undefined;
  const isDefinition = first.word === 'create';
  for (let depth = 0, previous = ''; depth > 0 || !parser.isAt(';');) {
    if (parser.isAt('')) throw parser.syntaxError('unexpected end of function definition');
    if (parser.isAt('into') && !['insert', 'merge'].includes(previous) && first.word !== 'import') {
      if (into) throw parser.syntaxError('INTO specified more than once');
      head = `${parser.textOf(start, parser.position)} `;
      parser.next();
      into = parser.into();
      start = parser.position;
      continue;
    }
    // The body of a routine that the statement defines has semicolons of its own.
    if (isDefinition && parser.isAt('atomic') && previous === 'begin') depth++;
    if (depth > 0 && parser.isAt('case', 'end')) depth += parser.isAt('case') ? 1 : -1;
    previous = parser.next().word;
  }
  const text = (head + parser.textOf(start, parser.position)).trim();
  if (text === '') throw parser.syntaxError('syntax error', first);
  return { kind: 'sql', line, sql: parser.statementOf(text, first), into };
}
