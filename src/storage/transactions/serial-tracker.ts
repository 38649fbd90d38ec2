/** Puts one serializable transaction's reads and writes into the words of the conflict graph. */
import type { Table } from '../../catalog/catalog.ts';
import { definitionOf } from '../../types/registry.ts';
import type { Value } from '../../types/value.ts';
import type { KeyMaker } from '../indexes/key-maker.ts';
import type { Locker } from '../locks/locker.ts';
import type { ColumnBound } from '../scan.ts';
import type { Read } from './footprint.ts';
import type { ConflictGraph, Participant } from './serializable.ts';

export class SerialTracker {
  private readonly participant: Participant;
  /** Kept only by one that may wait for them. */
  private readonly earlierWriters: readonly Participant[];

  /** At the moment of the snapshot. */
  constructor(
    private readonly graph: ConflictGraph,
    locker: Locker,
    readOnly: boolean,
    readonly isDeferring: boolean,
  ) {
    this.earlierWriters = isDeferring ? graph.possibleWriters() : [];
    this.participant = graph.join(locker, readOnly);
  }

  readRows(table: Table, bounds: readonly ColumnBound[]): void {
    const matches = (values: readonly Value[]) =>
      bounds.every((bound) => isWithin(values[bound.position], bound, table));
    this.read({ table, matches: bounds.length > 0 ? matches : undefined });
  }

  readKeys(maker: KeyMaker, isWanted: (key: readonly Value[]) => boolean): void {
    const matches = (values: readonly Value[]) => {
      const key = maker.keyOf(values);
      return key !== undefined && isWanted(key);
    };
    this.read({ table: maker.table, matches });
  }

  /** The values are asked for only while single rows are worth a note. Without them, it is all. */
  write(table: Table, values?: () => readonly Value[]): void {
    if (table.temporary) return;
    const isWorthNote = !this.participant.footprint.writes.coversAll(table);
    this.graph.noteWrite(this.participant, { table, values: isWorthNote ? values?.() : undefined });
  }

  /** Waits for the writers that ran at its snapshot. True if none of them has spoilt it. */
  async awaitSafety(): Promise<boolean> {
    const { locker, started } = this.participant;
    for (const writer of this.earlierWriters) {
      while (this.graph.isRunning(writer)) await locker.awaitTransaction([writer.locker]);
    }
    return this.earlierWriters.every(
      ({ isDoomed, readOnly, firstWriter }) =>
        isDoomed || readOnly || !firstWriter || firstWriter.visible > started,
    );
  }

  decide(): void {
    this.graph.decide(this.participant);
  }

  publish(): void {
    this.graph.publish(this.participant);
  }

  abandon(): void {
    this.graph.abandon(this.participant);
  }

  private read(read: Read): void {
    if (!read.table.temporary) this.graph.noteRead(this.participant, read);
  }
}

function isWithin(value: Value, { position, low, high }: ColumnBound, table: Table): boolean {
  const definition = definitionOf(table.columns[position].type);
  if (!definition.compare || (low === undefined && high === undefined)) return true;
  if (value === null) return false;
  if (low !== undefined && definition.compare(value, low) < 0) return false;
  return high === undefined || definition.compare(value, high) <= 0;
}
