/** A set of a join region's relations: bit `n` stands for relation `n`. */
export type RelationSet = bigint;

export function singleton(index: number): RelationSet {
  return 1n << BigInt(index);
}

export function isSubset(part: RelationSet, whole: RelationSet): boolean {
  return (part & whole) === part;
}

export function overlaps(first: RelationSet, second: RelationSet): boolean {
  return (first & second) !== 0n;
}

export function lowestOf(set: RelationSet): RelationSet {
  return set & -set;
}

export function isSingleton(set: RelationSet): boolean {
  return set !== 0n && lowestOf(set) === set;
}

/** Each member as a set of its own, lowest first. */
export function membersOf(set: RelationSet): RelationSet[] {
  const members: RelationSet[] = [];
  for (let rest = set; rest !== 0n; rest &= rest - 1n) members.push(lowestOf(rest));
  return members;
}

export function union(sets: readonly RelationSet[]): RelationSet {
  return sets.reduce((all, set) => all | set, 0n);
}
