/** Reads one row without kernels. It checks in PostgreSQL's order, so its errors are the ones shown. */
import { isUtf8 } from 'node:buffer';
import { evaluateConstant } from '../plan/evaluate.ts';
import { checkRowNotNull } from '../storage/not-null.ts';
import { parseValue } from '../types/registry.ts';
import { decodeUtf8 } from '../types/utf8.ts';
import type { Value } from '../types/value.ts';
import type { RowRecord } from './chunk.ts';
import { at, badFormat } from './copy-errors.ts';
import { type Field, forced, splitFields } from './fields.ts';
import { type CopyTarget, dialectOf } from './options.ts';

/** The error shows a whole sequence, even if that reaches past the line's end. */
const LONGEST_SEQUENCE = 4;

export function isValidText(bytes: Buffer): boolean {
  return isUtf8(bytes) && !bytes.includes(0);
}

function withFields<T>(
  { table, positions, options }: CopyTarget,
  data: Buffer,
  { start, end, line }: RowRecord,
  use: (fields: Field[]) => T,
): T {
  const bytes = data.subarray(start, end);
  if (!isValidText(bytes)) {
    at({ table, line }, () => decodeUtf8(data.subarray(start, end + LONGEST_SEQUENCE - 1)));
  }
  const hasNoFields = positions.length === 0 && bytes.length === 0;
  return at({ table, line, text: bytes.toString() }, () =>
    use(hasNoFields ? [] : splitFields(bytes, dialectOf(options))),
  );
}

export function readRow(target: CopyTarget, data: Buffer, record: RowRecord): Value[] {
  const { table, positions, defaults, options, context } = target;
  return withFields(target, data, record, (fields) => {
    if (fields.length > positions.length) throw badFormat('extra data after last expected column');
    const row = table.columns.map((): Value => null);
    positions.forEach((position, index) => {
      const { name, type } = table.columns[position];
      if (index >= fields.length) throw badFormat(`missing data for column "${name}"`);
      const text = forced(fields[index], index, options);
      if (text === null) return;
      const place = { table, line: record.line, column: name, text };
      row[position] = at(place, () => parseValue(text, type, context));
    });
    for (const { position, expression } of defaults) {
      row[position] = evaluateConstant(expression, context);
    }
    checkRowNotNull(table, row, context);
    return row;
  });
}

export function checkHeader(target: CopyTarget, data: Buffer, record: RowRecord): void {
  const { table, positions, options } = target;
  if (options.header !== 'match' && isValidText(data.subarray(record.start, record.end))) return;
  withFields(target, data, record, (fields) => {
    if (fields.length !== positions.length) {
      const counts = `got ${fields.length}, expected ${positions.length}`;
      throw badFormat(`wrong number of fields in header line: ${counts}`);
    }
    fields.forEach((field, index) => {
      const { name } = table.columns[positions[index]];
      if (field === name) return;
      const got = field === null ? `null value ("${options.nullText}")` : `"${field}"`;
      const mismatch = `column name mismatch in header line field ${index + 1}`;
      throw badFormat(`${mismatch}: got ${got}, expected "${name}"`);
    });
  });
}
