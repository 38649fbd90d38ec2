import { SqlError } from '../../../errors/sql-error.ts';

export type CharacterTest = (code: number) => boolean;
export type PositionTest = (text: string, offset: number) => boolean;

/** Which of several possible matches a part takes. A part with no quantifier or choice has none. */
export type Preference = 'longest' | 'shortest' | undefined;

interface Traits {
  readonly preference?: Preference;
  /** The numbers of the capturing groups within. */
  readonly groups: readonly number[];
  readonly hasBackreference?: boolean;
}

type Shape =
  | { readonly kind: 'character'; readonly test: CharacterTest; readonly literal?: string }
  | { readonly kind: 'position'; readonly test: PositionTest }
  | {
      readonly kind: 'look';
      readonly item: Node;
      readonly ahead: boolean;
      readonly negated: boolean;
    }
  | { readonly kind: 'sequence' | 'choice'; readonly items: readonly Node[] }
  | {
      readonly kind: 'repeat';
      readonly item: Node;
      readonly minimum: number;
      readonly maximum: number;
    }
  | { readonly kind: 'group' | 'backreference'; readonly item: Node; readonly group: number };

export type Node = Shape & Traits;
export type Repeat = Node & { kind: 'repeat' };
export type Look = Node & { kind: 'look' };

export function invalidPattern(reason: string): SqlError {
  return new SqlError('invalidRegularExpression', `invalid regular expression: ${reason}`);
}

export function tooComplex(): SqlError {
  return invalidPattern('regular expression is too complex');
}

/** Whether it matters where this part's match begins and ends. */
export function isObserved(node: Node): boolean {
  return node.groups.length > 0 || node.hasBackreference === true;
}

function traitsOf(items: readonly Node[]): Traits {
  return {
    preference: items.find((item) => item.preference)?.preference,
    groups: items.flatMap((item) => item.groups),
    hasBackreference: items.some((item) => item.hasBackreference),
  };
}

function flatSequence(items: readonly Node[]): Node {
  return items.length === 1 ? items[0] : { kind: 'sequence', items, ...traitsOf(items) };
}

/**
 * A sequence with an observed part is a pair, whose first member has its way before the second.
 * Neighbours that are not observed and agree in preference count as one member.
 */
export function sequence(items: readonly Node[]): Node {
  if (items.length === 1 || !items.some(isObserved)) return flatSequence(items);
  const { preference } = traitsOf(items);
  const apart = items.findIndex(
    (item) => isObserved(item) || (item.preference ?? preference) !== preference,
  );
  const split = Math.max(apart, 1);
  return flatSequence([flatSequence(items.slice(0, split)), sequence(items.slice(split))]);
}

export function choice(items: readonly Node[]): Node {
  return items.length === 1
    ? items[0]
    : { kind: 'choice', items, ...traitsOf(items), preference: 'longest' };
}

export function repeat(item: Node, minimum: number, maximum: number, preference: Preference): Node {
  if (maximum === 0) return sequence([]);
  return {
    kind: 'repeat',
    item,
    minimum,
    maximum,
    ...traitsOf([item]),
    preference: preference ?? item.preference,
  };
}

export function capture(item: Node, group: number): Node {
  return { kind: 'group', item, group, ...traitsOf([item]), groups: [group, ...item.groups] };
}
