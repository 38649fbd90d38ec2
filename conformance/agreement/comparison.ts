/** One script on Midas, beside what PostgreSQL answered. */
import { ServerProcess } from '../../bench/engines/server-process.ts';
import { judge, type Outcome, type Verdict } from './outcome.ts';
import type { Expectations } from './reference.ts';
import { runScript, type Script, type ScriptStatement } from './script.ts';

export interface Judgement {
  readonly statement: ScriptStatement;
  readonly expected: Outcome;
  readonly actual: Outcome;
  readonly verdict: Verdict;
  readonly milliseconds: number;
}

/** Each script has a server of its own, so that a crash costs only the rest of that script. */
export async function compare(
  script: Script,
  reference: Promise<Expectations>,
): Promise<Judgement[]> {
  const server = await ServerProcess.start({ threads: 2 });
  try {
    const [outcomes, expectations] = await Promise.all([runScript(server.url, script), reference]);
    return outcomes.flatMap(({ outcome: actual, milliseconds }, index) => {
      const expected = expectations[index];
      if (!expected) return [];
      const statement = script.statements[index];
      return { statement, expected, actual, milliseconds, verdict: judge(expected, actual) };
    });
  } finally {
    await server.close();
  }
}
