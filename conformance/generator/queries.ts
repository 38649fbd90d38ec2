/** Random queries, each of which has just one right answer. */
import type { Random } from '../../bench/data/random.ts';
import { expression, type ExpressionScope } from './expressions.ts';
import {
  type Column,
  LARGE_TABLE,
  SMALL_TABLES,
  TABLE_COLUMNS,
  type Type,
  TYPES,
} from './schema.ts';

/** `{x}` is the operand, of the result's type, and `{call}` the place of FILTER or OVER. */
const AGGREGATES: Readonly<Record<Type, readonly string[]>> = {
  int: [
    'count(*){call}',
    'count({x}){call}',
    'sum({x}){call}::bigint',
    'min({x}){call}',
    'max({x}){call}',
  ],
  numeric: ['sum({x}){call}', 'round(avg({x}){call}, 2)', 'min({x}){call}', 'max({x}){call}'],
  text: ['min({x}){call}', 'max({x}){call}'],
  date: ['min({x}){call}', 'max({x}){call}'],
  bool: ['bool_and({x}){call}', 'bool_or({x}){call}'],
};

/** Only frames of whole peer groups: the order within one is a plan's choice. */
const FRAMES = [
  '',
  'RANGE BETWEEN CURRENT ROW AND UNBOUNDED FOLLOWING',
  'GROUPS BETWEEN 1 PRECEDING AND 1 FOLLOWING',
  'GROUPS 2 PRECEDING EXCLUDE GROUP',
  'RANGE UNBOUNDED PRECEDING EXCLUDE TIES',
];

const JOINS = ['JOIN', 'JOIN', 'LEFT JOIN', 'LEFT JOIN', 'RIGHT JOIN', 'FULL JOIN'];
const SET_OPERATIONS = ['UNION', 'INTERSECT', 'EXCEPT'].flatMap((name) => [name, `${name} ALL`]);
const DIRECTIONS = ['', 'DESC', 'NULLS FIRST', 'DESC NULLS LAST'];

const MOST_NESTING = 2;
/** Bounds the rows that a query can make, which multiply with each table. */
const MOST_TABLES = 5;

interface Source {
  readonly sql: string;
  readonly columns: readonly Column[];
}

/** What a query can see of those around it. */
interface Surroundings {
  readonly outer: readonly Column[];
  readonly nesting: number;
}

export function randomQuery(random: Random): string {
  return new QueryMaker(random).statement();
}

class QueryMaker {
  private aliases = 0;
  private tables = 0;
  private readonly commonTables: Source[] = [];

  constructor(private readonly random: Random) {}

  statement(): string {
    const top = { outer: [], nesting: 0 };
    if (!this.random.chance(0.12)) return this.query(this.someTypes(), top);
    const types = this.someTypes();
    const body = this.query(types, { outer: [], nesting: 1 });
    this.commonTables.push({ sql: 'common', columns: outputsOf(types) });
    return `WITH common AS (${body}) ${this.query(this.someTypes(), top)}`;
  }

  private query(types: readonly Type[], around: Surroundings): string {
    const { random } = this;
    let sql = this.select(types, around);
    if (this.hasRoom(around) && random.chance(0.12)) {
      sql += ` ${random.pick(SET_OPERATIONS)} ${this.select(types, around)}`;
    }
    if (!random.chance(0.15)) return sql;
    const order = types.map((_, index) => `${index + 1} ${random.pick(DIRECTIONS)}`).join(', ');
    return `${sql} ORDER BY ${order} LIMIT ${random.between(0, 6)} OFFSET ${random.between(0, 2)}`;
  }

  private select(types: readonly Type[], around: Surroundings): string {
    const { random } = this;
    const from = this.from(around);
    const scope = this.scopeOf(from.columns, around);
    const where = random.chance(0.7) ? ` WHERE ${this.condition(from.columns, scope, around)}` : '';
    const head = `SELECT${random.chance(0.12) ? ' DISTINCT' : ''}`;
    if (random.chance(0.3)) {
      const { columns, clauses } = this.grouping(from.columns);
      const targets = types.map((type) => expression(type, { columns }, 1, random));
      return `${head} ${named(targets)} FROM ${from.sql}${where}${clauses}`;
    }
    const target = (type: Type) =>
      random.chance(0.06) ? this.window(type, from.columns) : expression(type, scope, 2, random);
    return `${head} ${named(types.map(target))} FROM ${from.sql}${where}`;
  }

  private condition(
    own: readonly Column[],
    scope: ExpressionScope,
    { outer }: Surroundings,
  ): string {
    const { random } = this;
    const test = expression('bool', scope, random.between(1, 3), random);
    if (outer.length === 0 || random.chance(0.4)) return test;
    return random.chance(0.5)
      ? this.equality(own, outer)
      : `${this.equality(own, outer)} AND ${test}`;
  }

  /** Gives what a grouped query may refer to. */
  private grouping(columns: readonly Column[]) {
    const { random } = this;
    const keys = [
      ...new Set(Array.from({ length: random.between(0, 2) }, () => random.pick(columns))),
    ];
    const results = TYPES.map((type) => {
      const filter = `FILTER (WHERE ${expression('bool', { columns }, 1, random)})`;
      const name = this.aggregate(
        type,
        columns,
        random.chance(0.15) ? filter : '',
        random.chance(0.15),
      );
      return { name, type };
    });
    const grouped = [...keys, ...keys, ...results];
    const list = keys.map(({ name }) => name).join(', ');
    const sets = random.chance(0.15) ? `${random.pick(['ROLLUP', 'CUBE'])} (${list})` : list;
    const having = random.chance(0.25)
      ? ` HAVING ${expression('bool', { columns: grouped }, 1, random)}`
      : '';
    return { columns: grouped, clauses: `${keys.length > 0 ? ` GROUP BY ${sets}` : ''}${having}` };
  }

