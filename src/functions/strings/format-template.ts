import { SqlError } from '../../errors/sql-error.ts';
import { characterCount } from '../../types/characters.ts';
import { DEFAULT_FORMAT } from '../../types/definition.ts';
import { int4Type } from '../../types/integers.ts';
import { repeat } from './editing.ts';
import { quoteIdentifier, quoteLiteral } from './quoting.ts';
import { concatenate } from './size-limit.ts';

/** `%[position$][-][width | *[position$]]type`. The type is empty at the template's end. */
const SPECIFIER = /%%|%(?:(\d+)\$)?(-*)(?:(\d+)|(\*)(?:(\d+)(\$?))?)?(.?)/gsu;
const HINT = 'For a single "%" use "%%".';

function invalid(message: string, hint?: string): SqlError {
  return new SqlError('invalidParameterValue', message, { hint });
}

function inRange(value: number): number {
  if (Math.abs(value) < 2 ** 31) return value;
  throw new SqlError('numericValueOutOfRange', 'number is out of range');
}

/** Hands out the arguments in turn, going on from the last one that was named by position. */
class ArgumentCursor {
  private next = 0;

  constructor(private readonly texts: readonly (string | null)[]) {}

  take(position: string | undefined): string | null {
    if (position !== undefined) this.next = inRange(Number(position)) - 1;
    if (this.next < 0)
      throw invalid('format specifies argument 0, but arguments are numbered from 1');
    if (this.next >= this.texts.length) throw invalid('too few arguments for format()');
    return this.texts[this.next++];
  }
}

function convert(text: string | null, type: string): string {
  if (type === 's') return text ?? '';
  if (type === 'L') return quoteLiteral(text);
  if (text !== null) return quoteIdentifier(text);
  throw new SqlError('nullValueNotAllowed', 'null values cannot be formatted as an SQL identifier');
}

function expand(specifier: RegExpMatchArray, cursor: ArgumentCursor): string {
  const [whole, position, flags, digits = '0', star, widthPosition, dollar, type] = specifier;
  if (whole === '%%') return '%';
  if (type === '') throw invalid('unterminated format() type specifier', HINT);
  if (dollar === '') throw invalid('width argument position must be ended by "$"');
  if (!'sIL'.includes(type)) throw invalid(`unrecognized format() type specifier "${type}"`, HINT);
  const width = inRange(
    star ? int4Type.parse(cursor.take(widthPosition) ?? '0', DEFAULT_FORMAT) : Number(digits),
  );
  const text = convert(cursor.take(position), type);
  const padding = repeat(' ', Math.abs(width) - characterCount(text));
  return flags !== '' || width < 0 ? text + padding : padding + text;
}

/** SQL's `format`, over the arguments' text forms. */
export function fillTemplate(template: string, texts: readonly (string | null)[]): string {
  const cursor = new ArgumentCursor(texts);
  let result = '';
  let copied = 0;
  for (const specifier of template.matchAll(SPECIFIER)) {
    result = concatenate(
      result,
      template.slice(copied, specifier.index) + expand(specifier, cursor),
    );
    copied = specifier.index + specifier[0].length;
  }
  return result + template.slice(copied);
}
