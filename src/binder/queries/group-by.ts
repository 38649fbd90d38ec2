/** GROUP BY as its keys, and the sets of them that it groups by. */
import type { GroupingSet, Node, SelectStmt } from 'libpg-query';
import { SqlError } from '../../errors/sql-error.ts';
import { contains } from '../../plan/expression-analysis.ts';
import type { Column, Subquery } from '../../plan/expression.ts';
import { misplacedAggregate } from '../expressions/aggregate-call.ts';
import { misplacedWindowCall, windowCallIn } from '../expressions/window-call.ts';
import { groupable } from '../resolution/orderable.ts';
import type { Reference, Scope } from '../scope.ts';
import type { Target, TargetList } from './targets.ts';

const MAXIMUM_CUBE_ELEMENTS = 12;
const MAXIMUM_SETS = 4096;

/** Positions in `keys`. */
type KeySet = readonly number[];

export interface GroupKey extends Target {
  /** In the target list. */
  readonly position: number;
}

export interface GroupBy {
  /** Two targets with one expression are two keys, and a set may have one without the other. */
  readonly keys: readonly GroupKey[];
  /** A plain GROUP BY has one, of all keys. */
  readonly sets: readonly KeySet[];
}

export function bindGroupBy(select: SelectStmt, list: TargetList, outer: Scope): GroupBy {
  if (!select.groupClause) return { keys: [], sets: [[]] };
  const binder = new SetBinder(list, { ...outer, clause: 'GROUP BY' });
  const sets = select.groupClause
    .map((node) => binder.setsOf(node))
    .reduce(crossProduct)
    .map((set) => [...new Set(set)].sort((left, right) => left - right));
  const distinct = select.groupDistinct && new Map(sets.map((set) => [set.join(), set]));
  return { keys: binder.keys, sets: distinct ? [...distinct.values()] : sets };
}

function checkSetCount(count: number): void {
  if (count <= MAXIMUM_SETS) return;
  const message = `too many grouping sets present (maximum ${MAXIMUM_SETS})`;
  throw new SqlError('statementTooComplex', message);
}

function crossProduct(left: readonly KeySet[], right: readonly KeySet[]): KeySet[] {
  checkSetCount(left.length * right.length);
  return left.flatMap((first) => right.map((second) => [...first, ...second]));
}

class SetBinder {
  readonly keys: GroupKey[] = [];

  constructor(
    private readonly list: TargetList,
    private readonly scope: Scope,
  ) {}

  setsOf(node: Node): KeySet[] {
    const sets = 'GroupingSet' in node ? this.expand(node.GroupingSet) : [this.keysOf(node)];
    checkSetCount(sets.length);
    return sets;
  }

  private expand({ kind, content = [], location }: GroupingSet): KeySet[] {
    if (kind === 'GROUPING_SET_SETS') return content.flatMap((node) => this.setsOf(node));
    const elements = content.map((node) => this.keysOf(node));
    if (kind === 'GROUPING_SET_ROLLUP') {
      return [
        ...elements.map((_, dropped) => elements.slice(0, elements.length - dropped).flat()),
        [],
      ];
    }
    if (kind !== 'GROUPING_SET_CUBE') return [elements.flat()];
    if (elements.length > MAXIMUM_CUBE_ELEMENTS) {
      const message = `CUBE is limited to ${MAXIMUM_CUBE_ELEMENTS} elements`;
      throw new SqlError('tooManyColumns', message, { location });
    }
    return elements.map((element) => [element, []]).reduce(crossProduct);
  }

  /** `(a, b)` stands for both keys, and not for a row. */
  private keysOf(node: Node): KeySet {
    const isList = 'RowExpr' in node && node.RowExpr.row_format === 'COERCE_IMPLICIT_CAST';
    if (isList) return (node.RowExpr.args ?? []).flatMap((part) => this.keysOf(part));
    const { list, scope, keys } = this;
    const position = list.resolve(node, scope);
    list.retype(position, ({ expression }) => groupable({ expression, node }, scope));
    const key = list.all[position];
    checkKey(key, scope);
    const known = keys.findIndex((other) => other.position === position);
    return [known >= 0 ? known : keys.push({ ...key, position }) - 1];
  }
}

/** A key that names a target was bound in the select list, where more is allowed. */
function checkKey({ expression }: Target, scope: Scope): void {
  const { level, statement } = scope;
  const isUsed = ({ column }: { readonly column: Column }) =>
    contains(
      expression,
      (part) =>
        part === column ||
        (part.kind === 'subquery' &&
          referencesOf(part, scope).some((use) => use.column === column)),
    );
  const call = level.aggregates.find(isUsed) ?? level.groupingCalls.find(isUsed);
  if (call) {
    const use = statement.references.find(({ column }) => column === call.column);
    throw misplacedAggregate('GROUP BY', use?.location);
  }
  const windowCall = windowCallIn(expression, scope);
  if (windowCall) throw misplacedWindowCall('GROUP BY', windowCall.location);
}

export function referencesOf({ plan }: Subquery, { level }: Scope): readonly Reference[] {
  return level.subLinks.find((link) => link.plan === plan)?.references ?? [];
}
