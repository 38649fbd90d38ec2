import { configure } from '../server/configuration.ts';
import { startServices, THIS_MACHINE } from '../server/services.ts';
import { loadParser } from '../parser/parse.ts';
import { Interrupts } from '../session/interrupts.ts';
import { Portal } from '../session/portal.ts';
import { Session } from '../session/session.ts';
import { Statement } from '../session/statement.ts';
import { FIRST_DATABASE } from '../storage/cluster/registry.ts';
import { TEXT } from '../types/sql-type.ts';
import { valueReader } from '../vectors/values.ts';

/** Runs one statement. Gives its first value if that is text, and reads its other rows. */
export type Run = (sql: string) => Promise<string | undefined>;

/** A session on a server in memory that listens on no port. */
export async function withLocalSession<Result>(
  workers: number | undefined,
  use: (run: Run) => Promise<Result>,
): Promise<Result> {
  const configuration = await configure({ workers });
  await loadParser();
  const running = await startServices(configuration, THIS_MACHINE);
  try {
    const interrupts = new Interrupts();
    const visit = await running.services.cluster.visit(FIRST_DATABASE, interrupts);
    const { user } = configuration.access;
    const client = { user, database: FIRST_DATABASE, processId: 1, settings: [], interrupts };
    const services = { ...running.services, database: visit.database };
    const session = new Session(services, {
      ...client,
      notify: () => undefined,
      isBehind: () => false,
    });
    try {
      return await use((sql) => runStatement(sql, session));
    } finally {
      await session.close();
      visit.leave();
    }
  } finally {
    await running.close();
  }
}

async function runStatement(sql: string, session: Session): Promise<string | undefined> {
  const [parsed] = await session.parse(sql);
  const portal = new Portal('', new Statement(sql, parsed), [], []);
  await session.portals.add(portal);
  await portal.execute(session);
  const isText = portal.statement.columns?.[0].type.oid === TEXT.oid;
  let first: string | undefined;
  for (let batch = await portal.unreadBatch(); batch; batch = await portal.unreadBatch()) {
    const value = isText && batch.count > 0 && valueReader(batch.vectors[0], TEXT)(0);
    if (typeof value === 'string') first ??= value;
    portal.position = batch.count;
  }
  await session.transaction.commitIfImplicit();
  return first;
}
