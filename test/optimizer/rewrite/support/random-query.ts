/** Random queries that are dense in subqueries and outer joins, and that raise no errors. */

export const RANDOM_QUERY_SCHEMA = `
  CREATE TABLE r (a int, b int, c int NOT NULL);
  CREATE TABLE s (a int, b int, c int NOT NULL);
  CREATE TABLE e (a int, b int, c int NOT NULL);
  INSERT INTO r VALUES (1, 1, 1), (1, NULL, 2), (2, 0, 2), (NULL, 3, 0), (3, 2, 3);
  INSERT INTO s VALUES (1, 2, 1), (2, 2, 3), (2, NULL, 0), (NULL, NULL, 1);
`;

/** Every relation has the columns a, b and c. A `scope` lists the relations that may be named. */
export class QueryGenerator {
  private aliases = 0;

  constructor(private state: number) {}

  query(): string {
    return this.select([], 2 + this.below(2));
  }

  private below(bound) {
    this.state = (Math.imul(this.state, 1664525) + 1013904223) >>> 0;
    return Math.floor((this.state / 2 ** 32) * bound);
  }

  private pick(choices) {
    const choice = choices[this.below(choices.length)];
    return typeof choice === 'function' ? choice() : choice;
  }

  private column(scope) {
    return scope.length === 0 ? '1' : `${this.pick(scope)}.${this.pick(['a', 'a', 'b', 'c'])}`;
  }

  private comparison() {
    return this.pick(['=', '=', '=', '<', '>=', '<>']);
  }

  private value(scope, depth) {
    const column = () => this.column(scope);
    const inner = () => this.value(scope, depth - 1);
    if (depth <= 0) return this.pick([column, column, column, column, () => `${this.below(4)}`]);
    return this.pick([
      column,
      column,
      () => `(${inner()} + ${column()})`,
      () => `coalesce(${inner()}, ${inner()})`,
      () => `CASE WHEN ${this.predicate(scope, depth - 1)} THEN ${inner()} ELSE ${inner()} END`,
      () => this.scalarSubquery(scope, depth - 1),
    ]);
  }

  private aggregate(own) {
    const call = this.pick(['count', 'count', 'sum', 'min', 'max', 'avg']);
    const operand = this.pick(['', '', '', 'DISTINCT ']) + this.column(own);
    return this.pick([`${call}(${operand})::int`, `${call}(${operand} + 1)::int`, 'count(*)::int']);
  }

  private scalarSubquery(scope, depth) {
    const { text, own } = this.body(scope, depth);
    return this.pick([
      () => `(SELECT ${this.aggregate(own)} ${text})`,
      () => `(SELECT coalesce(${this.aggregate(own)}, ${this.column(scope)}) ${text})`,
      () => `(SELECT ${this.aggregate(own)} ${text} HAVING ${this.aggregate(own)} < 2)`,
      () => `(SELECT ${this.value([...own, ...scope], depth)} ${text} ORDER BY 1 LIMIT 1)`,
    ]);
  }

  private predicate(scope, depth) {
    const value = () => this.value(scope, depth - 1);
    const inner = () => this.predicate(scope, depth - 1);
    const rows = () => `(SELECT a FROM (${this.select(scope, depth - 1)}) ${this.alias()})`;
    const plain = [
      () => `${value()} ${this.comparison()} ${value()}`,
      () => `${this.column(scope)} ${this.comparison()} ${this.pick(['1', '2', '1.5'])}`,
      () => `${value()} IS ${this.pick(['', 'NOT '])}NULL`,
      () => `${value()} IS ${this.pick(['', 'NOT '])}DISTINCT FROM ${value()}`,
      () => `${value()} ${this.pick(['', 'NOT '])}IN (1, ${this.pick(['2', '3', 'NULL'])})`,
    ];
    if (depth <= 0) return this.pick(plain);
    return this.pick([
      () => this.pick(plain),
      () => this.pick(plain),
      () => `(${inner()} ${this.pick(['AND', 'OR'])} ${inner()})`,
      () => `(${inner()} AND ${this.pick(plain)} OR ${this.pick(plain)} AND ${inner()})`,
      () => this.pick([`NOT (${inner()})`, `(${inner()}) IS ${this.pick(['TRUE', 'NOT FALSE'])}`]),
      () => `${this.pick(['', 'NOT '])}EXISTS (${this.select(scope, depth - 1)})`,
      () => `${value()} ${this.pick(['IN', 'NOT IN', '< ANY', '>= ALL'])} ${rows()}`,
    ]);
  }

