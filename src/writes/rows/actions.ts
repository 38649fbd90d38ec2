/** What ON UPDATE and ON DELETE put into a child's columns. */
import { positionOf } from '../../catalog/catalog.ts';
import type { CallContext } from '../../functions/declaration.ts';
import type { Value } from '../../types/value.ts';
import { assignment } from './column-pair.ts';
import type { CompiledRules } from './compiled-rules.ts';
import type { ParentEvent } from './events.ts';
import type { Key } from './keys.ts';
import type { Reference } from './reference.ts';

/** Gives a child's new values from its old ones. */
export type ChildUpdate = (old: readonly Value[]) => Value[];

/** For CASCADE after an update, SET NULL and SET DEFAULT. `rules` are the child's. */
export function childUpdate(
  { action, replacement }: ParentEvent,
  reference: Reference,
  rules: CompiledRules,
  context: CallContext,
): ChildUpdate {
  const { child, constraint } = reference;
  const setting =
    (positions: readonly number[], valueAt: (position: number, at: number) => Value): ChildUpdate =>
    (old) => {
      const values = [...old];
      positions.forEach((position, at) => (values[position] = valueAt(position, at)));
      for (const position of positions) rules.domainChecks[position]?.evaluate(values, context);
      return values;
    };
  if (action === 'cascade' && replacement) {
    const key = asChildKey(replacement, reference, context);
    return setting(child.positions, (_, at) => key[at]);
  }
  const named = replacement ? undefined : constraint.deleteSets;
  const positions = named?.map((number) => positionOf(child.table, number)) ?? child.positions;
  if (action === 'set null') return setting(positions, () => null);
  return setting(positions, (position) => rules.defaults[position]?.evaluate([], context) ?? null);
}

function asChildKey(key: Key, { parent, child }: Reference, context: CallContext): Key {
  return key.map((value, at) => {
    const assign = assignment(parent.columns[at].type, child.columns[at].type);
    return value === null ? null : assign(value, context);
  });
}
