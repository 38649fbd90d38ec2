import type { Command } from './command.ts';

/**
 * The tables of a session's running statements. No lock keeps a session from itself, so this is what
 * keeps a routine from dropping or altering a table under the statement that called it.
 */
export class TablesInUse {
  private readonly commands: Command[] = [];

  /** Gives what lets go of them. */
  hold(command: Command): () => void {
    this.commands.push(command);
    return () => void this.commands.splice(this.commands.lastIndexOf(command), 1);
  }

  /** By any statement but the innermost, which is the one that asks. */
  has(relationOid: number): boolean {
    const outer = this.commands.slice(0, -1);
    return outer.some(({ locks }) => locks?.some(({ oid }) => oid === relationOid));
  }
}
