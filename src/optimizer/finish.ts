/** Turns decided steps into the engine's plan: numbered, estimated, and with no needless column. */
import { isVolatile, needsSession, referencedColumns } from '../plan/expression-analysis.ts';
import type { Column, ColumnId, Expression } from '../plan/expression.ts';
import { operatorExpressions, withChildren } from '../plan/physical-structure.ts';
import type { Estimate, PhysicalPlan } from '../plan/physical.ts';
import { ownColumns, visibleInputs } from './columns-at-hand.ts';
import { isBlocking, type Step, streamedInputs, UNNUMBERED } from './step.ts';

const NANOSECONDS_PER_MICROSECOND = 1000;

export function finish(
  top: Step,
  output: readonly Column[],
  dop: number,
  nextId: () => number,
): PhysicalPlan {
  return finishStep(top, new Set(output.map(({ id }) => id)), dop, nextId);
}

/** `read` may also hold columns that the step doesn't have. */
function finishStep(
  step: Step,
  read: ReadonlySet<ColumnId>,
  blockDop: number,
  nextId: () => number,
): PhysicalPlan {
  const effects = columnsWithEffects(step.operator);
  const wanted = effects.length === 0 ? read : new Set([...read, ...effects.map(({ id }) => id)]);
  const operator = withoutUnwanted(step.operator, wanted);
  const id = operator.id === UNNUMBERED ? nextId() : operator.id;
  const dop = operator.kind === 'exchange' ? operator.dop : blockDop;
  const wantedBelow = step.inputs.length > 0 ? wantedOfInputs(step, operator, wanted) : wanted;
  const children = step.inputs.map((input) => finishStep(input, wantedBelow, dop, nextId));
  const atHand = [
    ...visibleInputs(operator, children).flatMap((child) => child.columns),
    ...ownColumns(operator),
  ];
  const columns = operator.kind === 'exchange' ? atHand : distinctAmong(atHand, wanted);
  const estimate = estimateOf(step, children, dop);
  return { ...withChildren(operator, children), id, columns, estimate };
}

/** They are computed even if nothing reads them, as in `SELECT count(*) FROM (SELECT work(id) ...)`. */
function columnsWithEffects(operator: PhysicalPlan): readonly Column[] {
  const hasEffects = (expression: Expression) => isVolatile(expression) && needsSession(expression);
  if (operator.kind === 'values-scan') {
    return operator.columns.filter((_, at) => operator.rows.some((row) => hasEffects(row[at])));
  }
  if (operator.kind !== 'project') return [];
  return operator.assignments
    .filter(({ expression }) => hasEffects(expression))
    .map(({ column }) => column);
}

function distinctAmong(columns: readonly Column[], wanted: ReadonlySet<ColumnId>): Column[] {
  const kept = columns.filter(({ id }) => wanted.has(id));
  return kept.length < 2 ? kept : referencedColumns(kept);
}

function wantedOfInputs(step: Step, operator: PhysicalPlan, wanted: ReadonlySet<ColumnId>) {
  const below = new Set(visibleInputs(operator, step.inputs).length > 0 ? wanted : []);
  for (const { id } of referencedColumns(operatorExpressions(operator))) below.add(id);
  if (operator.kind === 'dependent-join') addReferences(step.inputs[1], below);
  return below;
}

/** Adds the subplan's outer references, which the left side of a dependent join has to give. */
function addReferences(right: Step, wanted: Set<ColumnId>): void {
  const read = new Set<ColumnId>();
  const defined = new Set<ColumnId>();
  const visit = ({ operator, inputs }: Step): void => {
    for (const { id } of referencedColumns(operatorExpressions(operator))) read.add(id);
    const keys = operator.kind === 'hash-aggregate' ? operator.keys.length : 0;
    for (const { id } of ownColumns(operator).slice(keys)) defined.add(id);
    inputs.forEach(visit);
  };
  visit(right);
  for (const id of read) if (!defined.has(id)) wanted.add(id);
}

/** Drops what the operator would read or list by position only to have it thrown away. */
function withoutUnwanted(operator: PhysicalPlan, wanted: ReadonlySet<ColumnId>): PhysicalPlan {
  switch (operator.kind) {
    case 'table-scan':
    case 'index-scan':
    case 'shared-scan': {
      const filters = operator.kind === 'table-scan' ? operator.joinFilters : [];
      const tested = [...operatorExpressions(operator), ...filters.flatMap((each) => each.columns)];
      const read = new Set(referencedColumns(tested).map(({ id }) => id));
      const sources = operator.sources.filter(
        ({ column: { id } }) => wanted.has(id) || read.has(id),
      );
      return { ...operator, sources };
    }
    case 'values-scan':
    case 'append': {
      if (operator.columns.every(({ id }) => wanted.has(id))) return operator;
      const keep = <T>(row: readonly T[]) =>
        row.filter((_, index) => wanted.has(operator.columns[index].id));
      const columns = keep(operator.columns);
      return operator.kind === 'append'
        ? { ...operator, columns, inputColumns: operator.inputColumns.map(keep) }
        : { ...operator, columns, rows: operator.rows.map(keep) };
    }
    default:
      return operator;
  }
}

/** As if the blocks ran one after the other, each at its DOP. */
function estimateOf(step: Step, children: readonly PhysicalPlan[], dop: number): Estimate {
  const { operator, work, buildWork, volume } = step;
  const elapsed = (nanoseconds: number) => nanoseconds / dop / NANOSECONDS_PER_MICROSECOND;
  const inputs = children.slice(0, streamedInputs(step).length).map(({ estimate }) => estimate);
  const totalCost = inputs.reduce((sum, each) => sum + each.totalCost, elapsed(work + buildWork));
  const blocks =
    isBlocking(operator) || (operator.kind === 'exchange' && operator.river.kind !== 'gather');
  const table = operator.kind === 'hash-join' ? inputs[1].totalCost + elapsed(buildWork) : 0;
  const startupCost = blocks ? totalCost : (inputs.at(0)?.startupCost ?? 0) + table;
  return { rows: Math.round(volume.rows), width: volume.width, startupCost, totalCost };
}
