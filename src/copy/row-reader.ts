/** Reads one row without kernels. It checks in PostgreSQL's order, so its errors are the ones shown. */
import { bytesAt } from '../memory/heap.ts';
import { evaluateConstant } from '../plan/evaluate.ts';
import { RowChecker } from '../storage/row-rules/row-rules.ts';
import { parseValue } from '../types/registry.ts';
import type { Value } from '../types/value.ts';
import { type Chunk, readRecord, type RowRecord } from './chunk.ts';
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

/** Gives a function that throws the first fault of the chunk's row with a number, if it has any. */
export function rowCheckOf(
  target: CopyTarget,
  chunk: Chunk,
  depth: 'syntax' | 'rules',
): (row: number) => void {
  const { rules, defaults, context } = target;
  const data = bytesAt(chunk.bytes, chunk.length);
  let checker: RowChecker | undefined;
  return (row) => {
    const record = readRecord(chunk.records, row);
    withFields(target, data, record, (fields) => {
      const values = parseFields(target, fields, record.line);
      if (depth === 'syntax') return;
      for (const { position, expression } of defaults) {
        values[position] = evaluateConstant(expression, context);
      }
      for (const drawn of chunk.drawn ?? []) values[drawn.position] = drawn.values[row];
      (checker ??= new RowChecker(rules)).complete(values, context);
    });
  };
}

function parseFields(target: CopyTarget, fields: readonly Field[], line: number): Value[] {
  const { table, positions, options, context } = target;
  if (fields.length > positions.length) throw badFormat('extra data after last expected column');
  const values = table.columns.map((): Value => null);
  positions.forEach((position, index) => {
    const { name, type } = table.columns[position];
    if (index >= fields.length) throw badFormat(`missing data for column "${name}"`);
    const text = forced(fields[index], index, options);
    if (text === null) return;
    const place = { table, line, column: name, text };
    values[position] = at(place, () => parseValue(text, type, context));
  });
  return values;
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
