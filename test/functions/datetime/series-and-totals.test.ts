import { describe, expect, it } from 'vitest';
import { aggregateFunction, tableFunction } from '../../../src/functions/registry.ts';
import { intervalType, timestamptzType } from '../../../src/types/datetime/index.ts';
import { call, CONTEXT } from './call.ts';

function series(...texts) {
  const declared = tableFunction('generate_series(timestamptz,timestamptz,interval)');
  const values = texts.map((text, index) => declared.parameters[index].parse(text, CONTEXT));
  return Array.from(declared.rows(values, CONTEXT), (row) => timestamptzType.format(row, CONTEXT));
}

/** Each list is summed apart, as by one worker. */
function aggregate(name, ...lists) {
  const { start, update, merge, finish } = aggregateFunction(`${name}(interval)`);
  const add = (state, text) => update(state, [intervalType.parse(text, CONTEXT)]);
  const result = finish(lists.map((list) => list.reduce(add, start())).reduce(merge));
  return result && intervalType.format(result, CONTEXT);
}

describe('generate_series', () => {
  it('keeps the wall-clock time across a change of offset', () => {
    expect(series('2013-03-11', '2013-03-10', '-1 day')).toEqual([
      '2013-03-11 00:00:00-05',
      '2013-03-10 00:00:00-06',
    ]);
  });

  it('is empty when the step leads away, and refuses one of no length', () => {
    expect(series('2013-03-11', '2013-03-10', '1 hour')).toEqual([]);
    expect(() => series('2013-03-10', '2013-03-11', '1 day -24:00')).toThrow('cannot equal zero');
  });
});

describe('sum and avg of intervals', () => {
  it('merge partial states', () => {
    expect(aggregate('sum', ['1 mon', '1 day'], [], ['3:00'])).toBe('1 mon 1 day 03:00:00');
    expect(aggregate('avg', ['1 mon', '1 day'], [], ['3:00'])).toBe('10 days 09:00:00');
  });

  it('are NULL without rows, and fail when the sum is out of range', () => {
    expect(aggregate('avg', [])).toBeNull();
    expect(() => aggregate('sum', ['2147483647 days'], ['1 day'])).toThrow('interval out of range');
  });
});

describe('the present', () => {
  const context = { ...CONTEXT, transactionStart: 0n, statementStart: 1_000_000n };

  it('is fixed for the transaction and for the statement', () => {
    expect(call('now()', [], context)).toBe('1999-12-31 18:00:00-06');
    expect(call('statement_timestamp()', [], context)).toBe('1999-12-31 18:00:01-06');
    expect(call('age(timestamp)', ['1998-11-30'], context)).toBe('1 year 1 mon 1 day');
  });

  it("follows the system's clock in clock_timestamp", () => {
    const before = Date.now();
    const shown = Date.parse(call('clock_timestamp()', []));
    expect(shown).toBeGreaterThan(before - 1000);
    expect(shown).toBeLessThan(Date.now() + 1000);
  });
});
