/** Measured costs as a file: one JSON object of names and nanoseconds. */
import { readFileSync, writeFileSync } from 'node:fs';
import { isMeasured, type MeasuredCosts, useCosts } from '../optimizer/cost/constants.ts';

/** No single step takes a minute, and sums of larger costs could overflow. */
const MOST_NANOSECONDS = 60e9;

/** Without a path, they go to the standard output. */
export function saveCosts(costs: Partial<MeasuredCosts>, path?: string): void {
  const text = `${JSON.stringify(costs, null, 2)}\n`;
  if (path === undefined) process.stdout.write(text);
  else writeFileSync(path, text);
}

/** A cost that the file leaves out keeps its built-in value. */
export function loadCosts(path: string): void {
  try {
    useCosts(parseCosts(readFileSync(path, 'utf8')));
  } catch (cause) {
    const reason = cause instanceof Error ? cause.message : String(cause);
    throw new Error(`can't use the costs in ${path}: ${reason}`, { cause });
  }
}

export function parseCosts(text: string): Partial<MeasuredCosts> {
  const parsed: unknown = JSON.parse(text);
  if (typeof parsed !== 'object' || parsed === null || Array.isArray(parsed)) {
    throw new Error('it must hold one JSON object');
  }
  const costs: Partial<MeasuredCosts> = {};
  for (const [name, value] of Object.entries(parsed)) {
    if (!isMeasured(name)) throw new Error(`"${name}" is no cost; calibrate with this version`);
    if (typeof value !== 'number' || !(value > 0 && value <= MOST_NANOSECONDS)) {
      throw new Error(`"${name}" must be a number above 0 and up to ${MOST_NANOSECONDS}`);
    }
    costs[name] = value;
  }
  return costs;
}
