// Makes `data/` in a folder of test/durability/fixtures/, from the `history.sql` there. The server
// is killed at the end, so that the fixture has a log to replay. Build first.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import pg from 'pg';

const [name] = process.argv.slice(2);
if (!name) throw new Error('usage: node scripts/make-fixture.js <name>');
const folder = join('test/durability/fixtures', name);
const data = join(folder, 'data');
if (existsSync(data)) throw new Error(`${data} exists, and a fixture is never changed`);
const statements = readFileSync(join(folder, 'history.sql'), 'utf8').split(/;\s*\n/);

const server = spawn(process.execPath, ['dist/cli.js', '--port', '0', '--data', data], {
  stdio: ['ignore', 'pipe', 'inherit'],
});
try {
  const [url] = await once(server.stdout, 'data');
  const client = new pg.Client(String(url).trim());
  await client.connect();
  for (const statement of statements) await client.query(statement);
  await client.end();
} finally {
  server.kill('SIGKILL');
}
await once(server, 'close');
for (const file of readdirSync(data)) if (file.startsWith('lock-')) rmSync(join(data, file));
