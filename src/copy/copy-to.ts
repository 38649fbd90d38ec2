import type { FormatContext } from '../types/definition.ts';
import { definitionOf } from '../types/registry.ts';
import type { SqlType } from '../types/sql-type.ts';
import type { Datum, Value } from '../types/value.ts';
import { CONTROL_ESCAPES, type CopyOptions } from './options.ts';

export interface CopiedColumn {
  readonly name: string;
  readonly type: SqlType;
}

type FieldWriter = (text: string, isQuoteForced: boolean) => string;

const ESCAPE_LETTERS = new Map<string, string>(
  Object.entries(CONTROL_ESCAPES).map(([letter, control]) => [control, letter]),
);

function anyOf(characters: readonly string[], flags?: string): RegExp {
  const codes = characters.map((character) => character.charCodeAt(0).toString(16));
  return new RegExp(`[${codes.map((code) => `\\x${code.padStart(2, '0')}`).join('')}]`, flags);
}

function textWriter({ delimiter }: CopyOptions): FieldWriter {
  const special = anyOf(['\\', delimiter, ...ESCAPE_LETTERS.keys()], 'g');
  return (text) => text.replace(special, (found) => `\\${ESCAPE_LETTERS.get(found) ?? found}`);
}

function csvWriter(options: CopyOptions, isOnlyField: boolean): FieldWriter {
  const { delimiter, quote, escape, nullText } = options;
  const special = anyOf([delimiter, quote, '\n', '\r']);
  const escaped = anyOf([quote, escape], 'g');
  return (text, isQuoteForced) => {
    const looksLikeMarker = text === nullText || (isOnlyField && text === '\\.');
    if (!isQuoteForced && !looksLikeMarker && !special.test(text)) return text;
    return quote + text.replace(escaped, (found) => escape + found) + quote;
  };
}

/** The lines of COPY TO, each with its newline. */
export class CopyFormatter {
  private readonly writeField: FieldWriter;
  private readonly formats: readonly ((value: Datum) => string)[];

  constructor(
    private readonly columns: readonly CopiedColumn[],
    private readonly options: CopyOptions,
    context: FormatContext,
  ) {
    this.writeField =
      options.format === 'csv' ? csvWriter(options, columns.length === 1) : textWriter(options);
    this.formats = columns.map(({ type }, index) => {
      const definition = definitionOf(type);
      const isQuoteForced = options.forceQuote.includes(index);
      return (value) => this.writeField(definition.format(value, context), isQuoteForced);
    });
  }

  header(): string | undefined {
    if (!this.options.header) return undefined;
    return this.line(this.columns.map(({ name }) => this.writeField(name, false)));
  }

  row(values: readonly Value[]): string {
    const { nullText } = this.options;
    return this.line(
      values.map((value, index) => (value === null ? nullText : this.formats[index](value))),
    );
  }

  private line(fields: readonly string[]): string {
    return `${fields.join(this.options.delimiter)}\n`;
  }
}
