/**
 * A scenario interleaves the statements of several connections, one to a line:
 *
 *     === title                  starts a scenario; the lines before the first are its setup
 *     a: BEGIN $level            runs on connection `a`; `$level` repeats it all at each level
 *     --> 1|10, 2|20             the rows, or `(no rows)`, or `ERROR 40001 part of the message`
 *     --> repeatable+: 1|10      the same at some levels only
 *     --> waits                  it must be blocked
 *     a: ...                     how its blocked statement ends
 *     a: \quit                   closes the connection
 *
 * A statement with no expectation must succeed. Lines that start with `#` are comments.
 */
import { setTimeout as delay } from 'node:timers/promises';
import type pg from 'pg';
import { expect } from 'vitest';
import { rowsOf } from '../support/server.ts';

const LEVELS = ['read uncommitted', 'read committed', 'repeatable read', 'serializable'];

const LEVEL_GROUPS = {
  committed: LEVELS.slice(0, 2),
  repeatable: ['repeatable read'],
  'repeatable+': LEVELS.slice(2),
  'repeatable-': LEVELS.slice(0, 3),
  serializable: ['serializable'],
};

/** A statement that should block and doesn't has ended by then, unless the machine is swamped. */
const BLOCKED_MILLISECONDS = 25;

interface Step {
  connection: string;
  sql: string;
  expected?: string;
}

export function parseScenarios(text: string): { title: string; steps: Step[] }[] {
  const [setup, ...scenarios] = text.split(/^=== /m).map((part) => part.split('\n'));
  return scenarios.flatMap(([title, ...lines]) => {
    const levels = lines.some((line) => line.includes('$level')) ? LEVELS : [undefined];
    return levels.map((level) => ({
      title: level ? `${title}, at ${level}` : title,
      steps: parseSteps([...setup, ...lines], level),
    }));
  });
}

function parseSteps(lines: string[], level?: string): Step[] {
  const steps: Step[] = [];
  for (const line of lines.filter((it) => !/^(#|$)/.test(it))) {
    const [, group, expected] = /^--> (?:([a-z+-]+): )?(.*)$/.exec(line) ?? [];
    if (expected === undefined) {
      const [, connection, sql] = /^(\w+): (.*)$/.exec(line);
      steps.push({ connection, sql: sql.replace('$level', `ISOLATION LEVEL ${level}`) });
    } else if (!group || LEVEL_GROUPS[group].includes(level)) {
      steps.at(-1).expected = expected;
    }
  }
  return steps;
}

export async function runScenario(steps: Step[], connect: () => Promise<pg.Client>) {
  const clients = new Map<string, pg.Client>();
  const running = new Map<string, Promise<string>>();
  const probe = await connect();
  for (const { connection, sql, expected } of steps) {
    if (!clients.has(connection)) clients.set(connection, await connect());
    const client = clients.get(connection);
    if (sql === '\\quit') {
      await client.end();
      continue;
    }
    if (sql !== '...') running.set(connection, resultOf(client, sql));
    const result = running.get(connection);
    const actual = await (expected === 'waits' ? Promise.race([result, blocked(probe)]) : result);
    const step = `${connection}: ${sql}`;
    if (expected === undefined) expect(actual, step).not.toMatch(/^ERROR/);
    else if (expected.startsWith('ERROR')) expect(actual, step).toMatch(errorPattern(expected));
    else expect(actual, step).toBe(expected);
  }
}

/** The round trips let the server get to the statement first. */
async function blocked(probe: pg.Client): Promise<string> {
  await probe.query('SELECT 1');
  await delay(BLOCKED_MILLISECONDS);
  await probe.query('SELECT 1');
  return 'waits';
}

function resultOf(client: pg.Client, sql: string): Promise<string> {
  return rowsOf(client, sql).then(
    (rows) => rows.join(', ') || '(no rows)',
    (error) => `ERROR ${error.code} ${error.message}`,
  );
}

function errorPattern(expected: string): RegExp {
  const [code, part] = [expected.slice(0, 11), expected.slice(12)];
  return new RegExp(`^${code} .*${part.replace(/[^\w ]/g, '\\$&')}`);
}
