/**
 * The clients of the crash tests. Each owns a part of the data, and keeps a model of it: `plan` gives
 * a transaction and the state after it, and `check` compares the database with a state.
 */
import { expect } from 'vitest';
import type { Random } from '../../../bench/data/random.ts';
import { rowsOf } from '../../support/server.ts';

export type Statement = string | { readonly copy: string; readonly data: string };

export interface Actor<State = unknown> {
  readonly name: string;
  readonly setup: string;
  readonly initial: State;
  /** Its commits don't wait for the disk. */
  readonly isHasty?: boolean;
  plan(state: State, step: number, random: Random): { statements: Statement[]; state: State };
  check(client, state: State): Promise<void>;
}

export const ACCOUNTS = 40;
const KEPT_TRANSFERS = 100;
const NO_SUCH_INDEX = '42P10';

/** A key that its unique index has lost would go in a second time. */
async function expectAllIndexed(client, table: string, key: string, condition = 'true') {
  const again = `INSERT INTO ${table} SELECT * FROM ${table} WHERE ${condition}
                 ON CONFLICT (${key}) DO NOTHING`;
  expect((await client.query(again)).rowCount, `keys missing from ${table} (${key})`).toBe(0);
}

/** They change how the loaders' rows are stored, and not what they are. */
export const REFITS = [
  'CREATE UNIQUE INDEX IF NOT EXISTS items_note ON items (note, batch, loader)',
  'DROP INDEX IF EXISTS items_note',
  'ALTER TABLE items ADD IF NOT EXISTS extra int DEFAULT 5',
  'ALTER TABLE items DROP IF EXISTS extra',
  'ALTER TABLE items ALTER value TYPE numeric',
  'ALTER TABLE items ALTER value TYPE bigint',
];

export const BANK = `
  CREATE TABLE accounts (id int PRIMARY KEY, balance numeric(12, 2) NOT NULL);
  INSERT INTO accounts SELECT n, 0 FROM generate_series(0, ${ACCOUNTS - 1}) n;
  CREATE TABLE transfers (
    id bigserial PRIMARY KEY, teller text, step int, amount int,
    source int REFERENCES accounts, UNIQUE (teller, step))`;

export async function checkBank(client, tellers: readonly { balances: number[] }[]) {
  const balanceOf = (id) => tellers.reduce((sum, { balances }) => sum + balances[id], 0);
  const expected = Array.from({ length: ACCOUNTS }, (_, id) => `${id}|${balanceOf(id)}.00`);
  expect(await rowsOf(client, 'SELECT * FROM accounts ORDER BY id')).toEqual(expected);
  await expectAllIndexed(client, 'accounts', 'id');
  await expectAllIndexed(client, 'transfers', 'id');
  await expectAllIndexed(client, 'transfers', 'teller, step');
}

export function teller(name: string, isHasty = false) {
  return {
    name,
    isHasty,
    setup: '',
    initial: { balances: Array(ACCOUNTS).fill(0), transfers: [] },
    plan({ balances, transfers }, step, random) {
      // Accounts are locked in ascending order, so there is no deadlock.
      const source = random.between(0, ACCOUNTS - 2);
      const target = random.between(source + 1, ACCOUNTS - 1);
      const amount = random.between(-500, 500);
      const move = (id, by) => `UPDATE accounts SET balance = balance + ${by} WHERE id = ${id}`;
      const undone = ['SAVEPOINT doubt', move(target, 7), 'ROLLBACK TO doubt'];
      const moved = balances.with(source, balances[source] - amount);
      return {
        statements: [
          move(source, -amount),
          ...(random.chance(0.2) ? undone : []),
          move(target, amount),
          `INSERT INTO transfers VALUES (DEFAULT, '${name}', ${step}, ${amount}, ${source})`,
          `DELETE FROM transfers WHERE teller = '${name}' AND step = ${step - KEPT_TRANSFERS}`,
        ],
        state: {
          balances: moved.with(target, balances[target] + amount),
          transfers: [...transfers, `${step}|${amount}`].slice(-KEPT_TRANSFERS),
        },
      };
    },
    async check(client, { transfers }) {
      const query = `SELECT step, amount FROM transfers WHERE teller = '${name}' ORDER BY id`;
      expect(await rowsOf(client, query), name).toEqual(transfers);
    },
  } satisfies Actor;
}

