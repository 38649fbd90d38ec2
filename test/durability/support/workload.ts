/**
 * Runs the actors at once until their server dies, and checks the next server against their models.
 * Every transaction also counts itself in `progress`. After a crash, that count must lie between the
 * last acknowledged commit and the last one that was sent, and the data must be that of the count.
 */
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { from as copyFrom } from 'pg-copy-streams';
import { expect } from 'vitest';
import { Random } from '../../../bench/data/random.ts';
import { connect, rowsOf } from '../../support/server.ts';
import {
  type Actor,
  BANK,
  checkBank,
  designer,
  loader,
  REFITS,
  type Statement,
  teller,
} from './actors.ts';

const CHORES = [
  ...Array(8).fill(['CHECKPOINT']),
  ...REFITS.map((statement) => [statement]),
  ['VACUUM'],
  ['VACUUM ANALYZE items'],
  ['VACUUM FULL transfers'],
  ['DROP DATABASE IF EXISTS scratch', 'CREATE DATABASE scratch'],
];

function execute(client, statement: Statement) {
  if (typeof statement === 'string') return client.query(statement);
  return pipeline(Readable.from([statement.data]), client.query(copyFrom(statement.copy)));
}

class Player {
  /** The states that a restart may find, by step. */
  private readonly states = new Map<number, unknown>();
  private acknowledged = 0;
  private synced = 0;

  constructor(readonly actor: Actor) {
    this.states.set(0, actor.initial);
  }

  get state() {
    return this.states.get(this.acknowledged);
  }

  /** Gives whether it committed. */
  async transact(client, random: Random): Promise<boolean> {
    const { actor } = this;
    const step = this.acknowledged + 1;
    const { statements, state } = actor.plan(this.state, step, random);
    const waits = !actor.isHasty || random.chance(0.05);
    await client.query(waits ? 'BEGIN' : 'BEGIN; SET LOCAL synchronous_commit = off');
    for (const statement of statements) await execute(client, statement);
    await client.query(`UPDATE progress SET step = ${step} WHERE actor = '${actor.name}'`);
    // An open transaction is what checkpoints and upkeep find hardest.
    if (random.chance(0.1)) await sleep(random.between(1, 40));
    if (random.chance(0.1)) return client.query('ROLLBACK').then(() => false);
    this.states.set(step, state);
    await client.query('COMMIT');
    this.acknowledged = step;
    if (waits) this.synced = step;
    for (const old of this.states.keys()) if (old < this.synced) this.states.delete(old);
    return true;
  }

  async check(client, lostPower: boolean): Promise<void> {
    const { name } = this.actor;
    const steps = await rowsOf(client, `SELECT step FROM progress WHERE actor = '${name}'`);
    expect(steps, `${name}'s progress`).toHaveLength(1);
    const step = Number(steps[0]);
    const least = lostPower ? this.synced : this.acknowledged;
    expect(step, `${name}'s acknowledged commits`).toBeGreaterThanOrEqual(least);
    expect([...this.states.keys()], `${name}'s commits`).toContain(step);
    const state = this.states.get(step);
    await this.actor.check(client, state);
    // What a server has shown after recovery may never be lost again.
    this.acknowledged = this.synced = step;
    this.states.clear();
    this.states.set(step, state);
  }
}

export class Workload {
  private readonly tellers = [teller('ann'), teller('bo'), teller('hasty', true)].map(
    (actor) => new Player(actor),
  );
  private readonly players: Player[];
  private round = 0;

  constructor(
    private readonly seed: number,
    mostRows: number,
  ) {
    const others = [loader('crane', mostRows), loader('trolley', mostRows / 4), designer];
    this.players = [...others.map((actor) => new Player(actor)), ...this.tellers];
  }

  async setUp(url: string): Promise<void> {
    const client = await connect(url);
    await client.query(`${BANK}; CREATE TABLE progress (actor text PRIMARY KEY, step int)`);
    for (const { actor } of this.players) {
      await client.query(`INSERT INTO progress VALUES ('${actor.name}', 0); ${actor.setup}`);
    }
    await client.end();
  }

  /**
   * Calls `crash` at a random moment after some client's commit, so that a slow machine does as
   * much work as a quick one. Any error before that is thrown.
   */
  async runUntilCrash(url: string, mostCommits: number, crash: () => unknown): Promise<void> {
    const round = this.round++;
    const randomFor = (name) => new Random(this.seed, `${name} ${round}`);
    const random = randomFor('crash');
    const chosen = this.players[round % this.players.length];
    let left = random.between(1, mostCommits);
    let enough;
    const moment = new Promise((resolve) => (enough = resolve));
    const loops = this.players.map((player) => {
      const own = randomFor(player.actor.name);
      return async (client) => {
        if (!(await player.transact(client, own))) return;
        if (--left <= 0 && player === chosen) enough(sleep(random.between(0, 30)));
      };
    });
    const chores = randomFor('chores');
    const pause = chores.pick([5, 50, 500]);
    loops.push(async (client) => {
      await Promise.race([moment, sleep(chores.between(0, pause))]);
      for (const statement of chores.pick(CHORES)) await client.query(statement);
    });
    await runLoops(url, loops, moment, crash);
  }

  async check(url: string, { lostPower }: { lostPower: boolean }): Promise<void> {
    const client = await connect(url);
    for (const player of this.players) await player.check(client, lostPower);
    await checkBank(
      client,
      this.tellers.map(({ state }) => state),
    );
    await client.end();
  }
}

async function runLoops(url: string, loops, moment: Promise<unknown>, crash: () => unknown) {
  const clients = await Promise.all(loops.map(() => connect(url)));
  const failures = [];
  let hasCrashed = false;
  const running = loops.map(async (loop, index) => {
    try {
      for (;;) await loop(clients[index]);
    } catch (error) {
      if (!hasCrashed) failures.push(error);
    }
  });
  await Promise.race([moment, ...running]);
  hasCrashed = true;
  await crash();
  await Promise.all(running);
  for (const client of clients) client.connection.stream.destroy();
  if (failures.length > 0) throw failures[0];
}
