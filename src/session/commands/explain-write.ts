/** Plans each step of a write for EXPLAIN, and with ANALYZE also runs them. */
import type { BoundWrite, Step } from '../../binder/changes/bound-write.ts';
import type { StepReport } from '../../explain/write-tree.ts';
import type { LogicalQuery } from '../../plan/logical.ts';
import type { Value } from '../../types/value.ts';
import { HeldTables } from '../../writes/statements/held-tables.ts';
import { firstQueryOf } from '../../writes/statements/locking.ts';
import { runWrite } from '../../writes/statements/run-write.ts';
import type { QueryChoice } from '../../writes/statements/statement-host.ts';
import type { RowSource } from '../command.ts';
import type { Session } from '../session.ts';
import { SessionHost } from '../write-host.ts';
import { type PlannedQuery, type RunningQuery, startQuery } from './query.ts';
import { checkMayWrite } from './write.ts';

export function planSteps(
  { steps }: BoundWrite,
  parameters: readonly Value[],
  session: Session,
): StepReport[] {
  const host = new SessionHost(session);
  const held = new HeldTables(host.budget);
  return steps.map((step) => {
    const first = step.kind === 'lock' ? firstQueryOf(step, parameters, host.context) : undefined;
    const { query } = host.plan(first ?? step, first?.parameters ?? parameters, held);
    if (step.result) held.expect(step.result);
    return { step, query };
  });
}

/** A step whose query never had to run keeps the plan that it came with. */
export async function measureSteps(
  bound: BoundWrite,
  planned: readonly StepReport[],
  parameters: readonly Value[],
  session: Session,
): Promise<StepReport[]> {
  checkMayWrite(bound, session);
  const host = new ProfilingHost(session);
  const reports: StepReport[] = [];
  let start = performance.now();
  const { rows } = await runWrite(bound, parameters, host, (step, outcome) => {
    const milliseconds = performance.now() - start;
    const run = host.lastRunOf(step);
    const query = run?.planned.query ?? planned[reports.length].query;
    reports.push({ step, query, profile: run?.running.profile(), outcome, milliseconds });
    start = performance.now();
  });
  await rows?.close();
  return reports;
}

class ProfilingHost extends SessionHost {
  override readonly plansEveryStep = true;
  private readonly runs = new Map<LogicalQuery, { planned: PlannedQuery; running: RunningQuery }>();

  override startQuery(
    choice: QueryChoice,
    parameters: readonly Value[],
    held: HeldTables,
  ): RowSource {
    const planned = this.plan(choice, parameters, held);
    const running = startQuery(planned, this.session, true);
    this.runs.set(choice.query, { planned, running });
    return running;
  }

  lastRunOf(step: Step) {
    const limited = step.kind === 'lock' && step.firstRows && this.runs.get(step.firstRows());
    return limited || this.runs.get(step.query);
  }
}
