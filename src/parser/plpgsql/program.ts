/**
 * Blocks, conditionals and loops. libpg-query can parse PL/pgSQL too, but having no catalog it takes
 * every user's type for a record and refuses valid bodies, and its errors have no SQLSTATE. So the
 * outer grammar is ours, and the tokens and all SQL are the library's.
 */
import { errorCodeNamed } from '../../errors/sql-state.ts';
import { readCommand } from './commands.ts';
import { readOpen } from './cursors.ts';
import { builtInType, readDeclarations } from './declarations.ts';
import { type Header, Parser } from './parser.ts';
import { readCondition } from './reports.ts';
import type {
  Block,
  Body,
  Choice,
  Exceptions,
  IntegerLoop,
  Loop,
  Program,
  Statement,
  VariableConflict,
} from './tree.ts';

/** A loop without what all loops have. */
type LoopHead<Kind = Loop> = Kind extends Loop ? Omit<Kind, 'line' | 'label' | 'body'> : never;

/** No name without quotes can be this one. */
const CASE_VARIABLE = 'CASE value';

const TRIGGER_VARIABLES = {
  new: 'record',
  old: 'record',
  tg_name: 'name',
  tg_when: 'text',
  tg_level: 'text',
  tg_op: 'text',
  tg_relid: 'oid',
  tg_relname: 'name',
  tg_table_name: 'name',
  tg_table_schema: 'name',
  tg_nargs: 'int4',
  tg_argv: '_text',
};

/** The locations of its errors count from the start of `source`. */
export function parseProgram(source: string, header: Header): Program {
  const parser = new Parser(source, header);
  for (const [at, name] of header.parameterNames.entries()) {
    parser.alias(`$${at + 1}`, parser.declare(name ?? `$${at + 1}`));
  }
  const result = header.hasPolymorphicResult ? parser.declare('$0') : undefined;
  const found = parser.declare('found', { type: builtInType('bool') });
  for (const [name, type] of header.isTrigger ? Object.entries(TRIGGER_VARIABLES) : []) {
    parser.declare(name, { type: builtInType(type) });
  }
  const options = readOptions(parser);
  const body = readBlock(readLabel(parser), parser);
  parser.accept(';');
  if (!parser.isAt('')) throw parser.syntaxError();
  return {
    variables: parser.variables,
    shadowing: parser.shadowing,
    found,
    result,
    body,
    ...options,
  };
}

function readOptions(parser: Parser): Pick<Program, 'conflict' | 'printsStrictParameters'> {
  let conflict: VariableConflict | undefined;
  let printsStrictParameters: boolean | undefined;
  while (parser.accept('#')) {
    if (parser.accept('variable_conflict')) {
      conflict = parser.accept('error', 'use_variable', 'use_column');
      if (!conflict) throw parser.syntaxError();
    } else {
      parser.expect('print_strict_params');
      printsStrictParameters = parser.isAt('on');
      if (!parser.accept('on')) parser.expect('off');
    }
  }
  return { conflict, printsStrictParameters };
}

function readLabel(parser: Parser): string | undefined {
  if (!parser.accept('<<')) return undefined;
  const label = parser.name();
  parser.expect('>>');
  return label;
}

function readEndLabel(label: string | undefined, parser: Parser): void {
  const token = parser.peek();
  const written = parser.isName() ? parser.name() : label;
  if (written === label) return;
  const problem =
    label === undefined ? 'specified for unlabeled block' : `differs from block's label "${label}"`;
  throw parser.error(`end label "${written}" ${problem}`, token);
}

function readBlock(label: string | undefined, parser: Parser): Block {
  return parser.within('block', label, () => {
    const declarations = parser.accept('declare') ? readDeclarations(parser) : [];
    const { line } = parser.peek();
    parser.expect('begin');
    const body = readBody(parser);
    const exceptions = parser.accept('exception') && readExceptions(parser);
    parser.expect('end');
    readEndLabel(label, parser);
    return { kind: 'block', line, label, declarations, body, exceptions };
  });
}

function readExceptions(parser: Parser): Exceptions {
  const properties = { type: builtInType('text'), constant: true };
  const [sqlState, message] = ['sqlstate', 'sqlerrm'].map((it) => parser.declare(it, properties));
  const handlers = [];
  do {
    parser.expect('when');
    const conditions = [];
    do {
      const condition = parser.accept('others') ?? readCondition(parser);
      conditions.push(errorCodeNamed(condition) ?? condition);
    } while (parser.accept('or'));
    parser.expect('then');
    handlers.push({ conditions, body: readBody(parser) });
  } while (parser.isAt('when'));
  return { sqlState, message, handlers };
}