interface Load {
  readonly batch: number;
  /** Its rows are numbered from `first` to `last`. */
  readonly first: number;
  readonly last: number;
  readonly added: number;
}

/** Loads, changes and deletes rows in bulk. Two of them share one table. */
export function loader(name: string, mostRows: number): Actor<readonly Load[]> {
  const own = `loader = '${name}'`;
  const rowsIn = ({ first, last }: Load) => last - first + 1;
  const sumOf = (load: Load) => rowsIn(load) * ((load.first + load.last) / 2 + load.added);

  function load(batch: number, count: number, random: Random): Statement {
    if (random.chance(0.5)) {
      return `INSERT INTO items SELECT '${name}', ${batch}, n, n, 'item ' || n
              FROM generate_series(1, ${count}) n`;
    }
    const line = (n) => `${name}\t${batch}\t${n}\t${n}\titem ${n}\n`;
    const data = Array.from({ length: count }, (_, index) => line(index + 1)).join('');
    return { copy: 'COPY items (loader, batch, n, value, note) FROM STDIN', data };
  }

  function revise(old: Load, random: Random): [Statement, Load[]] {
    const rows = `${own} AND batch = ${old.batch}`;
    if (random.chance(0.4) && rowsIn(old) <= mostRows / 4) {
      return [
        `UPDATE items SET value = value + 3 WHERE ${rows}`,
        [{ ...old, added: old.added + 3 }],
      ];
    }
    const first = random.chance(0.4) ? old.last + 1 : random.between(old.first, old.last);
    const remains = first <= old.last ? [{ ...old, first }] : [];
    return [`DELETE FROM items WHERE ${rows} AND n < ${first}`, remains];
  }

  return {
    name,
    initial: [],
    setup: `CREATE TABLE IF NOT EXISTS items (
      loader text, batch int, n int, value bigint, note text, PRIMARY KEY (loader, batch, n))`,
    plan(loads, step, random) {
      const statements = [];
      let state = loads;
      if (state.length < 2 || (state.length < 4 && random.chance(0.5))) {
        const last = random.between(1, random.pick([50, 50, mostRows / 4, mostRows]));
        statements.push(load(step, last, random));
        state = [...state, { batch: step, first: 1, last, added: 0 }];
      }
      if (statements.length === 0 || random.chance(0.3)) {
        const chosen = random.pick(state);
        const [statement, remains] = revise(chosen, random);
        statements.push(statement);
        state = state.flatMap((each) => (each === chosen ? remains : [each]));
      }
      return { statements, state };
    },
    async check(client, loads) {
      const query = `SELECT batch, count(*), min(n), sum(value), bool_and(note = 'item ' || n)
                     FROM items WHERE ${own} GROUP BY batch ORDER BY batch`;
      const summary = (load) => `${load.batch}|${rowsIn(load)}|${load.first}|${sumOf(load)}|t`;
      expect(await rowsOf(client, query), name).toEqual(loads.map(summary));
      const sample = `${own} AND n % 101 = 1`;
      await expectAllIndexed(client, 'items', 'loader, batch, n', sample);
      await expectAllIndexed(client, 'items', 'note, batch, loader', sample).catch((error) => {
        if (error.code !== NO_SUCH_INDEX) throw error;
      });
      for (const { batch, last, added } of loads) {
        const one = `SELECT value FROM items WHERE ${own} AND batch = ${batch} AND n = ${last}`;
        expect(await rowsOf(client, one), one).toEqual([String(last + added)]);
      }
    },
  };
}

interface Design {
  readonly table: string;
  /** After `id`. */
  readonly columns: readonly string[];
  readonly rows: readonly (readonly number[])[];
  readonly hasIndex: boolean;
  /** Names that the table had, and that must now be unknown. */
  readonly former: readonly string[];
}

