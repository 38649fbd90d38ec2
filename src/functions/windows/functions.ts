import { SqlError } from '../../errors/sql-error.ts';
import type { TypeDefinition } from '../../types/definition.ts';
import { float8Type } from '../../types/floats.ts';
import { int4Type, int8Type } from '../../types/integers.ts';
import { anyCompatibleType, anyElementType } from '../../types/polymorphic.ts';
import { type FunctionFamily, idOf } from '../declaration.ts';
import { NO_ROW, type WindowFunction, type WindowStep } from './declaration.ts';

function define(declared: Omit<WindowFunction, 'kind' | 'id'>): WindowFunction {
  return { kind: 'window', id: idOf(declared), ...declared };
}

function ranking(name: string, result: TypeDefinition, step: WindowStep): WindowFunction {
  return define({ name, parameters: [], result, gives: 'number', open: () => step });
}

function counting(
  name: string,
  counts: WindowFunction['counts'],
  step: WindowStep,
): WindowFunction {
  return { ...ranking(name, int8Type, step), counts };
}

function picking(
  name: string,
  parameters: readonly TypeDefinition[],
  step: WindowStep,
  readsFrame = false,
): WindowFunction {
  const countAt = parameters.length > 1 ? 1 : undefined;
  const result = parameters[0];
  return define({ name, parameters, result, gives: 'row', readsFrame, countAt, open: () => step });
}

function neighbours(name: string, direction: 1 | -1): WindowFunction[] {
  const step: WindowStep = ({ row, partitionStart, partitionEnd }, distance) => {
    if (distance === null) return null;
    const other = row + direction * distance;
    return other >= partitionStart && other < partitionEnd ? other : NO_ROW;
  };
  return [
    picking(name, [anyElementType], step),
    picking(name, [anyElementType, int4Type], step),
    picking(name, [anyCompatibleType, int4Type, anyCompatibleType], step),
  ];
}

/** The first row that has an argument fixes the buckets, of which the earlier ones may be larger. */
function openBuckets(): WindowStep {
  let [first, size, larger] = [NO_ROW, 0, 0];
  return ({ row, partitionStart, partitionEnd }, buckets) => {
    if (first < partitionStart) {
      if (buckets === null) return null;
      if (buckets <= 0) {
        const message = 'argument of ntile must be greater than zero';
        throw new SqlError('invalidArgumentForNtileFunction', message);
      }
      const rows = partitionEnd - partitionStart;
      [first, size, larger] = [row, Math.floor(rows / buckets), rows % buckets];
    }
    const index = row - first;
    const isInLarger = index < larger * (size + 1);
    return 1 + Math.floor(isInLarger ? index / (size + 1) : (index - larger) / size);
  };
}

const nthValue: WindowStep = (place, ordinal) => {
  if (ordinal === null) return null;
  if (ordinal > 0) return place.frameRow(ordinal - 1);
  const message = 'argument of nth_value must be greater than zero';
  throw new SqlError('invalidArgumentForNthValueFunction', message);
};

export const windowFamily: FunctionFamily = {
  functions: [
    counting('row_number', 'rows', (place) => place.row - place.partitionStart + 1),
    counting('rank', 'lesser rows', (place) => place.peersStart - place.partitionStart + 1),
    counting('dense_rank', 'lesser groups', (place) => place.earlierGroups + 1),
    ranking(
      'percent_rank',
      float8Type,
      ({ peersStart, partitionStart, partitionEnd }) =>
        (peersStart - partitionStart) / Math.max(1, partitionEnd - partitionStart - 1),
    ),
    ranking(
      'cume_dist',
      float8Type,
      ({ peersEnd, partitionStart, partitionEnd }) =>
        (peersEnd - partitionStart) / (partitionEnd - partitionStart),
    ),
    define({
      name: 'ntile',
      parameters: [int4Type],
      result: int4Type,
      gives: 'number',
      countAt: 0,
      open: openBuckets,
    }),
    ...neighbours('lag', -1),
    ...neighbours('lead', 1),
    picking('first_value', [anyElementType], (place) => place.frameRow(0), true),
    picking('last_value', [anyElementType], (place) => place.frameRow(place.frameSize() - 1), true),
    picking('nth_value', [anyElementType, int4Type], nthValue, true),
  ],
};
