/** WITH RECURSIVE. Rows are given as soon as they are found, so a LIMIT can end an endless one. */
import { required } from '../../errors/invariant.ts';
import { Workspace } from '../../memory/workspace.ts';
import { isVolatile } from '../../plan/expression-analysis.ts';
import { childrenOf, operatorExpressions } from '../../plan/physical-structure.ts';
import type { PhysicalPlan, Recursion, WorkRowsScan } from '../../plan/physical.ts';
import { hasVolatileSetCall } from '../../plan/set-calls.ts';
import { type Batch, withVectors } from '../../vectors/batch.ts';
import { GroupTable } from '../aggregate/group-table.ts';
import { tracksBuildMatches } from '../join/shape.ts';
import { layoutOfColumns, type RowLayout } from '../rows/row-layout.ts';
import { readRows } from '../rows/row-set.ts';
import { RowWriter } from '../rows/row-writer.ts';
import type { Runtime } from '../runtime.ts';
import { PAUSE, picker, type Stream, transform } from '../stream.ts';

/** A writer takes the rows of many small rounds before its memory is used again. */
const MOST_BYTES_KEPT = 256 * 1024;

export function* recursiveUnion(plan: Recursion, runtime: Runtime): Stream {
  const rounds = new Rounds(layoutOfColumns(plan.working), runtime.workspace);
  const admit = admitter(plan, rounds, runtime);
  const [anchor, step] = plan.inputs;
  const [fromAnchor, fromStep] = plan.inputs.map((input, index) => {
    const pick = picker(input.columns, plan.inputColumns[index]);
    return (batch: Batch) => admit(pick(batch));
  });
  yield* transform(runtime.open(anchor, runtime), fromAnchor);

  const streams = streamsWorkRows(step, plan.recursion);
  const read = () => (streams ? rounds.readOn() : rounds.read());
  const workRows = new Map(runtime.workRows).set(plan.recursion, read);
  const workspace = new Workspace(runtime.workspace.arena);
  try {
    while (rounds.advance()) {
      const inner = { ...runtime, workspace, workRows, privateTables: new Map() };
      yield* transform(runtime.open(step, inner), fromStep);
      workspace.dispose();
      yield PAUSE;
    }
  } finally {
    workspace.dispose();
  }
}

/** Drops the rows that are not to be given, and keeps the others for the next round. */
function admitter(plan: Recursion, rounds: Rounds, { workspace }: Runtime) {
  const types = plan.working.map(({ type }) => type);
  const seen = plan.distinct ? new GroupTable(types, [], workspace) : undefined;
  const output = picker(plan.working, plan.columns);
  return (batch: Batch): Batch => {
    const admitted = seen ? seen.add(batch) : batch;
    if (admitted.count > 0) rounds.append(admitted);
    return output(admitted);
  };
}

export function workScan(plan: WorkRowsScan, runtime: Runtime): Stream {
  const read = required(runtime.workRows?.get(plan.recursion), 'recursion');
  const positions = plan.columns.map(({ id, name }) => {
    const source = plan.sources.find(({ column }) => column.id === id);
    return required(source, name).position;
  });
  return transform(read(), (batch) => {
    const vectors = positions.map((position) => batch.vectors[position]);
    return withVectors(batch, vectors);
  });
}

/** The rows of the last round, and those of this one so far. */
class Rounds {
  private writer: RowWriter;
  private previous: RowWriter;
  private last: readonly Batch[] = [];

  constructor(
    private readonly layout: RowLayout,
    workspace: Workspace,
  ) {
    this.writer = new RowWriter(layout, workspace.createRegion());
    this.previous = new RowWriter(layout, workspace.createRegion());
  }

  append(batch: Batch): void {
    this.writer.append(batch);
  }

  /** Begins the next round, unless this one has no rows. */
  advance(): boolean {
    if (this.writer.count === 0) return false;
    this.last = [...readRows(this.writer.take()[0], this.layout)];
    [this.writer, this.previous] = [this.previous, this.writer];
    const { region } = this.writer;
    if (region.capacity > MOST_BYTES_KEPT) {
      region.reset();
      this.writer = new RowWriter(this.layout, region);
    }
    return true;
  }

  *read(): Stream {
    yield* this.last;
  }

  /** Goes on into the following rounds. */
  *readOn(): Stream {
    do {
      yield* this.last;
      yield PAUSE;
    } while (this.advance());
  }
}

/**
 * Whether the step gives all that a batch of work rows leads to before it asks for the next batch.
 * Then one run of it serves every round, and its hash tables are built once.
 */
function streamsWorkRows(plan: PhysicalPlan, recursion: number): boolean {
  if (plan.kind === 'work-scan') return plan.recursion === recursion;
  const streams =
    plan.kind === 'hash-join'
      ? !tracksBuildMatches(plan)
      : ['filter', 'project', 'expand', 'dependent-join'].includes(plan.kind);
  const [first, ...others] = childrenOf(plan);
  const isSettled = others.every((other) => isSameEachRound(other, recursion));
  return streams && isSettled && streamsWorkRows(first, recursion);
}

function isSameEachRound(plan: PhysicalPlan, recursion: number): boolean {
  if (plan.kind === 'work-scan') return plan.recursion !== recursion;
  if (hasVolatileSetCall(plan) || operatorExpressions(plan).some(isVolatile)) return false;
  return childrenOf(plan).every((child) => isSameEachRound(child, recursion));
}