type Alteration = (design: Design, step: number) => [Statement[], Partial<Design>] | undefined;

const renamed = ({ table, former }: Design, step: number) => ({
  table: `drafts.design_${step}`,
  former: [...former, table].filter((name) => name !== `drafts.design_${step}`).slice(-3),
});

const addRows: Alteration = ({ table, columns, rows }, step) => {
  const first = (rows.at(-1)?.[0] ?? 0) + 1;
  const added = [0, 1, 2].map((offset) => [first + offset, ...columns.map((_, at) => step + at)]);
  const values = added.map((row) => `(${row})`).join();
  return [[`INSERT INTO ${table} VALUES ${values}`], { rows: [...rows, ...added] }];
};

const ALTERATIONS: readonly Alteration[] = [
  addRows,
  addRows,
  ({ table, columns, rows }, step) =>
    columns.includes(`c${step}`)
      ? undefined
      : [
          [`ALTER TABLE ${table} ADD c${step} int DEFAULT ${step}`],
          { columns: [...columns, `c${step}`], rows: rows.map((row) => [...row, step]) },
        ],
  ({ table, columns, rows }) =>
    columns[0] && [
      [`ALTER TABLE ${table} DROP ${columns[0]}`],
      { columns: columns.slice(1), rows: rows.map((row) => row.toSpliced(1, 1)) },
    ],
  ({ table, columns: [first], rows }) =>
    first && [
      [`ALTER TABLE ${table} ALTER ${first} TYPE bigint USING ${first} + 1`],
      { rows: rows.map((row) => row.with(1, row[1] + 1)) },
    ],
  ({ table, hasIndex }) => [
    [hasIndex ? 'DROP INDEX drafts.design_key' : `CREATE UNIQUE INDEX design_key ON ${table} (id)`],
    { hasIndex: !hasIndex },
  ],
  ({ table, rows }) =>
    rows[0] && [[`DELETE FROM ${table} WHERE id = ${rows[0][0]}`], { rows: rows.slice(1) }],
  ({ table }) => [[`TRUNCATE ${table}`], { rows: [] }],
  ({ table }) => [[`CREATE TEMP TABLE scrap AS SELECT * FROM ${table}`, 'DROP TABLE scrap'], {}],
  (design, step) =>
    design.table.endsWith(`_${step}`)
      ? undefined
      : [[`ALTER TABLE ${design.table} RENAME TO design_${step}`], renamed(design, step)],
  (design, step) =>
    design.table.endsWith(`_${step}`)
      ? undefined
      : [
          [
            `CREATE TABLE drafts.design_${step} AS SELECT * FROM ${design.table}`,
            `DROP TABLE ${design.table}`,
          ],
          { ...renamed(design, step), hasIndex: false },
        ],
];

/** Changes definitions and rows together, several times in a transaction. */
export const designer: Actor<Design> = {
  name: 'designer',
  setup: 'CREATE SCHEMA drafts; CREATE TABLE drafts.design_0 (id int)',
  initial: { table: 'drafts.design_0', columns: [], rows: [], hasIndex: false, former: [] },
  plan(design, step, random) {
    const statements = [];
    let state = design;
    for (let left = random.between(1, 4); left > 0; left--) {
      const [added, changes] = random.pick(ALTERATIONS)(state, step) ?? [[], {}];
      statements.push(...added);
      state = { ...state, ...changes };
    }
    return { statements, state };
  },
  async check(client, { table, columns, rows, hasIndex, former }) {
    const found = await client.query({
      text: `SELECT * FROM ${table} ORDER BY id`,
      rowMode: 'array',
    });
    expect(found.fields.map(({ name }) => name)).toEqual(['id', ...columns]);
    expect(found.rows.map((row) => row.map(Number))).toEqual(rows);
    if (hasIndex) await expectAllIndexed(client, table, 'id');
    for (const name of former) {
      await expect(client.query(`TABLE ${name}`)).rejects.toMatchObject({ code: '42P01' });
    }
  },
};