  private aggregate(
    type: Type,
    columns: readonly Column[],
    clause: string,
    distinct = false,
  ): string {
    const operand = `${distinct ? 'DISTINCT ' : ''}${expression(type, { columns }, 1, this.random)}`;
    return this.random
      .pick(AGGREGATES[type])
      .replace('{x}', () => operand)
      .replace('{call}', () => ` ${clause}`);
  }

  private window(type: Type, columns: readonly Column[]): string {
    const { random } = this;
    const partition = random.chance(0.6) ? `PARTITION BY ${random.pick(columns).name}` : '';
    const order = `ORDER BY ${random.pick(columns).name} ${random.pick(DIRECTIONS)}`;
    const over = `OVER (${partition} ${order} ${random.pick(FRAMES)})`;
    if (type === 'int' && random.chance(0.4))
      return `${random.pick(['rank', 'dense_rank'])}() ${over}`;
    return this.aggregate(type, columns, over);
  }

  private from(around: Surroundings): Source {
    let joined = this.source(around);
    while (this.tables < MOST_TABLES && this.random.chance(0.4)) joined = this.join(joined, around);
    return joined;
  }

  private join(left: Source, around: Surroundings): Source {
    const { random } = this;
    const isLateral = this.hasRoom(around) && random.chance(0.12);
    const outer = [...around.outer, ...left.columns];
    const right = isLateral ? this.derived('LATERAL ', { ...around, outer }) : this.source(around);
    const columns = [...left.columns, ...right.columns];
    const kind = random.pick(isLateral ? ['JOIN', 'LEFT JOIN'] : JOINS);
    // PostgreSQL refuses a full join with no equality, which constants can fold away.
    const isPlain = kind === 'FULL JOIN';
    if (isPlain && !(left.columns.some(isStored) && right.columns.some(isStored))) return left;
    const [probe, build] = [left, right].map((side) =>
      isPlain ? side.columns.filter(isStored) : side.columns,
    );
    const tests = [this.equality(probe, build)];
    if (random.chance(0.35)) tests.push(expression('bool', { columns }, 2, random));
    const condition = tests.join(!isPlain && random.chance(0.15) ? ' OR ' : ' AND ');
    return { sql: `${left.sql} ${kind} ${right.sql} ON ${condition}`, columns };
  }

  private equality(left: readonly Column[], right: readonly Column[]): string {
    const { name, type } = this.random.pick(left);
    const partners = right.filter((column) => column.type === type);
    return partners.length > 0 ? `${name} = ${this.random.pick(partners).name}` : 'true';
  }

  private source(around: Surroundings): Source {
    const { random } = this;
    if (this.hasRoom(around) && random.chance(0.2)) return this.derived('', around);
    const isLarge = this.tables++ === 0 && around.outer.length === 0 && random.chance(0.3);
    if (isLarge) this.tables += 2;
    const table = {
      sql: isLarge ? LARGE_TABLE : random.pick(SMALL_TABLES),
      columns: TABLE_COLUMNS,
    };
    return this.aliased(isLarge ? table : random.pick([table, ...this.commonTables]));
  }

  private derived(prefix: string, { outer, nesting }: Surroundings): Source {
    const types = this.someTypes();
    const sql = `${prefix}(${this.query(types, { outer, nesting: nesting + 1 })})`;
    return this.aliased({ sql, columns: outputsOf(types) });
  }

  private aliased({ sql, columns }: Source): Source {
    const alias = `t${this.aliases++}`;
    const qualified = columns.map(({ name, type }) => ({ name: `${alias}.${name}`, type }));
    return { sql: `${sql} AS ${alias}`, columns: qualified };
  }

  private scopeOf(own: readonly Column[], around: Surroundings): ExpressionScope {
    const columns = [...own, ...own, ...around.outer];
    const subquery = (type: Type) =>
      this.hasRoom(around)
        ? this.subquery(type, { outer: [...own, ...around.outer], nesting: around.nesting + 1 })
        : expression(type, { columns }, 0, this.random);
    return { columns, subquery };
  }

  private subquery(type: Type, around: Surroundings): string {
    const { random } = this;
    if (type === 'bool' && random.chance(0.4)) {
      return `(${random.pick(['', 'NOT '])}EXISTS (${this.query(['int'], around)}))`;
    }
    if (type === 'bool' && random.chance(0.8)) {
      const compared = random.pick(TYPES);
      const subject = expression(compared, { columns: around.outer }, 1, random);
      const test = random.pick(['IN', 'IN', 'NOT IN', '< ANY', '>= ALL', '<> ANY']);
      return `(${subject} ${test} (${this.query([compared], around)}))`;
    }
    if (random.chance(0.3)) return `(${this.select([type], around)} ORDER BY 1 LIMIT 1)`;
    const from = this.from(around);
    const where = this.condition(from.columns, this.scopeOf(from.columns, around), around);
    return `(SELECT ${this.aggregate(type, from.columns, '')} FROM ${from.sql} WHERE ${where})`;
  }

  private hasRoom({ nesting }: Surroundings): boolean {
    return nesting < MOST_NESTING && this.tables < MOST_TABLES;
  }

  private someTypes(): Type[] {
    return Array.from({ length: this.random.between(1, 4) }, () =>
      this.random.pick([...TYPES, 'int'] as const),
    );
  }
}

const outputsOf = (types: readonly Type[]) =>
  types.map((type, index) => ({ name: `o${index}`, type }));
const named = (targets: readonly string[]) =>
  targets.map((sql, index) => `${sql} AS o${index}`).join(', ');
const isStored = ({ name, type }: Column) => type === 'int' && !name.includes('.o');
