/** What a serializable transaction has read and written. It may say too much, never too little. */
import type { Table } from '../../catalog/catalog.ts';
import type { Value } from '../../types/value.ts';

/** A search of a table. Without `matches`, it covers every row. */
export interface Read {
  readonly table: Table;
  readonly matches?: (values: readonly Value[]) => boolean;
}

/** A version that was created or deleted. Without `values`, it may be any. */
export interface Write {
  readonly table: Table;
  readonly values?: readonly Value[];
}

/** Beyond this many for one table, a note of the whole table takes their place. */
const MOST_NOTES = 256;

class Notes<Note extends { readonly table: Table }> {
  private readonly byTable = new Map<number, Note[]>();

  constructor(
    private readonly isWhole: (note: Note) => boolean,
    private readonly whole: (table: Table) => Note,
  ) {}

  get isEmpty(): boolean {
    return this.byTable.size === 0;
  }

  of({ oid }: Table): readonly Note[] {
    return this.byTable.get(oid) ?? [];
  }

  coversAll(table: Table): boolean {
    const first = this.of(table).at(0);
    return first !== undefined && this.isWhole(first);
  }

  /** Gives what was noted in the end, which may be wider. Undefined when it is nothing new. */
  add(note: Note): Note | undefined {
    const { table } = note;
    if (this.coversAll(table)) return undefined;
    const notes = this.byTable.get(table.oid);
    const noted = notes?.length === MOST_NOTES ? this.whole(table) : note;
    if (notes && !this.isWhole(noted)) notes.push(noted);
    else this.byTable.set(table.oid, [noted]);
    return noted;
  }

  addTablesOf(other: Notes<Note>): void {
    for (const [{ table }] of other.byTable.values()) this.add(this.whole(table));
  }
}

const wholeTable = (table: Table) => ({ table });

export class Footprint {
  readonly reads = new Notes<Read>(({ matches }) => !matches, wholeTable);
  readonly writes = new Notes<Write>(({ values }) => !values, wholeTable);

  hasRead(write: Write): boolean {
    return this.reads.of(write.table).some((read) => overlap(read, write));
  }

  hasWritten(read: Read): boolean {
    return this.writes.of(read.table).some((write) => overlap(read, write));
  }
}

function overlap({ table, matches }: Read, write: Write): boolean {
  // After ALTER TABLE, the two may count the columns differently.
  if (!matches || !write.values || table.columns !== write.table.columns) return true;
  return matches(write.values);
}
