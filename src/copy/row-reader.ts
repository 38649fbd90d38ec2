/** Reads one row without kernels. It checks in PostgreSQL's order, so its errors are the ones shown. */
import { evaluateConstant } from '../plan/evaluate.ts';
import { checkRowNotNull } from '../storage/not-null.ts';
import { parseValue } from '../types/registry.ts';
import type { Value } from '../types/value.ts';
import type { RowRecord } from './chunk.ts';
import { at, badFormat } from './copy-errors.ts';
import { checkEncoding } from './encoding.ts';
import { type Field, forced, splitFields } from './fields.ts';
import { type CopyTarget, dialectOf } from './options.ts';

function withFields<T>(
  target: CopyTarget,
  data: Buffer,
  record: RowRecord,
  use: (fields: Field[]) => T,
): T {
  const { table, positions, options } = target;
  checkEncoding(target, data, record);
  const bytes = data.subarray(record.start, record.end);
  const hasNoFields = positions.length === 0 && bytes.length === 0;
  return at({ table, line: record.line, text: bytes.toString() }, () =>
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
  if (options.header !== 'match') return checkEncoding(target, data, record);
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
