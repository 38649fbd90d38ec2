/** The worked examples of the thesis's chapter 5, on the code that plans real queries. */
import { describe, expect, test } from 'vitest';
import {
  across,
  blocking,
  inSequence,
  oneAfterAnother,
  streaming,
  together,
  totalOf,
} from '../../src/optimizer/cost/timing.ts';
import { atOnce, costValue, IDLE, inTurn } from '../../src/optimizer/cost/usage.ts';
import { makeStep, totalWork, UNFINISHED } from '../../src/optimizer/step.ts';
import { ParPrune } from '../../src/optimizer/topaz/parprune.ts';
import { Parallelizer } from '../../src/optimizer/topaz/topaz.ts';
import { ColumnFactory } from '../../src/plan/expression.ts';
import { OPTIONS } from './support/planner.ts';

const usage = (time, cpu = 0, io = 0) => ({ time, cpu, io, traffic: 0 });
/** The examples leave out starts, and the wait for a river's first page. */
const river = (block, materializes = false) =>
  across(block, { start: IDLE, deliveries: Infinity, materializes });

describe('§5.3.7: a merge join of 5, a sort of 10 on its left, and a block of 15 on its right', () => {
  const sort = blocking(streaming(usage(10)));
  const right = streaming(usage(15));
  const joined = (input) => streaming(usage(5), together(sort, input));
  const componentsOf = (timing) => ({
    begin: timing.begin.time,
    process: timing.process.time,
    max: timing.beside.time,
    end: timing.ahead.time,
    total: totalOf(timing).time,
  });

  test('a WAIT river holds the block back until the sort is done', () => {
    const expected = { begin: 10, process: 5, max: 15, end: 0, total: 25 };
    expect(componentsOf(joined(river(right)))).toEqual(expected);
  });

  test('a materializing river lets it run from the start', () => {
    const expected = { begin: 10, process: 5, max: 0, end: 15, total: 15 };
    expect(componentsOf(joined(river(right, true)))).toEqual(expected);
  });

  test('a block that ends in a blocking operator runs beside the sort, but not the join', () => {
    const expected = { begin: 15, process: 5, max: 0, end: 0, total: 20 };
    expect(componentsOf(joined(river(blocking(right))))).toEqual(expected);
  });

  test('on one processor, all three take as long as their work', () => {
    const busy = (time) => usage(time, time);
    const block = streaming(busy(15));
    const totals = [river(block), river(block, true), river(blocking(block))].map((input) =>
      totalOf(streaming(busy(5), together(blocking(streaming(busy(10))), input))),
    );
    expect(totals).toEqual([busy(30), busy(30), busy(30)]);
  });
});

describe('fronts', () => {
  const sortOver = (front, sorting) =>
    blocking(streaming(usage(sorting), river(blocking(streaming(usage(front))))));

  test('figure 5.5: sorts in one block take turns, while the blocks under them overlap', () => {
    expect(together(sortOver(8, 3), sortOver(9, 4)).begin.time).toBe(8 + 3 + 4);
    expect(together(sortOver(8, 3), sortOver(20, 4)).begin.time).toBe(20 + 4);
  });

  test('nothing overlaps a table that a join filter waits for', () => {
    expect(oneAfterAnother(sortOver(8, 3), sortOver(9, 4)).begin.time).toBe(8 + 3 + 9 + 4);
  });

  test('an input that is read later overlaps the earlier one only if its river materializes', () => {
    const totalWith = (materializes) =>
      totalOf(inSequence(streaming(usage(10)), river(streaming(usage(8)), materializes))).time;
    expect([totalWith(false), totalWith(true)]).toEqual([18, 10]);
  });

  test("a river's first delivery comes before its receiver can start", () => {
    const sending = { start: usage(1), deliveries: 4, materializes: false };
    const timing = streaming(usage(20), across(streaming(usage(12)), sending));
    expect([timing.begin.time, totalOf(timing).time]).toEqual([1 + 3, 1 + 3 + 20]);
  });
});

describe('resource vectors', () => {
  test('example 5.1: the longer time covers the use of both resources', () => {
    expect(atOnce(usage(10, 5, 7), usage(7, 5, 2))).toEqual(usage(10, 10, 9));
  });

  test('example 5.2: contention for the second resource makes it longer', () => {
    expect(atOnce(usage(10, 5, 7), usage(7, 5, 6))).toEqual(usage(13, 10, 13));
  });

  test('in turn, everything adds up', () => {
    expect(inTurn(usage(10, 5, 7), usage(7, 5, 6))).toEqual(usage(17, 10, 13));
  });

  test('the pruning metric is the time without its factors, and with them prefers thrift', () => {
    const [frugal, hasty] = [usage(100, 25), usage(98, 90)];
    expect(costValue(hasty, 1, { resources: 0, tasks: 0 })).toBe(98);
    expect(costValue(frugal, 0.25, { resources: 0.1, tasks: 0 })).toBe(102.5);
    expect(costValue(hasty, 1, { resources: 0.1, tasks: 0.5 })).toBe(160.5);
  });
});