function readBody(parser: Parser): Body {
  const body = [];
  while (!parser.isAt('end', 'exception', 'when', 'else', 'elsif', 'elseif', '')) {
    if (!parser.accept('null')) body.push(readStatement(parser));
    parser.expect(';');
  }
  return body;
}

function readStatement(parser: Parser): Statement {
  const label = readLabel(parser);
  if (parser.isAt('declare', 'begin')) return readBlock(label, parser);
  if (parser.isAt('loop', 'while', 'for', 'foreach')) return readLoop(label, parser);
  if (label !== undefined) throw parser.syntaxError();
  if (parser.isAt('if')) return readIf(parser);
  return parser.isAt('case') ? readCase(parser) : readCommand(parser);
}

function readIf(parser: Parser): Choice {
  const { line } = parser.next();
  const branches = [];
  do {
    const condition = parser.expression('then');
    parser.expect('then');
    branches.push({ condition, body: readBody(parser) });
  } while (parser.accept('elsif', 'elseif'));
  const otherwise = parser.accept('else') && readBody(parser);
  parser.expect('end', 'if');
  return { kind: 'if', line, branches, otherwise };
}

function readCase(parser: Parser): Choice {
  const { line } = parser.next();
  const value = parser.isAt('when') ? undefined : parser.expression('when');
  const subject = value && { value, variable: parser.declare(CASE_VARIABLE) };
  const { names } = parser;
  const branches = [];
  while (parser.accept('when')) {
    const first = parser.peek();
    const text = parser.textUntil(['then'], 'expression');
    // An inner CASE has declared a variable of the same name.
    parser.names = names;
    const condition = parser.expressionOf(value ? `"${CASE_VARIABLE}" IN (${text})` : text, first);
    parser.expect('then');
    branches.push({ condition, body: readBody(parser) });
  }
  const otherwise = parser.accept('else') && readBody(parser);
  parser.expect('end', 'case');
  return { kind: 'case', line, subject, branches, otherwise };
}

function readLoop(label: string | undefined, parser: Parser): Loop {
  const { line } = parser.peek();
  return parser.within('loop', label, () => {
    const head = readLoopHead(parser, line);
    parser.expect('loop');
    const body = readBody(parser);
    parser.expect('end', 'loop');
    readEndLabel(label, parser);
    return { ...head, line, label, body };
  });
}

function readLoopHead(parser: Parser, line: number): LoopHead {
  if (parser.accept('for')) return readFor(parser, line);
  if (!parser.accept('foreach')) {
    return { kind: 'loop', condition: parser.accept('while') && parser.expression('loop') };
  }
  const targets = parser.targets();
  const slice = parser.accept('slice') ? Number(parser.next().text) : 0;
  if (!Number.isInteger(slice)) throw parser.syntaxError('syntax error', parser.peek(-1));
  parser.expect('in', 'array');
  return { kind: 'foreach', targets, slice, array: parser.expression('loop') };
}

/** Only what follows IN tells whether the loop declares its variable. */
function readFor(parser: Parser, line: number): LoopHead {
  const start = parser.position;
  const name = parser.isName() ? parser.name() : undefined;
  if (name !== undefined && parser.accept('in')) {
    if (parser.peekVariable()?.variable.cursor) {
      const open = readOpen(parser, line);
      const variable = parser.declare(name, { type: builtInType('record') });
      return { kind: 'for-cursor', open, variable };
    }
    if (isAtRange(parser)) return readRange(name, parser);
  }
  parser.position = start;
  if (!parser.peekVariable()) {
    const kinds = 'a record variable or list of scalar variables';
    const message = `loop variable of loop over rows must be ${kinds}`;
    throw parser.error(message);
  }
  const targets = parser.targets();
  parser.expect('in');
  if (isAtRange(parser)) throw parser.error('integer FOR loop must have only one target variable');
  return { kind: 'for-query', targets, query: parser.query('loop') };
}

function isAtRange(parser: Parser): boolean {
  const start = parser.position;
  parser.textUntil(['loop', '..'], 'expression');
  const isRange = parser.isAt('..');
  parser.position = start;
  return isRange;
}

function readRange(name: string, parser: Parser): LoopHead<IntegerLoop> {
  const reverse = parser.accept('reverse') !== undefined;
  const from = parser.expression('..');
  parser.expect('..');
  const to = parser.expression('loop', 'by');
  const step = parser.accept('by') && parser.expression('loop');
  const variable = parser.declare(name, { type: builtInType('int4') });
  return { kind: 'for-integer', variable, reverse, from, to, step };
}
