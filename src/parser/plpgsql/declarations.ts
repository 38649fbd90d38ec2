/** What stands between DECLARE and BEGIN. */
import type { CollateClause, Node } from 'libpg-query';
import { SqlError } from '../../errors/sql-error.ts';
import { unwrap } from '../nodes.ts';
import { readScroll } from './cursors.ts';
import { readingsOf } from './names.ts';
import type { Parser } from './parser.ts';
import type { DeclaredType, Variable } from './tree.ts';

const AFTER_TYPE = [';', 'collate', 'not', ':=', '=', 'default', ',', ')'];

export function builtInType(name: string): DeclaredType {
  const names = ['pg_catalog', name].map((sval) => ({ String: { sval } }));
  return { kind: 'named', name: { names } };
}

export function readDeclarations(parser: Parser): Variable[] {
  const first = parser.variables.length;
  while (!parser.isAt('begin')) {
    if (parser.isAt('<<'))
      throw parser.error('block label must be placed before DECLARE, not after');
    if (parser.accept('declare')) continue;
    readDeclaration(parser);
    parser.expect(';');
  }
  return parser.variables.slice(first);
}

function readNewName(parser: Parser): string {
  const token = parser.peek();
  const name = parser.name();
  if (parser.names.variables.has(name)) throw parser.syntaxError('duplicate declaration', token);
  if (readingsOf([name], parser.names).length > 0)
    parser.shadowing.push({ name, location: token.start });
  return name;
}

function readDeclaration(parser: Parser): void {
  const start = parser.peek();
  const name = readNewName(parser);
  if (parser.accept('alias')) return readAlias(name, parser);
  if (parser.isAt('cursor', 'scroll', 'no')) return readCursor(name, parser);
  const constant = parser.accept('constant') !== undefined;
  const type = readType(parser);
  const collation = parser.isAt('collate') ? readCollation(parser) : undefined;
  const notNull = parser.accept('not') !== undefined;
  if (notNull) parser.expect('null');
  const initial = parser.accept(':=', '=', 'default') && parser.expression(';');
  if (notNull && !initial) {
    const message = `variable "${name}" must have a default value, since it's declared NOT NULL`;
    throw parser.error(message, start, 'nullValueNotAllowed');
  }
  parser.declare(name, { line: start.line, type, collation, constant, notNull, initial });
}

function readAlias(name: string, parser: Parser): void {
  parser.expect('for');
  const parts = parser.peekNames();
  if (parts.length > 0 && parser.peekVariable()?.fields.length !== 0) {
    const message = `variable "${parts.join('.')}" does not exist`;
    throw parser.error(message, parser.peek(), 'undefinedObject');
  }
  parser.alias(name, parser.variable().variable);
}

function readCursor(name: string, parser: Parser): void {
  const scroll = readScroll(parser);
  parser.expect('cursor');
  const cursor = parser.within('other', name, () => {
    const readParameter = () => parser.declare(readNewName(parser), { type: readType(parser) });
    const parameters = parser.accept('(') ? parser.commaList(readParameter) : [];
    if (parameters.length > 0) parser.expect(')');
    if (!parser.accept('is')) parser.expect('for');
    return { parameters, query: parser.statement(';'), scroll };
  });
  parser.declare(name, { type: builtInType('refcursor'), cursor });
}

function readType(parser: Parser): DeclaredType {
  const names = parser.peekNames();
  if (names.length > 0 && parser.peek(2 * names.length - 1).text === '%') {
    return readCopiedType(names, parser);
  }
  if (parser.isAt(...AFTER_TYPE)) throw parser.syntaxError('missing data type declaration');
  const first = parser.peek();
  const value = readValue('SELECT NULL::', AFTER_TYPE, parser);
  const { arg, typeName } = value && 'TypeCast' in value ? value.TypeCast : {};
  if (!typeName || !arg || !('A_Const' in arg))
    throw parser.syntaxError('invalid type name', first);
  return { kind: 'named', name: typeName };
}

function readCopiedType(names: string[], parser: Parser): DeclaredType {
  const reading = parser.peekVariable();
  parser.skipNames(names.length);
  parser.expect('%');
  if (parser.accept('rowtype')) return { kind: 'of-row', names };
  parser.expect('type');
  if (reading && reading.fields.length < 2) {
    return { kind: 'of-variable', variable: reading.variable, field: reading.fields.at(0) };
  }
  if (names.length > 1) return { kind: 'of-column', names };
  throw new SqlError('syntaxError', `invalid type name "${names[0]}%TYPE"`);
}

function readCollation(parser: Parser): CollateClause {
  const value = readValue('SELECT NULL ', [';', 'not', ':=', '='], parser);
  if (value && 'CollateClause' in value) return value.CollateClause;
  throw parser.syntaxError();
}

/** Gives nothing unless the text makes just one unnamed value of a select list. */
function readValue(prefix: string, stops: readonly string[], parser: Parser): Node | undefined {
  const first = parser.peek();
  const { node } = parser.parse(prefix, parser.textUntil(stops, 'expression'), first);
  const { targetList = [], fromClause, whereClause } = unwrap(node, 'SelectStmt');
  if (targetList.length !== 1 || fromClause || whereClause) return undefined;
  const { name, val } = unwrap(targetList[0], 'ResTarget');
  return name === undefined ? val : undefined;
}