/**
 * Our copy of the figure has its numbers but not their places. They are placed here so as to give
 * every sum that the text names: 80, 56, 21, 31 and 20. The order of the four small costs under the
 * right aggregation is a guess, on which nothing below depends. An append stands for the merge join,
 * under which Midas would keep the function in one share to preserve its order.
 */
describe('figure 5.9, with four processors', () => {
  const UNIT = 100e6;
  const OPERATORS = {
    scan: { kind: 'table-scan', predicates: [], joinFilters: [], sources: [], parallel: false },
    project: { kind: 'project', assignments: [] },
    aggregate: { kind: 'hash-aggregate', phase: 'complete', keys: [], aggregates: [] },
    join: { kind: 'hash-join', type: 'inner', keys: [], residual: [] },
    append: { kind: 'append', inputColumns: [] },
  };
  const steps = [];
  function node(name, kind, cost, ...inputs) {
    const operator = { ...UNFINISHED, ...OPERATORS[kind], name };
    const volume = { rows: 1e6, width: 8, columnCount: 1 };
    steps.push(makeStep(operator, inputs, volume, cost * UNIT));
    return steps.at(-1);
  }
  const a = node('Aggr1', 'aggregate', 12, node('Rel1', 'scan', 8));
  const b = node('UDF', 'project', 18, node('Rel2', 'scan', 13));
  const join = node('Hjoin', 'join', 5, node('Rel3', 'scan', 4), node('Rel4', 'scan', 5));
  const c = node('Aggr2', 'aggregate', 6, node('Proj2', 'project', 1, join));
  const left = node('Proj', 'project', 1, node('Mjoin', 'append', 4, a, b));
  const root = node('Sel', 'project', 0, node('Union', 'append', 3, left, c));
  const parprune = new ParPrune(root, 4, true);
  const namesWhere = (test) => steps.filter(test).map(({ operator }) => operator.name);
  const parOf = (step) => parprune.highestDop(totalWork(step));

  test('the average cost is 20 for a processor and 8 for an operator', () => {
    const measures = [parprune.work, parprune.workPerWorker, parprune.workPerOperator];
    expect(measures).toEqual([80 * UNIT, 20 * UNIT, 8 * UNIT]);
  });

  // The text says "exceed", but its six edges and four drivers include a cost of 20 and one of 8.
  test('six edges may get a pipe', () => {
    const below = namesWhere((step) => step !== root && parprune.meritsPipeline(totalWork(step)));
    expect(below).toEqual(['Aggr1', 'UDF', 'Aggr2', 'Mjoin', 'Proj', 'Union']);
  });

  test('four operators are drivers', () => {
    const drivers = namesWhere((step) => parprune.isDriver(step));
    expect(drivers).toEqual(['Rel1', 'Aggr1', 'Rel2', 'UDF']);
  });

  test('par is 4 at the top, 3 on the left, 2 at the function, and 1 elsewhere', () => {
    expect([root, left, b, a, c].map(parOf)).toEqual([4, 3, 2, 1, 1]);
  });

  function blocksAfter(topazPhases) {
    // Splitting an aggregation would cost it anew, and lose the figure's number.
    const options = { ...OPTIONS, topazPhases, disabledRules: new Set(['split-aggregate']) };
    const { step, prediction } = new Parallelizer({ options }, new ColumnFactory(0)).topBlock(root);
    const senders = ({ operator, inputs }) => [
      ...(operator.kind === 'exchange' ? [`${inputs[0].operator.name} × ${operator.dop}`] : []),
      ...inputs.flatMap(senders),
    ];
    return { senders: senders(step), time: (prediction.lastRow * 1000) / UNIT };
  }

  // The thesis cuts above Aggr1 and not above Proj, with operators whose blocking we can't read off
  // the figure. Here Aggr1 is asked for rows first, so a pipe there would overlap nothing more.
  test('phase 1 makes three pipes, two of them where the thesis does', () => {
    expect(blocksAfter(1).senders).toEqual(['Proj × 1', 'UDF × 1', 'Aggr2 × 1']);
  });

  test('phase 2 gives shares to the function alone, and two of them', () => {
    expect(blocksAfter(2).senders.filter((block) => !block.endsWith('× 1'))).toEqual(['UDF × 2']);
  });

  test('each of the first three phases shortens the plan, but never below its work over four', () => {
    const times = [0, 1, 2, 3].map((phases) => blocksAfter(phases).time);
    expect(times[0]).toBe(80);
    for (const phase of [1, 2, 3]) expect(times[phase]).toBeLessThan(times[phase - 1]);
    expect(times[3]).toBeGreaterThan(20);
  });
});
