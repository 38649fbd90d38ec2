import type { CopyStmt, DefElem } from 'libpg-query';
import type { Table } from '../../catalog/catalog.ts';
import type { CopyOptions } from '../../copy/options.ts';
import { encodingNamed } from '../../copy/transcoding.ts';
import { SqlError, unsupported } from '../../errors/sql-error.ts';
import { itemsOf, namesOf } from '../../parser/nodes.ts';
import { columnPositions } from './assignment.ts';
import { booleanOption, optionsOf, textOption } from './options.ts';

const GENERAL_OPTIONS = ['format', 'delimiter', 'null', 'header', 'encoding', 'freeze'];
const CSV_OPTIONS = ['quote', 'escape', 'force_quote', 'force_not_null', 'force_null'];

type Written = ReadonlyMap<string, DefElem>;

/** `columns` are the names of the copied columns, in the order of the data. */
export function bindCopyOptions(
  copy: CopyStmt,
  columns: readonly string[],
  table: Table | undefined,
): CopyOptions {
  const written = indexOptions(optionsOf(copy.options));
  const reading = copy.is_from ?? false;
  const text = (name: string, fallback: string): string => {
    const option = written.get(name);
    return option ? textOption(option) : fallback;
  };
  const format = formatOf(written.get('format'));
  const csv = format === 'csv';
  const quote = text('quote', '"');
  const marks = {
    format,
    delimiter: text('delimiter', csv ? ',' : '\t'),
    quote,
    escape: text('escape', quote),
    nullText: text('null', csv ? '' : '\\N'),
  };
  checkApplicable(written, csv, reading);
  checkMarks(marks);
  const forced = (name: string) => forcedColumns(written.get(name), columns, table);
  const [encoding, freeze] = [written.get('encoding'), written.get('freeze')];
  return {
    ...marks,
    encoding: encoding && encodingNamed(textOption(encoding), encoding.location),
    freeze: freeze && booleanOption(freeze),
    header: headerOf(written.get('header'), reading),
    forceQuote: forced('force_quote'),
    forceNotNull: forced('force_not_null'),
    forceNull: forced('force_null'),
  };
}

function indexOptions(options: readonly DefElem[]): Written {
  const written = new Map<string, DefElem>();
  for (const option of options) {
    const { defname: name = '', location } = option;
    if (!GENERAL_OPTIONS.includes(name) && !CSV_OPTIONS.includes(name)) {
      throw new SqlError('syntaxError', `option "${name}" not recognized`, { location });
    }
    if (written.has(name)) {
      throw new SqlError('syntaxError', 'conflicting or redundant options', { location });
    }
    written.set(name, option);
  }
  return written;
}

function formatOf(option: DefElem | undefined): CopyOptions['format'] {
  const format = option ? textOption(option) : 'text';
  const location = option?.location;
  if (format === 'text' || format === 'csv') return format;
  if (format === 'binary') throw unsupported('COPY in binary format', location);
  throw new SqlError('invalidParameterValue', `COPY format "${format}" not recognized`, {
    location,
  });
}

function headerOf(option: DefElem | undefined, reading: boolean): CopyOptions['header'] {
  if (!option) return false;
  if (!option.arg || textOption(option).toLowerCase() !== 'match') {
    return booleanOption(option, 'a Boolean value or "match"');
  }
  if (reading) return 'match';
  throw new SqlError('featureNotSupported', 'cannot use "match" with HEADER in COPY TO');
}

function checkApplicable(written: Written, csv: boolean, reading: boolean): void {
  for (const name of written.keys()) {
    const refuse = (why: string) =>
      new SqlError('featureNotSupported', `COPY ${name.replaceAll('_', ' ')} ${why}`);
    if (!csv && CSV_OPTIONS.includes(name)) throw refuse('available only in CSV mode');
    if (name === 'force_quote' && reading) throw refuse('only available using COPY TO');
    if (name.endsWith('_null') && !reading) throw refuse('only available using COPY FROM');
  }
}

/** The marks must leave only one way to read the data. */
function checkMarks(
  marks: Pick<CopyOptions, 'format' | 'delimiter' | 'quote' | 'escape' | 'nullText'>,
): void {
  const { format, delimiter, quote, nullText } = marks;
  const invalid = (message: string) => new SqlError('invalidParameterValue', message);
  const refused = (message: string) => new SqlError('featureNotSupported', message);
  for (const name of ['delimiter', 'quote', 'escape'] as const) {
    if (Buffer.byteLength(marks[name]) !== 1) {
      throw refused(`COPY ${name} must be a single one-byte character`);
    }
  }
  if (/[\r\n]/.test(delimiter))
    throw invalid('COPY delimiter cannot be newline or carriage return');
  if (/[\r\n]/.test(nullText)) {
    throw invalid('COPY null representation cannot use newline or carriage return');
  }
  if (format === 'text' && /[\\.a-z\d]/.test(delimiter)) {
    throw invalid(`COPY delimiter cannot be "${delimiter}"`);
  }
  if (format === 'csv' && delimiter === quote)
    throw invalid('COPY delimiter and quote must be different');
  if (nullText.includes(delimiter))
    throw refused('COPY delimiter must not appear in the NULL specification');
  if (format === 'csv' && nullText.includes(quote)) {
    throw refused('CSV quote character must not appear in the NULL specification');
  }
}

function forcedColumns(
  option: DefElem | undefined,
  columns: readonly string[],
  table: Table | undefined,
): number[] {
  if (!option) return [];
  const { defname = '', arg, location } = option;
  if (defname === 'force_quote' && arg && 'A_Star' in arg) return [...columns.keys()];
  const names = namesOf(itemsOf(arg));
  if (names.length === 0) {
    const message = `argument to option "${defname}" must be a list of column names`;
    throw new SqlError('invalidParameterValue', message, { location });
  }
  if (table)
    columnPositions(
      table,
      names.map((name) => ({ name })),
    );
  return names.map((name) => {
    if (columns.includes(name)) return columns.indexOf(name);
    if (!table) throw new SqlError('undefinedColumn', `column "${name}" does not exist`);
    const message = `${defname.toUpperCase()} column "${name}" not referenced by COPY`;
    throw new SqlError('invalidColumnReference', message);
  });
}
