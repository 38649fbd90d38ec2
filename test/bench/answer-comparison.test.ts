import { describe, expect, test } from 'vitest';
import { findDifference, referenceAnswer } from '../../bench/answers.ts';
import { DuckDbEngine } from '../../bench/engines/duckdb.ts';

const unordered = { name: 'Q', body: '', sortColumns: [] };
const single = (kind, cell, name = 'value') => ({ columns: [{ name, kind }], rows: [[cell]] });

describe('values', () => {
  test.each([
    ['decimal', '1.50', 'decimal', '1.5000'],
    ['decimal', '0.0000', 'decimal', '0'],
    ['decimal', '100.00', 'decimal', '100'],
    ['float', '0.3333333333333333', 'decimal', '0.33333333333333333333'],
    ['float', 'NaN', 'float', 'NaN'],
    ['text', 'PERU', 'padded', 'PERU   '],
    ['float', null, 'decimal', null],
  ])('%s %j allows %s %j', (expectedKind, expected, actualKind, actual) => {
    expect(
      findDifference(unordered, single(expectedKind, expected), single(actualKind, actual)),
    ).toBeUndefined();
  });

  test.each([
    ['decimal', '12345678901234567890.01', 'decimal', '12345678901234567890.02'],
    ['decimal', '100', 'decimal', '10'],
    ['decimal', '0', 'decimal', null],
    ['decimal', '1', 'text', '1'],
    ['float', '0.3333333333333333', 'decimal', '0.3333333333'],
    ['float', '0', 'decimal', null],
    ['float', '1', 'float', 'NaN'],
    ['float', '1', 'float', 'Infinity'],
    ['text', 'PERU', 'text', 'PERU '],
    ['text', 'PERU', 'padded', ' PERU'],
    ['text', '1.0', 'text', '1'],
    ['text', '', 'text', null],
  ])('%s %j refuses %s %j', (expectedKind, expected, actualKind, actual) => {
    expect(
      findDifference(unordered, single(expectedKind, expected), single(actualKind, actual)),
    ).toBeDefined();
  });

  test('a column must have its name', () => {
    expect(findDifference(unordered, single('text', 'a'), single('text', 'a', 'other'))).toBe(
      'has the columns (other), not (value)',
    );
  });
});

describe('rows', () => {
  const ranked = { ...unordered, sortColumns: ['rank'] };
  const limited = { ...ranked, limit: 2 };
  const answer = (rows) => ({
    columns: [
      { name: 'rank', kind: 'decimal' },
      { name: 'label', kind: 'text' },
    ],
    rows: rows.split(' ').map((row) => [...row]),
  });
  const difference = (query, rows) => findDifference(query, answer('1a 2b 2c 3d'), answer(rows));

  test('may come in any order that the query allows', () => {
    expect(difference(unordered, '3d 2b 1a 2c')).toBeUndefined();
    expect(difference(ranked, '1a 2c 2b 3d')).toBeUndefined();
    expect(difference(ranked, '2b 1a 2c 3d')).toBe('has ["2","b"] in row 1, not ["1","a"]');
  });

  test('are neither missing, extra nor repeated', () => {
    expect(difference(ranked, '1a 2b 2c')).toBe('has 3 rows, not 4');
    expect(difference(limited, '1a 2b 2c')).toBe('has 3 rows, not 2');
    expect(difference(ranked, '1a 2b 2b 3d')).toMatch('row 3');
  });

  test('at a limit may be any of the tied rows, but no other', () => {
    expect(difference(limited, '1a 2b')).toBeUndefined();
    expect(difference(limited, '1a 2c')).toBeUndefined();
    expect(difference(limited, '1a 2x')).toMatch('row 2');
    expect(difference(limited, '1a 3d')).toMatch('row 2');
  });

  test('of the reference reach the end of a long tie', async () => {
    const database = await DuckDbEngine.open(1);
    const body = 'SELECT n // 100 AS rank, n FROM range(10000) AS numbers (n) ORDER BY rank';
    const { rows } = await referenceAnswer(database, { ...limited, body });
    await database.close();
    expect(rows.filter(([rank]) => rank === '0')).toHaveLength(100);
    expect(rows.length).toBeLessThan(10_000);
  });
});
