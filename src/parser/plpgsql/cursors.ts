/** OPEN, FETCH, MOVE and CLOSE. */
import type { Parser } from './parser.ts';
import type { BoundCursor, Close, Fetch, Open, Sql, Variable } from './tree.ts';

type Motion = Pick<Fetch, 'direction' | 'count'>;

const STEPS: Readonly<Record<string, Motion>> = {
  next: { direction: 'forward', count: 1 },
  prior: { direction: 'backward', count: 1 },
  first: { direction: 'absolute', count: 1 },
  last: { direction: 'absolute', count: -1 },
};

export function readScroll(parser: Parser): boolean | undefined {
  if (!parser.accept('no')) return parser.accept('scroll') && true;
  parser.expect('scroll');
  return false;
}

export function readOpen(parser: Parser, line: number): Open {
  const cursor = readCursorVariable(parser);
  if (cursor.cursor) {
    const { query, scroll } = cursor.cursor;
    const values = readValues(cursor.name, cursor.cursor, parser);
    return { kind: 'open', line, cursor, query, scroll, values };
  }
  const scroll = readScroll(parser);
  if (!parser.accept('for')) throw parser.syntaxError('syntax error, expected "FOR"');
  return { kind: 'open', line, cursor, query: parser.query(';'), scroll, values: [] };
}

function readCursorVariable(parser: Parser): Variable {
  const first = parser.peek();
  const { variable, fields } = parser.variable();
  if (fields.length === 0 && !parser.isAt('[')) return variable;
  throw parser.error('cursor variable must be a simple variable', first, 'datatypeMismatch');
}

function readValues(name: string, { parameters }: BoundCursor, parser: Parser): Sql[] {
  if (parser.isAt('(') !== parameters.length > 0) {
    throw parser.error(`cursor "${name}" has ${parser.isAt('(') ? 'no ' : ''}arguments`);
  }
  if (!parser.accept('(')) return [];
  const values: Sql[] = [];
  for (const [count] of parameters.entries()) {
    if (count > 0 && !parser.accept(',')) {
      throw parser.error(`not enough arguments for cursor "${name}"`);
    }
    const at = parser.peek(1).text === ':=' ? readPlace(name, parameters, parser) : count;
    if (at in values) {
      const which = `parameter "${parameters[at].name}" of cursor "${name}"`;
      throw parser.error(`value for ${which} specified more than once`);
    }
    values[at] = parser.expression(')', ',');
  }
  if (!parser.accept(')')) throw parser.error(`too many arguments for cursor "${name}"`);
  return values;
}

function readPlace(cursor: string, parameters: readonly Variable[], parser: Parser): number {
  const token = parser.peek();
  const name = parser.name();
  parser.expect(':=');
  const at = parameters.findIndex((parameter) => parameter.name === name);
  if (at < 0) throw parser.error(`cursor "${cursor}" has no argument named "${name}"`, token);
  return at;
}

export function readFetch(kind: Fetch['kind'], parser: Parser, line: number): Fetch {
  const first = parser.peek();
  const hasMotion = !parser.isAt('from', 'in') && !isAtCursor(parser);
  const motion = hasMotion ? readMotion(parser) : STEPS.next;
  if (!parser.accept('from', 'in') && hasMotion && !isAtCursor(parser)) {
    throw parser.syntaxError('expected FROM or IN');
  }
  const cursor = readCursorVariable(parser);
  if (kind === 'move') return { kind, line, cursor, ...motion, targets: [] };
  if (motion.count !== 1 && (motion.direction === 'forward' || motion.direction === 'backward')) {
    throw parser.error('FETCH statement cannot return multiple rows', first, 'featureNotSupported');
  }
  parser.expect('into');
  return { kind, line, cursor, ...motion, targets: parser.targets() };
}

function isAtCursor(parser: Parser): boolean {
  const after = parser.peek(2 * parser.peekNames().length - 1);
  return parser.isName() && (after.word === 'into' || after.word === ';');
}

function readMotion(parser: Parser): Motion {
  const step = parser.accept('next', 'prior', 'first', 'last');
  if (step) return STEPS[step];
  const direction = parser.accept('absolute', 'relative', 'forward', 'backward') ?? 'forward';
  const isRun = direction === 'forward' || direction === 'backward';
  if (isRun && parser.accept('all')) return { direction, count: Infinity };
  if (isRun && (parser.isAt('from', 'in') || isAtCursor(parser))) return { direction, count: 1 };
  return { direction, count: parser.expression('from', 'in') };
}

export function readClose(parser: Parser, line: number): Close {
  return { kind: 'close', line, cursor: readCursorVariable(parser) };
}
