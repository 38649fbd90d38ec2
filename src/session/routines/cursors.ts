/** PL/pgSQL's cursors are the session's, so a routine can hand one to its client. */
import type { FetchDirection } from 'libpg-query';
import type { BindingEnvironment, BoundStatement } from '../../binder/bound-statement.ts';
import { SqlError } from '../../errors/sql-error.ts';
import type { Fetch } from '../../parser/plpgsql/tree.ts';
import type {
  CursorHost,
  CursorRequest,
  InnerResult,
  InnerStatement,
} from '../../interpreter/host.ts';
import { fetchCommand, openCursor } from '../commands/cursors.ts';
import type { Session } from '../session.ts';
import type { SessionRoutineHost } from './host.ts';

const DIRECTIONS: Readonly<Record<Fetch['direction'], FetchDirection>> = {
  forward: 'FETCH_FORWARD',
  backward: 'FETCH_BACKWARD',
  absolute: 'FETCH_ABSOLUTE',
  relative: 'FETCH_RELATIVE',
};

/** The parser's count for ALL. */
const ALL_ROWS = 2 ** 31 - 1;

export class RoutineCursors implements CursorHost {
  private unnamed = 0;
  /** The names of those that a procedure's loops are reading. */
  private readonly lasting = new Set<string>();

  constructor(
    private readonly session: Session,
    private readonly host: SessionRoutineHost,
  ) {}

  async open(
    query: InnerStatement,
    { name: given, scroll, outlivesTransaction: hold }: CursorRequest,
  ): Promise<string> {
    this.host.checkMayPause();
    const name = given ?? this.newName();
    if (this.session.portals.find(name))
      throw new SqlError('duplicateCursor', `cursor "${name}" already in use`);
    const bind = (environment: BindingEnvironment): BoundStatement => {
      const bound = query.bind(environment);
      return bound.kind === 'cursor'
        ? { ...bound, name, options: { ...bound.options, hold } }
        : bound;
    };
    const command = await this.host.statements.prepare({ parsed: query.parsed, bind });
    if ('DeclareCursorStmt' in query.parsed.node) await command.run(query.values());
    else
      await openCursor(
        name,
        { binary: false, hold, scroll },
        command,
        query.values(),
        this.session,
      );
    if (hold) this.lasting.add(name);
    return name;
  }

  fetch(name: string, { kind, direction }: Fetch, count: number): Promise<InnerResult> {
    this.host.checkMayPause();
    const syntax = {
      portalname: name,
      direction: DIRECTIONS[direction],
      howMany: BigInt(Math.min(count, ALL_ROWS)),
    };
    const command = fetchCommand({ ...syntax, ismove: kind === 'move' }, this.session);
    return this.host.statements.run(command, []);
  }

  close(name: string): Promise<void> {
    this.host.checkMayPause();
    this.lasting.delete(name);
    return this.session.portals.closeCursor(name);
  }

  /** The loops' cursors keep their rows, and are out of the session's reach while `end` runs. */
  async across(end: () => Promise<void>): Promise<void> {
    const { portals } = this.session;
    const kept = [...this.lasting].flatMap((name) => portals.find(name) ?? []);
    for (const cursor of kept) await cursor.hold();
    for (const { name } of kept) portals.forget(name);
    try {
      await end();
    } finally {
      for (const cursor of kept) await portals.add(cursor);
    }
  }

  private newName(): string {
    const name = `<unnamed portal ${++this.unnamed}>`;
    return this.session.portals.find(name) ? this.newName() : name;
  }
}
