import { SqlError } from '../../errors/sql-error.ts';
import type { TypeDefinition } from '../../types/definition.ts';
import { int4Type, int8Type } from '../../types/integers.ts';
import {
  addNumeric,
  classOf,
  compareNumeric,
  divideNumeric,
  floorNumeric,
  subtractNumeric,
} from '../../types/numeric/arithmetic.ts';
import { numericType } from '../../types/numeric/definition.ts';
import { ONE, wholeNumeric } from '../../types/numeric/digits.ts';
import type { Datum, Numeric, Value } from '../../types/value.ts';
import {
  defineTableFunction,
  type FunctionFamily,
  type Progression,
  type TableFunction,
} from '../declaration.ts';

function zeroStep(): SqlError {
  return new SqlError('invalidParameterValue', 'step size cannot equal zero');
}

function* int4Series(start: number, stop: number, step = 1): Iterable<number> {
  if (step === 0) throw zeroStep();
  for (let value = start; step > 0 ? value <= stop : value >= stop; value += step) yield value;
}

function* int8Series(start: bigint, stop: bigint, step = 1n): Iterable<bigint> {
  if (step === 0n) throw zeroStep();
  for (let value = start; step > 0n ? value <= stop : value >= stop; value += step) yield value;
}

function progression(values: readonly Value[]): Progression {
  const [start, stop, step = 1n] = values.map((value) =>
    typeof value === 'bigint' ? value : BigInt(Number(value)),
  );
  if (step === 0n) throw zeroStep();
  const isEmpty = step > 0n ? stop < start : stop > start;
  return { start, step, count: isEmpty ? 0n : (stop - start) / step + 1n };
}

function checkFinite({ special }: Numeric, role: string): void {
  if (!special) return;
  const message = `${role} cannot be ${special === 'NaN' ? 'NaN' : 'infinity'}`;
  throw new SqlError('invalidParameterValue', message);
}

function* numericSeries(start: Numeric, stop: Numeric, step = ONE): Iterable<Numeric> {
  checkFinite(start, 'start value');
  checkFinite(stop, 'stop value');
  checkFinite(step, 'step size');
  const direction = classOf(step);
  if (direction === 0) throw zeroStep();
  for (
    let value = start;
    compareNumeric(value, stop) !== direction;
    value = addNumeric(value, step)
  ) {
    yield value;
    // The value past the end might overflow.
    if (compareNumeric(value, stop) === 0) return;
  }
}

/** A series that will fail has no rows: its error belongs to the run, not to the plan. */
function seriesLength([start, stop, step = ONE]: readonly Numeric[]): number {
  if (start.special || stop.special || step.unscaled === 0n) return 0;
  const steps = Number(floorNumeric(divideNumeric(subtractNumeric(stop, start), step)).unscaled);
  return Math.min(Math.max(steps + 1, 0), Number.MAX_SAFE_INTEGER);
}

function seriesOf<T extends Datum>(
  type: TypeDefinition<T>,
  series: (start: T, stop: T, step?: T) => Iterable<T>,
  toNumeric: (value: NoInfer<T>) => Numeric,
): TableFunction[] {
  const common = { name: 'generate_series', result: type };
  return [
    defineTableFunction({
      ...common,
      parameters: [type, type],
      rows: ([start, stop]) => series(start, stop),
      estimateRows: ([start, stop]) => seriesLength([start, stop].map(toNumeric)),
    }),
    defineTableFunction({
      ...common,
      parameters: [type, type, type],
      rows: ([start, stop, step]) => series(start, stop, step),
      estimateRows: ([start, stop, step]) => seriesLength([start, stop, step].map(toNumeric)),
    }),
  ];
}

export const seriesFamily: FunctionFamily = {
  functions: [
    ...[
      ...seriesOf(int4Type, int4Series, wholeNumeric),
      ...seriesOf(int8Type, int8Series, wholeNumeric),
    ].map((series) => ({ ...series, progression })),
    ...seriesOf(numericType, numericSeries, (value) => value),
  ],
};
