/** RAISE, ASSERT, GET DIAGNOSTICS and the conditions of handlers. */
import { errorCodeNamed, isSqlState } from '../../errors/sql-state.ts';
import type { Parser } from './parser.ts';
import {
  type Assert,
  CURRENT_ITEMS,
  type Diagnostics,
  type DiagnosticsItem,
  type Raise,
  RAISE_LEVELS,
  RAISE_OPTIONS,
  type Sql,
  STACKED_ITEMS,
} from './tree.ts';

/** Gives a SQLSTATE, or a name that has one. */
export function readCondition(parser: Parser): string {
  if (parser.accept('sqlstate')) {
    const token = parser.peek();
    const code = parser.string();
    if (!isSqlState(code)) throw parser.syntaxError('invalid SQLSTATE code', token);
    return code;
  }
  const token = parser.peek();
  const name = parser.name();
  if (errorCodeNamed(name)) return name;
  throw parser.error(`unrecognized exception condition "${name}"`, token, 'undefinedObject');
}

export function readRaise(parser: Parser, line: number): Raise {
  const written = parser.accept(...RAISE_LEVELS);
  if (written && parser.isAt(';')) throw parser.syntaxError();
  const format = parser.isString() ? parser.string() : undefined;
  const values = format === undefined ? [] : readFormatValues(format, parser);
  const hasCondition = format === undefined && !parser.isAt('using', ';');
  const condition = hasCondition ? readCondition(parser) : undefined;
  const options = parser.accept('using') ? parser.commaList(() => readOption(parser)) : [];
  return { kind: 'raise', line, level: written ?? 'exception', condition, format, values, options };
}

function readFormatValues(format: string, parser: Parser): Sql[] {
  const readValue = () => parser.expression(';', ',', 'using');
  const values = parser.accept(',') ? parser.commaList(readValue) : [];
  const wanted = format.replaceAll('%%', '').split('%').length - 1;
  if (values.length === wanted) return values;
  const amount = values.length < wanted ? 'few' : 'many';
  throw parser.error(`too ${amount} parameters specified for RAISE`);
}

function readOption(parser: Parser): Raise['options'][number] {
  const name = parser.accept(...RAISE_OPTIONS);
  if (!name) throw parser.syntaxError('unrecognized RAISE statement option');
  if (!parser.accept('=', ':=')) throw parser.syntaxError('syntax error, expected "="');
  return { name, value: parser.expression(';', ',') };
}

export function readAssert(parser: Parser, line: number): Assert {
  const condition = parser.expression(';', ',');
  return { kind: 'assert', line, condition, message: parser.accept(',') && parser.expression(';') };
}

export function readDiagnostics(parser: Parser, line: number): Diagnostics {
  const area = parser.accept('current', 'stacked') ?? 'current';
  parser.expect('diagnostics');
  const allowed: readonly DiagnosticsItem[] = area === 'stacked' ? STACKED_ITEMS : CURRENT_ITEMS;
  const items = parser.commaList(() => {
    const target = parser.target();
    if (!parser.accept('=')) parser.expect(':=');
    const item = parser.accept(...CURRENT_ITEMS, ...STACKED_ITEMS);
    if (!item) throw parser.syntaxError('unrecognized GET DIAGNOSTICS item');
    if (allowed.includes(item)) return { target, item };
    const statement = `GET ${area.toUpperCase()} DIAGNOSTICS`;
    throw parser.error(`diagnostics item ${item.toUpperCase()} is not allowed in ${statement}`);
  });
  return { kind: 'diagnostics', line, stacked: area === 'stacked', items };
}
