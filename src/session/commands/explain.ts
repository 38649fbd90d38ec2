import type { BoundExplain } from '../../binder/bound-statement.ts';
import { explain } from '../../explain/explain.ts';
import { sqlType, TEXT, TypeOid } from '../../types/sql-type.ts';
import type { Command } from '../command.ts';
import type { Session } from '../session.ts';
import { computedColumn, textRows } from '../text-rows.ts';
import { insertRows, openTarget } from './insert.ts';
import { consume, type PlannedQuery, planQuery, startQuery } from './query.ts';

export function explainCommand({ options, inner }: BoundExplain, session: Session): Command {
  return {
    columns: [
      computedColumn('QUERY PLAN', options.format === 'json' ? sqlType(TypeOid.json) : TEXT),
    ],
    async run(parameters) {
      const start = performance.now();
      const planned = planQuery(inner.query, parameters, session);
      const planning = {
        context: planned.context,
        planningMilliseconds: performance.now() - start,
      };
      const execution = options.analyze ? await measure(inner, planned, session) : {};
      const lines = explain(planned.query, options, { ...planning, ...execution });
      return textRows(
        lines.map((line) => [line]),
        'EXPLAIN',
        session.services.budget,
      );
    },
  };
}

async function measure(inner: BoundExplain['inner'], planned: PlannedQuery, session: Session) {
  const start = performance.now();
  const writer = inner.kind === 'query' ? undefined : openTarget(inner, session);
  const running = startQuery(planned, session, true);
  await (writer ? insertRows(running, writer) : consume(running));
  return { executionMilliseconds: performance.now() - start, profile: running.profile() };
}