  private alias() {
    return `t${this.aliases++}`;
  }

  private relation(scope, depth) {
    const alias = this.alias();
    const isDerived = depth > 0 && this.below(3) === 0;
    const source = isDerived ? `(${this.select(scope, depth - 1)})` : this.pick([...'rrrrsssse']);
    return { text: `${source} ${alias}`, own: [alias], isDerived };
  }

  private from(scope, depth) {
    let { text, own } = this.relation(scope, depth);
    for (let joins = this.pick([0, 0, depth > 0 ? 1 : 0, Math.min(depth, 2)]); joins > 0; joins--) {
      const type = this.pick(['INNER', 'LEFT', 'LEFT', 'RIGHT', 'FULL']);
      const isLateral = (type === 'INNER' || type === 'LEFT') && this.below(2) === 0;
      const right = this.relation(isLateral ? [...own, ...scope] : scope, depth);
      const equality = `${this.column(own)} = ${this.column(right.own)}`;
      own = [...own, ...right.own];
      // A full join of limited inputs doesn't support a subquery on both of them.
      const isPlain = type === 'FULL' && /LIMIT|DISTINCT ON/.test(text + right.text);
      const extra = this.predicate([...own, ...scope], isPlain ? 0 : depth - 1);
      const more = this.below(2) ? ` AND ${extra}` : '';
      const lateral = isLateral && right.isDerived ? 'LATERAL ' : '';
      text += ` ${type} JOIN ${lateral}${right.text} ON ${equality}${more}`;
    }
    return { text, own };
  }

  private body(scope, depth) {
    const { text, own } = this.from(scope, depth);
    const conjuncts = ['true'];
    if (scope.length > 0 && this.below(4) > 0) {
      conjuncts.push(`${this.column(own)} ${this.comparison()} ${this.column(scope)}`);
    }
    if (this.below(3) > 0) conjuncts.push(this.predicate([...own, ...own, ...scope], depth));
    return { text: `FROM ${text} WHERE ${conjuncts.join(' AND ')}`, own };
  }

  private select(scope, depth) {
    const { text, own } = this.body(scope, depth);
    const list = (a, b, c) => `${a} AS a, ${b} AS b, ${c} AS c`;
    const visible = [...own, ...own, ...scope];
    const values = () =>
      list(this.value(visible, 0), this.value(visible, depth), this.value(visible, 0));
    const total = () => this.aggregate(own);
    return this.pick([
      () => `SELECT ${values()} ${text}`,
      () => `SELECT ${values()} ${text}`,
      () => `SELECT ${values()} ${text}`,
      () => `SELECT DISTINCT ${values()} ${text}`,
      () => `SELECT ${list(this.column(own), total(), total())} ${text} GROUP BY 1`,
      () => `SELECT ${list(total(), total(), total())} ${text}`,
      () => `SELECT ${values()} ${text} ORDER BY 1, 2, 3 LIMIT ${this.pick([0, 1, 1, 2, 3])}`,
      () => `SELECT DISTINCT ON (1) ${values()} ${text} ORDER BY 1, 2, 3`,
      () => `SELECT ${values()} ${text} UNION ALL (${this.select(scope, depth - 1)})`,
    ]);
  }
}
