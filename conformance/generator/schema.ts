/** The tables that generated queries read. Few distinct values make rows meet, and NULLs are common. */
import type { Random } from '../../bench/data/random.ts';

export const TYPES = ['int', 'numeric', 'text', 'date', 'bool'] as const;
export type Type = (typeof TYPES)[number];

export interface Column {
  /** As an expression spells it. */
  readonly name: string;
  readonly type: Type;
}

const COLUMNS = [
  { name: 'a', type: 'int', declared: 'int' },
  { name: 'b', type: 'int', declared: 'smallint' },
  { name: 'c', type: 'int', declared: 'bigint' },
  { name: 'n', type: 'numeric', declared: 'numeric(8, 2)' },
  { name: 's', type: 'text', declared: 'text' },
  { name: 'v', type: 'text', declared: 'varchar(12)' },
  { name: 'd', type: 'date', declared: 'date' },
  { name: 'f', type: 'bool', declared: 'boolean' },
] as const;

export const TABLE_COLUMNS: readonly Column[] = [{ name: 'id', type: 'int' }, ...COLUMNS];

/** Only `large` has rows enough for kernels and batches to matter, and a query reads it once. */
const ROW_COUNTS = { empty: 0, tiny: 3, small: 9, medium: 20, large: 300 };
export const SMALL_TABLES = ['tiny', 'small', 'small', 'medium', 'medium', 'medium', 'empty'];
export const LARGE_TABLE = 'large';

const WORDS = ['', 'a', 'ab', 'Ab', 'abc', 'b', 'b a', 'ba ', 'é', 'a%', 'zebra_1'];

export function literal(type: Type, random: Random): string {
  switch (type) {
    case 'int':
      return `(${random.between(-2, 9)})`;
    case 'numeric':
      return `(${(random.between(-8, 40) / 4).toFixed(2)})`;
    case 'text':
      return `'${random.pick(WORDS)}'::text`;
    case 'date':
      return `date '${random.between(1999, 2001)}-${random.between(1, 3)}-${random.pick([1, 28])}'`;
    case 'bool':
      return random.pick(['true', 'false']);
  }
}

export function schemaStatements(random: Random): string[] {
  const definitions = COLUMNS.map(({ name, declared }) => `${name} ${declared}`).join(', ');
  const value = ({ type }: Column) => (random.chance(0.15) ? 'NULL' : literal(type, random));
  return Object.entries(ROW_COUNTS).flatMap(([table, count]) => {
    const rows = Array.from({ length: count }, (_, id) => `(${id}, ${COLUMNS.map(value).join()})`);
    const key = random.chance(0.6) ? 'PRIMARY KEY' : '';
    const indexed = random.distinct(random.between(1, 2), () => random.pick(COLUMNS).name);
    return [
      `CREATE TABLE ${table} (id int ${key}, ${definitions})`,
      ...(count > 0 ? [`INSERT INTO ${table} VALUES ${rows.join()}`] : []),
      `CREATE INDEX ON ${table} (${indexed.join()})`,
      `ANALYZE ${table}`,
    ];
  });
}
