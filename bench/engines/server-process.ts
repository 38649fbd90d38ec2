import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
import type { Readable } from 'node:stream';
import { fileURLToPath } from 'node:url';
import type { ServerSettings } from '../flags.ts';
import type { DataDirectory } from './data-directory.ts';

const COMMAND_PATH = fileURLToPath(new URL('../../dist/cli.js', import.meta.url));
const START_LIMIT_MILLISECONDS = 60_000;
const STOP_LIMIT_MILLISECONDS = 10_000;

/** Midas in a process of its own, so that its memory and event loop are its own. */
export class ServerProcess {
  private constructor(
    private readonly child: ChildProcess,
    readonly url: string,
    readonly settings: ServerSettings,
    readonly directory?: DataDirectory,
  ) {}

  static async start(settings: ServerSettings, directory?: DataDirectory): Promise<ServerProcess> {
    const { threads, memoryLimit, costs } = settings;
    const flags = [
      '--port=0',
      `--workers=${threads}`,
      directory ? `--data=${directory.path}` : '--memory',
    ];
    if (memoryLimit !== undefined) flags.push(`--memory-limit=${memoryLimit}`);
    if (costs !== undefined) flags.push(`--costs=${costs}`);
    const child = spawn(process.execPath, [COMMAND_PATH, ...flags], {
      stdio: ['ignore', 'pipe', 'inherit'],
    });
    const kill = () => child.kill('SIGKILL');
    process.once('exit', kill);
    child.once('exit', () => process.off('exit', kill));
    const deadline = setTimeout(kill, START_LIMIT_MILLISECONDS);
    try {
      return new ServerProcess(child, await announcedUrl(child.stdout), settings, directory);
    } finally {
      clearTimeout(deadline);
    }
  }

  /** The kernel's own high-water mark, which only Linux offers for another process. */
  peakResidentBytes(): number | undefined {
    const path = `/proc/${this.child.pid}/status`;
    const match = existsSync(path) ? /VmHWM:\s*(\d+) kB/.exec(readFileSync(path, 'utf8')) : null;
    return match ? Number(match[1]) * 1024 : undefined;
  }

  async close(): Promise<void> {
    if (this.child.exitCode !== null || this.child.signalCode !== null) return;
    const deadline = setTimeout(() => this.child.kill('SIGKILL'), STOP_LIMIT_MILLISECONDS);
    this.child.kill();
    await once(this.child, 'exit');
    clearTimeout(deadline);
  }
}

/** Reading goes on after the URL, since a full pipe would block the server. */
function announcedUrl(output: Readable): Promise<string> {
  return new Promise((resolve, reject) => {
    createInterface({ input: output })
      .on('line', (line) => {
        const match = /postgres:\/\/\S+/.exec(line);
        if (match) resolve(match[0]);
      })
      .on('close', () => reject(new Error('Midas ended without printing its URL')));
  });
}
