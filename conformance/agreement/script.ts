/** A script, and its run in a fresh database. */
import { Connection } from '../servers/connection.ts';
import type { Outcome } from './outcome.ts';

export interface ScriptStatement {
  readonly sql: string;
  readonly line: number;
  /** What its `COPY FROM STDIN` reads. */
  readonly input?: string;
  /** A new connection is opened for it. */
  readonly reconnects?: boolean;
}

export interface Script {
  /** With its corpus, such as `regress/join`. */
  readonly name: string;
  /** Runs first, on a connection of its own, and doesn't count. */
  readonly setup: readonly ScriptStatement[];
  readonly statements: readonly ScriptStatement[];
  /** It may ask for the time, chance or OIDs, so PostgreSQL runs it twice. */
  readonly mayVary?: boolean;
}

export interface TimedOutcome {
  readonly outcome: Outcome;
  readonly milliseconds: number;
}

/** The same name everywhere, since a statement may ask for it. */
const DATABASE = 'regression';

export async function runScript(serverUrl: string, script: Script): Promise<TimedOutcome[]> {
  const administrator = await Connection.open(serverUrl);
  await administrator.run(`DROP DATABASE IF EXISTS ${DATABASE} WITH (FORCE)`);
  await administrator.run(`CREATE DATABASE ${DATABASE}`);
  await administrator.close();
  const url = new URL(`/${DATABASE}`, serverUrl).href;
  await runStatements(url, script.setup);
  return runStatements(url, script.statements);
}

async function runStatements(url: string, statements: readonly ScriptStatement[]) {
  const outcomes: TimedOutcome[] = [];
  let connection = await Connection.open(url);
  for (const { sql, input, reconnects } of statements) {
    if (reconnects) {
      await connection.close();
      // If the server is gone, the closed connection reports each statement as lost.
      connection = await Connection.open(url).catch(() => connection);
    }
    const start = performance.now();
    const outcome = await connection.run(sql, input);
    outcomes.push({ outcome, milliseconds: performance.now() - start });
  }
  await connection.close();
  return outcomes;
}
