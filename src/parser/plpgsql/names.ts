/** Which variables a place in a body can name. */
import type { Variable } from './tree.ts';

/** One block's names so far. It never changes, so each piece of SQL keeps what it could see. */
export interface Names {
  readonly kind: 'block' | 'loop' | 'other';
  readonly label?: string;
  readonly variables: ReadonlyMap<string, Variable>;
  readonly outer?: Names;
}

/** One way to read a dotted name: a variable, and the parts that follow it. */
export interface Reading {
  readonly variable: Variable;
  readonly fields: readonly string[];
}

/** Innermost first. `a.b` can be a variable of the block `a`, or a field of the variable `a`. */
export function readingsOf(parts: readonly string[], names: Names): Reading[] {
  const readings: Reading[] = [];
  for (const { label, variables } of enclosing(names)) {
    const qualified = label === parts[0] ? variables.get(parts[1]) : undefined;
    if (qualified) readings.push({ variable: qualified, fields: parts.slice(2) });
    const plain = variables.get(parts[0]);
    if (plain) readings.push({ variable: plain, fields: parts.slice(1) });
  }
  return readings;
}

export function enclosing(names: Names): Names[] {
  return names.outer ? [names, ...enclosing(names.outer)] : [names];
}
