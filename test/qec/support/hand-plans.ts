/** Plans written by hand, and run on real workers with no optimiser or session. */
import { setTimeout as sleep } from 'node:timers/promises';
import { afterAll } from 'vitest';
import { MemoryBudget } from '../../../src/memory/arena.ts';
import { constant } from '../../../src/plan/expression-builders.ts';
import { ColumnFactory } from '../../../src/plan/expression.ts';
import { ExecutionControl } from '../../../src/qec/execution-control.ts';
import { DEFAULT_FORMAT } from '../../../src/types/definition.ts';
import { INTEGER } from '../../../src/types/sql-type.ts';
import { rowAt } from '../../../src/vectors/batch.ts';
import { valueReader } from '../../../src/vectors/values.ts';

const factory = new ColumnFactory();
let nextId = 0;

/** Each operator costs enough to put its block on a worker. */
function operator(fields, inputs, rows = Math.max(...inputs.map(({ estimate }) => estimate.rows))) {
  const own = fields.kind === 'exchange' ? 0 : 1000;
  const totalCost = inputs.reduce((sum, { estimate }) => sum + estimate.totalCost, own);
  const estimate = { rows, width: 8, startupCost: 0, totalCost };
  return { id: nextId++, columns: inputs[0]?.columns, estimate, ...fields };
}

export function values(rows: number[][], width = rows[0].length) {
  const columns = Array.from({ length: width }, (_, at) => factory.create(`c${at}`, INTEGER));
  const constants = rows.map((row) => row.map((value) => constant(value, INTEGER)));
  return operator(
    { kind: 'values-scan', parallel: false, columns, rows: constants },
    [],
    rows.length,
  );
}

export const byFirstColumn = ({ columns }) => [
  { column: columns[0], descending: false, nullsFirst: false },
];

export function exchange(input, dop, river, flow?) {
  return operator({ kind: 'exchange', input, dop, river, flow }, [input]);
}

/** Sends each row to the one of two shares that a column of it names. */
export function deal(input, dop, position, flow?, mergeKeys?) {
  const keys = [input.columns[position]];
  const river = { kind: 'partition', keys, partitions: 2, isUserDefined: true, mergeKeys };
  return exchange(input, dop, river, flow);
}

export const gather = (input) => exchange(input, 2, { kind: 'gather' });

export const merged = (input) =>
  exchange(input, 2, { kind: 'merge', keys: byFirstColumn(input) }, 'wait');

export const sort = (input) =>
  operator({ kind: 'sort', input, keys: byFirstColumn(input) }, [input]);

export function distinct(input) {
  const keys = [input.columns[0]];
  return operator(
    { kind: 'hash-aggregate', phase: 'complete', input, keys, aggregates: [], columns: keys },
    [input],
  );
}

export function append(...inputs) {
  const inputColumns = inputs.map(({ columns }) => columns);
  return operator({ kind: 'append', inputs, inputColumns }, inputs);
}

export function mergeJoin(left, right) {
  const keys = [{ left: left.columns[0], right: right.columns[0], descending: false }];
  const join = { kind: 'merge-join', type: 'inner', left, right, keys, residual: [] };
  return operator(join, [left, right]);
}

export function hashJoin(probe, build) {
  const keys = [{ probe: probe.columns[0], build: build.columns[0], nullsMatch: false }];
  const join = { kind: 'hash-join', type: 'inner', probe, build, keys, residual: [] };
  return operator(join, [probe, build]);
}

/** It gives the plan's first column. */
export const queryOf = (plan) => ({ plan, output: [plan.columns[0]], shared: [] });

export function useEngine(workers = 2, spillDirectory?: string) {
  const budget = new MemoryBudget(64 << 20);
  const control = new ExecutionControl({ workers, budget, spillDirectory });
  afterAll(async () => {
    await control.close();
    budget.dispose();
  });

  function start(query) {
    const environment = { parameters: [], context: DEFAULT_FORMAT, kernels: true, profile: false };
    return control.start(query, { ...environment, riverBuffer: 64 });
  }

  /** Gives the values, or 'stalled' once no thread has anything left to do. */
  async function run(query) {
    const running = start(query);
    let isOver = false;
    const rows = readAll(running).finally(() => (isOver = true));
    rows.catch(() => {});
    for (let idleTurns = 0; idleTurns < 10 && !isOver;) {
      await sleep(1);
      idleTurns = control.busyWorkers === 0 ? idleTurns + 1 : 0;
    }
    const outcome = isOver ? await rows : 'stalled';
    await running.close();
    return outcome;
  }

  return { budget, control, start, run };
}

export async function readAll(running) {
  const rows = [];
  for (let batch = await running.next(); batch; batch = await running.next()) {
    const read = valueReader(batch.vectors[0], INTEGER);
    for (let index = 0; index < batch.count; index++) rows.push(read(rowAt(batch, index)));
  }
  return rows;
}
