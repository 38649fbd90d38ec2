/**
 * A script is statements, each ending with `;` at the end of a line and outside `$$`. Lines that
 * start with `-->` give the result of the statement before them:
 *
 *     --> 1|one|NULL         a row; in any order, unless the statement has an ORDER BY
 *     --> (no rows)
 *     --> ERROR 22012 zero   the SQLSTATE, and optionally a part of the message
 *
 * A statement with no such lines must succeed. Other `--` lines are comments.
 */
import pg from 'pg';
import { rowsOf } from './server.ts';

export interface Step {
  line: number;
  sql: string;
  expected: string[];
}

export function parseScript(script: string): Step[] {
  const steps: Step[] = [];
  let open: Step | undefined;
  for (const [index, text] of script.split(/\r?\n/).entries()) {
    if (text.startsWith('-->')) {
      if (open || steps.length === 0) throw new Error(`line ${index + 1}: result of no statement`);
      steps.at(-1).expected.push(text.slice('--> '.length));
    } else if (open || !/^\s*(--|$)/.test(text)) {
      open ??= { line: index + 1, sql: '', expected: [] };
      open.sql += open.sql ? `\n${text}` : text;
      if (!/;\s*$/.test(text) || /^\s*--/.test(text)) continue;
      if (open.sql.split('$$').length % 2 === 0) continue;
      steps.push(open);
      open = undefined;
    }
  }
  if (open) throw new Error(`line ${open.line}: the statement has no closing semicolon`);
  return steps;
}

/** Runs every step, and describes each one whose result isn't the expected one. */
export async function runScript(client: pg.Client, steps: Step[]): Promise<string[]> {
  const differences = [];
  for (const step of steps) {
    const actual = await resultOf(client, step.sql);
    if (!matches(step, actual)) differences.push(describeDifference(step, actual));
  }
  return differences;
}

async function resultOf(client: pg.Client, sql: string): Promise<string[] | pg.DatabaseError> {
  try {
    const rows = await rowsOf(client, sql);
    return rows.length === 0 ? ['(no rows)'] : rows.flatMap((row) => row.split('\n'));
  } catch (error) {
    if (error instanceof pg.DatabaseError) return error;
    throw error;
  }
}

function matches({ sql, expected }: Step, actual: string[] | pg.DatabaseError): boolean {
  const [, code, part = ''] = /^ERROR (\w{5})(?: (.*))?$/.exec(expected[0] ?? '') ?? [];
  if (!Array.isArray(actual)) return actual.code === code && actual.message.includes(part);
  if (expected.length === 0) return true;
  const arrange = (lines) => (/\border\s+by\b/i.test(sql) ? lines : lines.toSorted()).join('\n');
  return arrange(actual) === arrange(expected);
}

function describeDifference({ line, sql, expected }: Step, actual): string {
  const got = Array.isArray(actual)
    ? actual
    : [`ERROR ${actual.code} ${actual.message}`, ...(actual.detail ? [actual.detail] : [])];
  const indent = (lines) => lines.map((text) => `    ${text}`);
  const wanted = expected.length > 0 ? expected : ['(success)'];
  return [`line ${line}: ${sql}`, '  expected', ...indent(wanted), '  got', ...indent(got)].join(
    '\n',
  );
}
