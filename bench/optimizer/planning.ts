/** Asks a server how it plans a query. */
import type { Engine } from '../engines/engine.ts';
import { type Query, queryText } from '../suite.ts';

export interface Planning {
  /** For each of TOPAZ's phases. */
  readonly ruleApplications: readonly number[];
  /** Predicted, in microseconds, and absent where no plan was searched for. */
  readonly time?: number;
  /** The DOP of each block that sends rows, from the top down. */
  readonly dops: readonly number[];
}

export async function planText(engine: Engine, query: Query, option = 'COSTS OFF') {
  const { answer } = await engine.run(`EXPLAIN (${option}) ${queryText(query)}`);
  return answer.rows.join('\n');
}

export async function planningOf(engine: Engine, query: Query, workers: number): Promise<Planning> {
  const text = await planText(engine, query, `PHASES, WORKERS ${workers}`);
  const phases = text.split(/^== /m).filter((section) => section.startsWith('TOPAZ'));
  const plan = await planText(engine, query, `WORKERS ${workers}`);
  return {
    ruleApplications: phases.map((phase) => figures(phase, 'Rule Applications').at(0) ?? 0),
    time: figures(text, 'Predicted Last Row').at(-1),
    dops: figures(plan, 'Workers Planned'),
  };
}

let textsMade = 0;

/** The comment makes it a new text, for which the server has kept no plan. */
export async function planningMilliseconds(engine: Engine, query: Query): Promise<number> {
  const text = await planText(engine, query, `SUMMARY /* ${textsMade++} */`);
  return figures(text, 'Planning Time')[0];
}

function figures(text: string, name: string): number[] {
  const matches = text.matchAll(new RegExp(`^ *${name}: ([\\d.]+)`, 'gm'));
  return Array.from(matches, (match) => Number(match[1]));
}
