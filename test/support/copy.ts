import { pipeline } from 'node:stream/promises';
import type pg from 'pg';
import { from } from 'pg-copy-streams';

/** Runs a COPY FROM STDIN with each piece as one message. Gives the number of rows. */
export async function copyIn(client: pg.Client, sql: string, pieces): Promise<number> {
  const stream = client.query(from(sql));
  await pipeline(typeof pieces === 'string' ? [pieces] : pieces, stream);
  return stream.rowCount;
}

/** The numbers from 1 made into lines. */
export function linesOf(count: number, line: (number: number) => unknown): string {
  return Array.from({ length: count }, (_, index) => `${line(index + 1)}\n`).join('');
}
