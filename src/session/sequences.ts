import type { Sequence } from '../catalog/catalog.ts';
import { SqlError } from '../errors/sql-error.ts';
import type { SequenceAccess } from '../functions/declaration.ts';
import type { SequenceState } from '../storage/log/journal.ts';
import type { TransactionControl } from './transaction-control.ts';

/** A session's use of sequences, and the values that it last drew, which outlive any rollback. */
export class SessionSequences implements SequenceAccess {
  private readonly drawn = new Map<number, bigint>();
  private lastUsed: number | undefined;

  constructor(private readonly control: () => TransactionControl) {}

  next(oid: number): bigint {
    const sequence = this.openForChange(oid, 'nextval()');
    const value = this.control().storage.sequences.next(sequence);
    this.drawn.set(oid, value);
    this.lastUsed = oid;
    return value;
  }

  set(oid: number, value: bigint, isCalled: boolean): bigint {
    const sequence = this.openForChange(oid, 'setval()');
    this.control().storage.sequences.set(sequence, { value, isCalled });
    if (isCalled) this.drawn.set(oid, value);
    return value;
  }

  current(oid: number): bigint {
    const { name } = this.find(oid);
    return this.drawn.get(oid) ?? notYetDefined(`currval of sequence "${name}"`);
  }

  last(): bigint {
    const { lastUsed } = this;
    const exists = lastUsed !== undefined && this.control().storage.catalog.relations.has(lastUsed);
    return (exists ? this.drawn.get(lastUsed) : undefined) ?? notYetDefined('lastval');
  }

  state(oid: number): SequenceState {
    return this.control().storage.sequences.current(this.find(oid));
  }

  discard(): void {
    this.drawn.clear();
    this.lastUsed = undefined;
  }

  /**
   * The lock keeps ALTER SEQUENCE, which copies the value, from losing what is drawn meanwhile. A
   * statement that names the sequence by a literal has waited for it already. Any other can't wait.
   */
  private openForChange(oid: number, caller: string): Sequence {
    const control = this.control();
    void control.storage.lockTable(oid, 'row exclusive', 'nowait');
    const sequence = this.find(oid);
    if (sequence.temporary) return sequence;
    control.checkWritable(caller);
    control.storage.usedSequence = true;
    return sequence;
  }

  private find(oid: number): Sequence {
    const relation = this.control().storage.catalog.relations.get(oid);
    if (relation?.kind === 'sequence') return relation;
    if (relation) throw new SqlError('wrongObjectType', `"${relation.name}" is not a sequence`);
    throw new SqlError('undefinedTable', `relation with OID ${oid} does not exist`);
  }
}

function notYetDefined(what: string): never {
  throw new SqlError('objectNotInPrerequisiteState', `${what} is not yet defined in this session`);
}
