import type { BoundExplain, ExplainOptions } from '../../binder/bound-statement.ts';
import type { BoundWrite } from '../../binder/changes/bound-write.ts';
import { unsupported } from '../../errors/sql-error.ts';
import { explain, explainTree } from '../../explain/explain.ts';
import { writeTree } from '../../explain/write-tree.ts';
import type { PlanningEnvironment } from '../../optimizer/environment.ts';
import { planFor } from '../../optimizer/plan-cache.ts';
import { planInStages } from '../../optimizer/stages.ts';
import { sqlType, TEXT, TypeOid } from '../../types/sql-type.ts';
import type { Value } from '../../types/value.ts';
import type { Command } from '../command.ts';
import type { Session } from '../session.ts';
import { computedColumn, textRows } from '../text-rows.ts';
import { fillNewTable } from './definition/create-table-as.ts';
import { measureSteps, planSteps } from './explain-write.ts';
import { consume, type PlannedQuery, planningEnvironment, startQuery } from './query.ts';

type OneQuery = Exclude<BoundExplain['inner'], BoundWrite>;

export function explainCommand({ options, inner }: BoundExplain, session: Session): Command {
  return {
    columns: [
      computedColumn('QUERY PLAN', options.format === 'json' ? sqlType(TypeOid.json) : TEXT),
    ],
    async run(parameters) {
      const lines = await (inner.kind === 'write'
        ? explainWrite(inner, options, parameters, session)
        : explainQuery(inner, options, parameters, session));
      return textRows(
        lines.map((line) => [line]),
        'EXPLAIN',
        session.services.budget,
      );
    },
  };
}

async function explainQuery(
  inner: OneQuery,
  options: ExplainOptions,
  parameters: readonly Value[],
  session: Session,
): Promise<string[]> {
  const start = performance.now();
  const source = inner.kind === 'query' ? inner : inner.source;
  if (source.kind === 'write')
    throw unsupported('EXPLAIN of CREATE TABLE AS that locks or changes rows');
  const environment = supposing(options, planningEnvironment(parameters, session));
  const { context } = environment;
  const query = planFor(source.query, environment);
  const planningMilliseconds = performance.now() - start;
  const stages = options.phases ? planInStages(source.query, environment) : undefined;
  const planned = { query, parameters, context, tables: session.transaction.storage };
  const execution = options.analyze ? await measure(inner, planned, session) : {};
  return explain(query, options, { context, planningMilliseconds, stages, ...execution });
}

function supposing({ workers }: ExplainOptions, real: PlanningEnvironment): PlanningEnvironment {
  return workers === undefined ? real : { ...real, options: { ...real.options, workers } };
}

async function measure(inner: OneQuery, planned: PlannedQuery, session: Session) {
  const start = performance.now();
  const running = startQuery(planned, session, true);
  await (inner.kind === 'query' ? consume(running) : fillNewTable(inner, running, session));
  return { executionMilliseconds: performance.now() - start, profile: running.profile() };
}

async function explainWrite(
  inner: BoundWrite,
  options: ExplainOptions,
  parameters: readonly Value[],
  session: Session,
): Promise<string[]> {
  if (options.phases || options.workers !== undefined) {
    const option = options.phases ? 'PHASES' : 'WORKERS';
    throw unsupported(`EXPLAIN option ${option} for a statement that locks or changes rows`);
  }
  const context = session.context();
  const start = performance.now();
  const plans = planSteps(inner, parameters, session);
  const planned = performance.now();
  const reports = options.analyze ? await measureSteps(inner, plans, parameters, session) : plans;
  return explainTree(writeTree(inner, reports, options.verbose, context), options, {
    context,
    planningMilliseconds: planned - start,
    executionMilliseconds: options.analyze ? performance.now() - planned : undefined,
  });
}
