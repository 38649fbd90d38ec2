/** PostgreSQL's answers to a script, which are kept under the temporary folder between runs. */
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { type RunningServer, startPostgres } from '../servers/postgres.ts';
import { judge, type Outcome } from './outcome.ts';
import { runScript, type Script } from './script.ts';

const CACHE_FOLDER = join(tmpdir(), 'midas-conformance');
/** Changes whenever outcomes are recorded differently. */
const CACHE_VERSION = 1;

/** Null for a statement that doesn't count. */
export type Expectations = readonly (Outcome | null)[];

const readExpectations: (json: string) => Expectations = JSON.parse;

export class Reference {
  private server: RunningServer | undefined;

  async expectations(script: Script): Promise<Expectations> {
    // A script may ask for today's date, on which two runs agree.
    const key = JSON.stringify([CACHE_VERSION, new Date().toISOString().slice(0, 10), script]);
    const path = join(CACHE_FOLDER, `${createHash('sha256').update(key).digest('hex')}.json`);
    if (existsSync(path)) return readExpectations(readFileSync(path, 'utf8'));
    const expectations = await this.ask(script);
    mkdirSync(CACHE_FOLDER, { recursive: true });
    writeFileSync(`${path}.${process.pid}`, JSON.stringify(expectations));
    renameSync(`${path}.${process.pid}`, path);
    return expectations;
  }

  async close(): Promise<void> {
    await this.server?.close();
  }

  /** Plans don't count, nor does a statement on which two runs differ. */
  private async ask(script: Script): Promise<Expectations> {
    const { url } = (this.server ??= await startPostgres());
    const first = await runScript(url, script);
    const second = script.mayVary ? await runScript(url, script) : first;
    return first.map(({ outcome }, index) => {
      if ('error' in outcome && outcome.error === 'lost') {
        throw new Error(
          `PostgreSQL gave no answer to ${script.name}:${script.statements[index].line}`,
        );
      }
      const isPlan = /^explain\b/i.test(script.statements[index].sql);
      return !isPlan && judge(outcome, second[index].outcome) === 'agrees' ? outcome : null;
    });
  }
}
