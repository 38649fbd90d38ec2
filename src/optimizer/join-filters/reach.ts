/** How far down a hash join's table can drop rows of its probe input. */
import type { Column } from '../../plan/expression.ts';
import type { HashJoin, HashJoinType, JoinKey, TableScan } from '../../plan/physical.ts';
import type { Step } from '../step.ts';

/** A filter that lets more rows through costs about as much as it saves. */
const HIGHEST_SURVIVAL = 0.5;
/** Counted as passing beside the matches, so that no plan rests on a filter that drops everything. */
const MARGIN = 0.02;

const DROPS_UNMATCHED_PROBE_ROWS = ['inner', 'semi', 'right', 'right-semi', 'right-anti'];
/** Joins whose result only loses a row's own offspring when that row is taken from the input. */
const FILTERABLE_PROBE = ['inner', 'left', 'semi', 'anti', 'single', 'mark'];
const FILTERABLE_BUILD = ['inner', 'right', 'right-semi', 'right-anti'];
/** Joins all of whose rows come from a pair with equal keys. */
const EQUATES_KEYS = ['inner', 'semi', 'right-semi'];

/** The steps that a filter thins out. Its leaves are the table scans that apply the filter. */
export interface Reach {
  readonly step: Step;
  /** The join's probe keys, as they are called in this step. */
  readonly columns: readonly Column[];
  /** By the position of the step's inputs. */
  readonly inputs: readonly (Reach | undefined)[];
}

export function mayFilter(type: HashJoinType, keys: readonly JoinKey[], survival: number): boolean {
  return (
    survival <= HIGHEST_SURVIVAL &&
    keys.length > 0 &&
    DROPS_UNMATCHED_PROBE_ROWS.includes(type) &&
    keys.every(({ probe, nullsMatch }) => probe.kind === 'column' && !nullsMatch)
  );
}

/** The fraction of the scanned rows that the step's filter keeps, or 1 if it can have none. */
export function passingFraction({ operator, survival }: Step): number {
  if (operator.kind !== 'hash-join' || !mayFilter(operator.type, operator.keys, survival)) return 1;
  return survival + (1 - survival) * MARGIN;
}

/** The probe keys of a join that has a filter. */
export function filterColumns(join: Step): Column[] | undefined {
  const { operator } = join;
  if (operator.kind !== 'hash-join' || passingFraction(join) === 1) return undefined;
  return operator.keys.map(({ probe }) => probe).filter((key) => key.kind === 'column');
}

export function reachOf(join: Step): Reach | undefined {
  const columns = filterColumns(join);
  return columns && trace(join.inputs[0], columns);
}

export function isStoredIn({ sources }: TableScan, columns: readonly Column[]): boolean {
  return columns.every(({ id }) => sources.some(({ column }) => column.id === id));
}

function trace(step: Step, columns: readonly Column[]): Reach | undefined {
  const { operator } = step;
  if (operator.kind === 'table-scan') {
    return isStoredIn(operator, columns) ? { step, columns, inputs: [] } : undefined;
  }
  const inputs = columnsBelow(step, columns).map(
    (below, index) => below && trace(step.inputs[index], below),
  );
  return inputs.some((input) => input) ? { step, columns, inputs } : undefined;
}

/** For each input that may be filtered in place of the step's result, the columns to look for. */
export function columnsBelow(
  { operator }: Step,
  columns: readonly Column[],
): (readonly Column[] | undefined)[] {
  switch (operator.kind) {
    case 'filter':
    case 'expand':
    case 'dependent-join':
      return [columns];
    case 'sort':
      return operator.bound === undefined ? [columns] : [];
    case 'project':
      return [
        columns.map((column) => {
          const source = operator.assignments.find((each) => each.column.id === column.id);
          return source?.expression.kind === 'column' ? source.expression : column;
        }),
      ];
    case 'hash-aggregate':
      return columns.every(({ id }) => operator.keys.some((key) => key.id === id)) ? [columns] : [];
    case 'hash-join':
      return [columnsOfSide(operator, 'probe', columns), columnsOfSide(operator, 'build', columns)];
    default:
      return [];
  }
}

/** A key of one side stands for its partner on the other, so one filter can reach both sides. */
function columnsOfSide(
  { type, keys }: HashJoin,
  side: 'probe' | 'build',
  columns: readonly Column[],
): readonly Column[] | undefined {
  if (!EQUATES_KEYS.includes(type)) {
    const filterable = side === 'probe' ? FILTERABLE_PROBE : FILTERABLE_BUILD;
    return filterable.includes(type) ? columns : undefined;
  }
  const otherSide = side === 'probe' ? 'build' : 'probe';
  return columns.map((column) => {
    const partner = keys.find((key) => {
      const other = key[otherSide];
      return other.kind === 'column' && other.id === column.id;
    })?.[side];
    return partner?.kind === 'column' && isStoredAlike(partner, column) ? partner : column;
  });
}

/** A numeric's scale decides how its values are kept, and so how the table finds them. */
function isStoredAlike({ type: first }: Column, { type: second }: Column): boolean {
  return first.oid === second.oid && first.modifier === second.modifier;
}
