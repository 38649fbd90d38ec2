/** The types in which an optimiser describes its search space (Nippl §4.3). */
export interface Model {
  /** A logical operator, without its inputs. */
  readonly operator: unknown;
  /** What all plans of a group have in common, such as their number of rows. */
  readonly properties: unknown;
  /** The physical properties that a consumer asks of a plan. */
  readonly requirement: unknown;
  readonly plan: { readonly cost: number };
  /** Whatever else the rules need. */
  readonly context: unknown;
}

export interface LogicalExpression<M extends Model> {
  readonly operator: M['operator'];
  readonly inputs: readonly Group<M>[];
}

/** Expressions that all give the same rows. */
export class Group<M extends Model> {
  /** For each transformation rule, how many of the expressions it has seen. */
  readonly explored = new Map<string, number>();

  constructor(
    readonly id: number,
    readonly properties: M['properties'],
    readonly expressions: LogicalExpression<M>[],
  ) {}
}

/** The logical search space. It outlives a search, so that a later one can go on from it. */
export class Memo<M extends Model> {
  readonly groups: Group<M>[] = [];

  add(properties: M['properties'], expression: LogicalExpression<M>): Group<M> {
    const group = new Group<M>(this.groups.length, properties, [expression]);
    this.groups.push(group);
    return group;
  }
}
